"""How the kernels are compiled: by Numba, without the GIL, and kept between runs.

Hot loops cast an index to np.uint64, which spares Numba's test for a negative one.
Two things here have no public equal in Numba: `_stamp` and `_survive_a_full_disk`. Each says why.
"""

import logging
import os
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from model.messages import Message
from model.version import MODEL_VERSION, VERSION

Function = TypeVar("Function", bound=Callable[..., Any])

# No "reassoc": sums keep their order, so a run repeats exactly. Infinities are kept too.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nsz", "contract"}}

_MODEL = Path(__file__).parents[1]

logger = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile on first use. Numba keeps the code beside the source, or in the user's cache."""
    function.__qualname__ += _stamp(_MODEL)
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # it can write to neither
        compiled = _kept_in(_private_temporary_folder(), function)
    _survive_a_full_disk(compiled)
    return cast(Function, compiled)


@cache
def _stamp(package: Path) -> str:
    """An ending for the name under which Numba keeps a kernel, which changes with any kernel.

    Numba notices a change only in a kernel's own file, not in those of the kernels that it calls.
    Kept code also names its module, which differs between a checkout and an install.
    """
    texts = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    kernels = b"".join(text for text in texts if b"\n@kernel" in text)
    return f"_{zlib.crc32(f'{__name__} {VERSION} {MODEL_VERSION}'.encode() + kernels):08x}"


def _survive_a_full_disk(compiled: Any) -> None:
    """Numba lets a failed write stop the call. If its insides change, that is all that returns."""
    try:
        save = compiled._cache.save_overload
    except AttributeError:
        return

    def save_if_possible(*arguments: Any, **keywords: Any) -> Any:
        with suppress(OSError):
            return save(*arguments, **keywords)

    compiled._cache.save_overload = save_if_possible


def _kept_in(folder: Path | None, function: Function) -> Any:
    config: Any = numba.config
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(folder or chosen)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)
    finally:
        config.CACHE_DIR = chosen


def _private_temporary_folder() -> Path | None:
    """Code is loaded from it, so it must be this user's alone."""
    try:
        folder = Path(tempfile.gettempdir()) / f"amazon-planner-code-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):
        return None
    private = status.st_uid == os.getuid() and status.st_mode & 0o077 == 0
    return folder if private and os.access(folder, os.W_OK) else None


class _Notice(event.Listener):
    """Says once why a solve is slow. Loading kept code is not a compilation."""

    given = False

    def on_start(self, compilation: Any) -> None:
        name = compilation.data["dispatcher"].py_func.__qualname__
        if not self.given and name.endswith(_stamp(_MODEL)):
            self.given = True
            logger.warning("%s", Message("setup.compiling"), extra={"kind": "note"})

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Notice())
