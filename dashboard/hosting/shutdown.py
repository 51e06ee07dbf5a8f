"""Stops every server process together, and within a time limit.

Tornado's parent process passes no signal on to those it forks. So the parent holds one end of a
pipe, and each server stops when that end closes: on a signal, or because the parent was killed.
"""

import asyncio
import os
import signal
import threading
import time
from collections.abc import Callable

GRACE_SECONDS = 7.0


class Lifeline:
    """Make it before forking, in the main thread."""

    def __init__(self) -> None:
        self._parent = os.getpid()
        self._read_end, write_end = os.pipe()
        self._write_end = os.fdopen(write_end, "wb", buffering=0)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: self._write_end.close())

    def watch(self, stop: Callable[[], None]) -> None:
        """Call in each server process, on its running loop. `stop` is called on another thread."""

        def end() -> None:
            stop()
            time.sleep(GRACE_SECONDS)
            os._exit(0)  # any other status would make Tornado start the process again

        def end_with_the_pipe() -> None:
            os.read(self._read_end, 1)
            end()

        if os.getpid() != self._parent:
            self._write_end.close()
        _in_background(end_with_the_pipe)
        if os.name == "posix":
            # Bokeh has just put in its own handler, which needs a free loop and sets no limit.
            asyncio.get_running_loop().remove_signal_handler(signal.SIGTERM)
            signal.signal(signal.SIGTERM, lambda *_: _in_background(end))


def _in_background(work: Callable[[], None]) -> None:
    threading.Thread(target=work, name="lifeline", daemon=True).start()
