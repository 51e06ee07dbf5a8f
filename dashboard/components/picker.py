"""FilePicker: takes a visitor's files in small pieces, and never more than the host allows.

Panel's FileInput sends all in one message, and one past the socket's limit cuts the visitor off.
"""

import base64
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

PIECE_BYTES = 2**19
MAX_FILES = 20


class FilePicker(JSComponent):
    """Calls `on_files({name: content})`, or `on_refused` with "too_much" or "not_received"."""

    label = param.String()
    accept = param.String()

    _stylesheets = [  # noqa: RUF012
        """
        button {
          width: 100%; padding: 18px 12px; font: inherit; font-weight: 600; cursor: pointer;
          color: #005a3f; background: var(--accent-pale);
          border: 1px dashed var(--accent); border-radius: 7px;
        }
        :focus-visible { outline: 2px solid #0b62d6; outline-offset: 2px; }
        progress { width: 100%; accent-color: var(--accent); }
        """
    ]
    _esm = """
    export function render({model, view, el}) {
      // Panel leaves a class here, on which Bokeh would choke when it sends the first message.
      view.model.setv({_defs: []}, {silent: true, sync: false})
      const add = (name, fields) =>
        el.appendChild(Object.assign(document.createElement(name), fields))
      const input = add("input", {type: "file", multiple: true, hidden: true, accept: model.accept})
      const button = add("button", {type: "button", textContent: model.label})
      const bar = add("progress", {hidden: true, ariaLabel: model.label})
      let whole = null, batch = 0
      const offer = (files) => {
        if (!files.length) return
        whole = new Blob(files)
        model.send_msg({batch: ++batch, files: files.map(({name, size}) => [name, size])})
      }
      button.onclick = () => input.click()
      input.onchange = () => offer([...input.files])
      input.onclick = () => (input.value = "")  // so that a corrected file can be chosen again
      button.ondragover = (event) => event.preventDefault()
      button.ondrop = (event) => (event.preventDefault(), offer([...event.dataTransfer.files]))
      model.on("msg:custom", (asked) => {
        if (asked.batch !== batch) return
        bar.hidden = asked.end === undefined
        if (bar.hidden) return
        bar.value = asked.start / whole.size
        const reader = new FileReader()
        reader.onloadend = () => {
          const piece = reader.result?.split(",")[1] ?? ""
          if (asked.batch === batch) model.send_msg({batch, piece})
        }
        reader.readAsDataURL(whole.slice(asked.start, asked.end))
      })
    }
    """

    def __init__(
        self,
        max_bytes: int,
        on_files: Callable[[dict[str, bytes]], None],
        on_refused: Callable[[str], None],
        **params: Any,
    ) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width", **params)
        self._max_bytes, self._on_files, self._on_refused = max_bytes, on_files, on_refused
        self._batch: Any = None
        self._sizes: dict[str, int] = {}
        self._received = bytearray()

    def _handle_msg(self, data: Any) -> None:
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
            self._send_msg({"batch": self._batch, "start": have, "end": have + PIECE_BYTES})
        else:
            files, rest = {}, memoryview(self._received)
            for name, length in self._sizes.items():
                files[name], rest = bytes(rest[:length]), rest[length:]
            self._stop()
            self._on_files(files)

    def _stop(self) -> None:
        self._sizes, self._received = {}, bytearray()
        self._send_msg({"batch": self._batch})
