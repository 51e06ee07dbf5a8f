"""Places the checkout's top-level packages under `amazon_planner`, by rewriting their imports.

The wheel is built so (hatch_build.py), and therefore installs one name. A checkout does the same
while it imports, if a user's own model.py or dashboard/ has taken one of the names.
"""

import importlib.util
import re
import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

PACKAGE = "amazon_planner"
FLOORS = ("dashboard", "reporting", "model")
_IMPORT = re.compile(rf"^( *from )((?:{'|'.join(FLOORS)})(?:\.\w+)* import )", re.MULTILINE)


def nested(source: str) -> str:
    return _IMPORT.sub(rf"\1{PACKAGE}.\2", source)


def floors_prefix() -> str:
    """What stands before the floors' names in this process. In a checkout, makes nesting work."""
    here = Path(__file__).resolve().parent
    if (here / FLOORS[0]).is_dir():
        return f"{PACKAGE}."
    hidden = not all(_is_found(floor, here.parent / floor) for floor in FLOORS)
    sys.meta_path.insert(0, _Finder(here.parent, hidden))
    return f"{PACKAGE}." if hidden else ""


def _is_found(name: str, folder: Path) -> bool:
    try:
        spec = importlib.util.find_spec(name)
    except ValueError:  # a module of that name was made by hand
        return False
    return bool(spec and spec.origin and Path(spec.origin).resolve().parent == folder)


class _Finder:
    """The floors can always be imported nested, which is how other processes' tasks name them."""

    def __init__(self, checkout: Path, hidden: bool) -> None:
        self._checkout, self._hidden = checkout, hidden

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        top, _, rest = name.partition(".")
        if top != PACKAGE or not (self._hidden or rest.partition(".")[0] in FLOORS):
            return None
        spec = PathFinder.find_spec(name, [str(self._checkout)] if rest in FLOORS else path)
        if spec is not None and spec.origin is not None:
            spec.loader = _Loader(name, spec.origin)
        return spec


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """Past the bytecode on disk, which has the plain names."""
        source = nested(Path(self.path).read_text("utf-8"))
        return compile(source, self.path, "exec", dont_inherit=True)
