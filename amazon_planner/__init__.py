"""Amazon Planner's Python API.

    >>> from amazon_planner import Scenario, solve
    >>> run = solve(Scenario(transfer=15))
    >>> round(run.value.planner_value)
    364

The public names are listed once, in `__init__.pyi`, where editors and type checkers see them. Each
is imported when first used, so that the command line starts quickly.
"""

import ast
import importlib
from pathlib import Path
from typing import Any

from amazon_planner._nesting import FLOORS, floors_prefix

_PREFIX = floors_prefix()
_MODULE_OF = {
    alias.name: _PREFIX * (statement.module.partition(".")[0] in FLOORS) + statement.module
    for statement in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, ast.ImportFrom) and statement.module
    for alias in statement.names
}

__version__ = importlib.import_module(_MODULE_OF["MODEL_VERSION"]).VERSION
__all__ = ["__version__", *_MODULE_OF]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
