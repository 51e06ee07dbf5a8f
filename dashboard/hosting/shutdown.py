"""Stops every server process together.

Tornado's parent process passes no signal on to those it forks. So the parent holds one end of a
pipe, and each server stops when that end closes: on a signal, or because the parent was killed.
"""

import os
import signal
import threading
import time
from collections.abc import Callable

GRACE_SECONDS = 8.0


class Lifeline:
    """Make it before forking, in the main thread."""

    def __init__(self) -> None:
        self._parent = os.getpid()
        self._read_end, write_end = os.pipe()
        self._write_end = os.fdopen(write_end, "wb", buffering=0)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: self._write_end.close())

    def watch(self, stop: Callable[[], None]) -> None:
        """Call in each server process. `stop` is called on another thread."""
        if os.getpid() != self._parent:
            self._write_end.close()
        threading.Thread(target=self._wait, args=[stop], name="lifeline", daemon=True).start()

    def _wait(self, stop: Callable[[], None]) -> None:
        os.read(self._read_end, 1)
        stop()
        time.sleep(GRACE_SECONDS)
        os._exit(0)  # any other status would make Tornado start the process again
