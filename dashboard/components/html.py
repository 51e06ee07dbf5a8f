"""Html: markup written on the server and patched in place in the browser (static/html.js).

One of these can hold a whole form or table, where Panel would need an object for each widget, and
its controls are the browser's own, which keyboards and screen readers already know.
"""

import base64
from collections.abc import Callable, Iterable
from typing import Any

import param
from markupsafe import Markup
from panel.custom import Children, JSComponent
from panel.io import hold
from panel.theme import Design

from reporting.markup import joined, tag
from reporting.words import LANGUAGES, Words

OnChange = Callable[[str, Any], None]


def slot(index: int) -> Markup:
    """Where an Html's part goes. Parts without a slot follow the markup."""
    return tag("div", data_slot=index)


def heading(text: str, level: int = 2) -> Markup:
    return tag(f"h{level}", text)


def paragraph(*content: Any, muted: bool = False) -> Markup:
    return tag("p", content, class_="muted" if muted else None)


def note(*content: Any, kind: str = "info") -> Markup:
    """A boxed remark; `kind` is info, warning or error."""
    return tag(
        "div", content, class_=f"note {kind}-note", role="alert" if kind == "error" else None
    )


class Html(JSComponent):
    """`on_change(name, value)` hears every control in it. Values come from the visitor: check them.

    `parts` are Panel objects shown inside it. `kind` holds classes from static/*.css.
    """

    markup = param.String()
    parts = Children()
    seen = param.Integer(doc="The last message handled, by which the browser paces the next.")

    _esm = "export const render = (context) => window.planner.render(context)"

    def __init__(
        self,
        *content: Any,
        parts: Iterable[Any] = (),
        on_change: OnChange | None = None,
        kind: str = "",
        **params: Any,
    ) -> None:
        super().__init__(
            markup=str(joined(content)),
            parts=list(parts),
            css_classes=kind.split(),
            margin=0,
            design=Design,  # the bare one, which adds no style sheets
            **params,
        )
        self._on_change = on_change
        self._shown = {"markup": self.markup, "seen": 0}
        self.param.watch(self._keep_shown, list(self._shown))

    def write(self, *content: Any) -> None:
        """Replace the markup. Focus, open details and a slider being dragged are left alone."""
        self._show(markup=str(joined(content)))

    def send(self, kind: str, **values: Any) -> None:
        """Call `planner.messages[kind]` in the browser."""
        self._send_msg({"kind": kind, **values})

    def download(self, name: str, content: bytes) -> None:
        """Hand the visitor a file. Panel's FileDownload would make it on the event loop."""
        self.send("download", name=name, content=base64.b64encode(content).decode())

    def _show(self, **values: Any) -> None:
        for name, value in values.items():
            if value != self._shown[name]:
                self._shown[name] = value
                setattr(self, name, value)

    def _keep_shown(self, event: Any) -> None:
        """Panel can take a held change of ours for the browser's, and replay it after a newer."""
        if event.new != self._shown[event.name]:
            setattr(self, event.name, self._shown[event.name])

    def _handle_msg(self, data: Any) -> None:
        value, language = data.get("value"), data.get("numberIn")
        if language in LANGUAGES:
            number = Words(language).read_number(str(value))
            value = value if number is None else number
        with hold():
            try:
                if self._on_change is not None:
                    self._on_change(str(data.get("name")), value)
            finally:
                self._show(seen=max(self.seen, int(data.get("count", 0))))


def Stack(*parts: Any) -> Html:
    """Parts from top to bottom."""
    return Html(parts=parts, kind="stack")


def Grid(*parts: Any, columns: int = 2) -> Html:
    """Parts in up to this many equal columns: fewer, where each would be too narrow."""
    return Html(parts=parts, kind="grid", styles={"--columns": str(columns)})
