"""Delivery: brings what threads have computed to one visitor's document."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from bokeh.document import Document
from panel.io import hold
from panel.io.state import set_curdoc

logger = logging.getLogger(__name__)


class Delivery:
    """Runs callbacks on the event loop, in order. Until the page has loaded they wait for `flush`.

    It takes the document's lock itself: a callback added to a document that is being held, as a
    next-tick callback from another thread may be, can be lost.
    """

    def __init__(self, document: Document | None) -> None:
        self._document = document
        self._waiting: deque[Callable[[], None]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None

    def soon(self, callback: Callable[[], None]) -> None:
        """Safe from any thread."""
        self._waiting.append(callback)
        self._schedule()

    async def page_loaded(self) -> None:
        """Panel would drop changes made while the browser is loading the page."""
        self._loop = asyncio.get_running_loop()
        self._schedule()

    def flush(self) -> None:
        while self._waiting:
            self._waiting.popleft()()

    def close(self) -> None:
        self._document = self._loop = None
        self._waiting.clear()

    def _schedule(self) -> None:
        if (loop := self._loop) is not None and not loop.is_closed():
            with suppress(RuntimeError):  # the server has just stopped
                asyncio.run_coroutine_threadsafe(self._lock(), loop)

    async def _lock(self) -> None:
        context = self._document and self._document.session_context
        if context and self._waiting:
            await context.with_locked_document(self._send)

    async def _send(self, document: Document) -> None:
        """All that is waiting reaches the browser as one message."""
        with set_curdoc(document), hold(document):
            while self._waiting:
                try:
                    self.flush()
                except Exception:
                    logger.exception("A result could not be drawn")
