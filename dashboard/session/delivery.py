"""Delivery: brings what threads have computed to one visitor's document."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from bokeh.document import Document
from panel.io import hold
from panel.io.state import set_curdoc


class Delivery:
    """Runs callbacks on the event loop, in order. With no document, they wait for `flush`."""

    def __init__(self, document: Document | None) -> None:
        self._document = document
        self._waiting: deque[Callable[[], None]] = deque()
        self._loaded = False
        self._loop: asyncio.AbstractEventLoop | None = None
        with suppress(RuntimeError):  # `panel serve` tries the app once before its loop starts
            self._loop = asyncio.get_running_loop()

    def soon(self, callback: Callable[[], None]) -> None:
        """Safe from any thread. The callback's changes reach the browser as one message."""
        self._waiting.append(callback)
        if self._loop is None:
            self._schedule()
        else:  # Panel could lose what another thread adds to a document that it is holding
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(self._schedule)

    def page_loaded(self) -> None:
        self._loaded = True
        self._schedule()

    def flush(self) -> None:
        while self._waiting:
            callback = self._waiting.popleft()
            if self._document is None:
                callback()
            else:
                with set_curdoc(self._document), hold(self._document):
                    callback()

    def close(self) -> None:
        self._document = None
        self._waiting.clear()

    def _schedule(self) -> None:
        # Panel would drop changes made while the browser is loading the page.
        if self._waiting and self._loaded and self._document is not None:
            self._document.add_next_tick_callback(self.flush)
