"""Keeps a long-lived process near the size that it started at."""

import ctypes
import gc
import platform
from functools import partial

from tornado.ioloop import PeriodicCallback

from dashboard.shell.startup import departed

_RELEASE_MILLISECONDS = 10_000
_M_ARENA_MAX = -8
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def settle() -> None:
    """Call once the libraries are loaded, and before any job's thread starts."""
    # Panel collects garbage whenever a visitor leaves; it need not walk the libraries each time.
    gc.collect()
    gc.freeze()
    if _GLIBC is not None:  # or each thread's heap keeps the peak of its largest solve
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def keep_releasing() -> None:
    """On the event loop: hand freed memory back to the system, which glibc seldom does unasked."""
    if _GLIBC is not None:
        PeriodicCallback(partial(_release, _GLIBC), _RELEASE_MILLISECONDS).start()


def _release(glibc: ctypes.CDLL) -> None:
    # A closed page's cycles may outlive the collection that Panel makes for it. Another is made
    # only for that, since it stalls every visitor.
    if departed.is_set():
        departed.clear()
        gc.collect()
    glibc.malloc_trim(0)
