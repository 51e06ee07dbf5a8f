"""Spreads visitors evenly over the server's processes.

A connection goes to whichever process wakes first, which is mostly the same one, and a visitor
stays there. So a process that has more than its share stops listening until the others catch up.
"""

import mmap
import time
from collections.abc import Callable

import numpy as np
import psutil
from tornado.ioloop import IOLoop, PeriodicCallback

_LOOK_MILLISECONDS = 100
_SILENT_SECONDS = 1.5  # a process that has not reported for so long is not waited for
_SPARE_VISITORS = 1


class Balance:
    """Make it before forking. Processes are numbered from 0."""

    def __init__(self, processes: int) -> None:
        shared = np.frombuffer(mmap.mmap(-1, 2 * processes * 8), np.float64)  # needs no file
        self._visitors, self._reported = shared.reshape(2, processes)

    def has_room(self, process: int, visitors: int, now: float) -> bool:
        """Report this process's visitors, and learn whether it should take another."""
        self._visitors[process], self._reported[process] = visitors, now
        heard = self._reported > now - _SILENT_SECONDS
        return bool(visitors <= self._visitors[heard].min() + _SPARE_VISITORS)

    def keep(self, process: int, port: int, count_visitors: Callable[[], int]) -> None:
        """Call in each process, on its running loop."""
        loop = IOLoop.current()
        listening = [
            each.fd
            for each in psutil.Process().net_connections("tcp")
            if each.status == psutil.CONN_LISTEN and each.laddr[1:] == (port,)
        ]

        def look() -> None:
            has_room = self.has_room(process, count_visitors(), time.monotonic())
            for socket in listening:
                loop.update_handler(socket, IOLoop.READ if has_room else IOLoop.NONE)

        PeriodicCallback(look, _LOOK_MILLISECONDS).start()
