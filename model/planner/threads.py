"""Keeps BLAS to one thread during a solve.

The matrices are small, so extra threads only spin, and take the cores from other solves.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import LibController, OpenBLASController, ThreadpoolController

_lock = threading.Lock()
_solves = 0
_earlier_counts: list[int] = []


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """The limit is the whole process's, so it is lifted when the last solve ends."""
    global _solves, _earlier_counts
    with _lock:
        if _solves == 0:
            _earlier_counts = [library.num_threads for library in _libraries()]
            _set_counts([1] * len(_earlier_counts))
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if _solves == 0:
                _set_counts(_earlier_counts)


@cache
def _libraries() -> list[LibController]:
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be found)

    return ThreadpoolController().select(user_api="blas").lib_controllers


def _set_counts(counts: list[int]) -> None:
    for library, count in zip(_libraries(), counts, strict=True):
        library.set_num_threads(count)
    # Until then threadpoolctl ignores other threads, and the last solve may end on any of them.
    OpenBLASController.clear_controlling_thread()
