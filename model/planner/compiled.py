"""How the kernels are compiled: by Numba, without the GIL, and kept between runs."""

import os
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No "reassoc": sums keep their order, so a run repeats exactly. Infinities are kept too.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nsz", "contract"}}

# Numba notices a change only in a kernel's own file, not in those of the kernels it calls. So the
# name under which code is kept carries a checksum of them all.
_SOURCES = sorted((Path(__file__).parent / "structured").glob("*.py"))
_CHECKSUM = zlib.crc32(
    b"".join(text for path in _SOURCES if b"@kernel" in (text := path.read_bytes()))
)


def kernel(function: Function) -> Function:
    """Compile on first use. Numba keeps the code beside the source, or in the user's cache."""
    function.__qualname__ += f"_{_CHECKSUM:08x}"
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:  # it can write to neither
        if folder := _private_temporary_folder():
            numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
            compiled.enable_caching()
    save = compiled._cache.save_overload

    def save_if_possible(*arguments: Any) -> None:
        with suppress(OSError):  # a full disk must not stop a solve
            save(*arguments)

    compiled._cache.save_overload = save_if_possible
    return cast(Function, compiled)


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
