"""FilePicker: takes a visitor's files in small pieces, and never more than the host allows.

Panel's FileInput sends all in one message, and one past the socket's limit cuts the visitor off.
The browser's half is static/picker.js.
"""

import base64
from collections.abc import Callable
from typing import Any

from dashboard.components.html import Html
from reporting.markup import tag

PIECE_BYTES = 2**19
MAX_FILES = 20


class FilePicker:
    """Calls `on_files({name: content})`, or `on_refused` with "too_much" or "not_received"."""

    def __init__(
        self,
        max_bytes: int,
        on_files: Callable[[dict[str, bytes]], None],
        on_refused: Callable[[str], None],
        *,
        label: str,
        accept: str,
    ) -> None:
        self._max_bytes, self._on_files, self._on_refused = max_bytes, on_files, on_refused
        self._batch: Any = None
        self._sizes: dict[str, int] = {}
        self._received = bytearray()
        self._html = Html(
            tag("input", type="file", multiple=True, hidden=True, accept=accept),
            tag("button", label, type="button", class_="picker", data_action="pick"),
            tag("progress", hidden=True, aria_label=label),
            on_change=lambda _, message: self.receive(message),
        )

    def __panel__(self) -> Html:
        return self._html

    def receive(self, data: Any) -> None:
        """A batch's list of files, or its next piece."""
        try:
            if "files" in data:
                self._batch, self._received = int(data["batch"]), bytearray()
                self._sizes = {str(name)[-200:]: int(size) for name, size in data["files"]}
                if len(self._sizes) != len(data["files"]) or min(self._sizes.values()) < 0:
                    raise ValueError("not a list of files")
            elif self._sizes and data["batch"] == self._batch:
                if not (piece := base64.b64decode(data["piece"], validate=True)):
                    raise ValueError("the browser could not read the file")
                self._received += piece
            else:
                return
        except (ValueError, TypeError, KeyError, OverflowError):
            self._stop()
            self._on_refused("not_received")
        else:
            self._go_on()

    def _go_on(self) -> None:
        size, have = sum(self._sizes.values()), len(self._received)
        if size > self._max_bytes or have > size or len(self._sizes) > MAX_FILES:
            self._stop()
            self._on_refused("too_much")
        elif have < size:
            self._html.send("piece", batch=self._batch, start=have, end=have + PIECE_BYTES)
        else:
            files, rest = {}, memoryview(self._received)
            for name, length in self._sizes.items():
                files[name], rest = bytes(rest[:length]), rest[length:]
            self._stop()
            self._on_files(files)

    def _stop(self) -> None:
        self._sizes, self._received = {}, bytearray()
        self._html.send("piece", batch=self._batch)
