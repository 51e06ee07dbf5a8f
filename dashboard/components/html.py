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

    def write(self, *content: Any) -> None:
        """Replace the markup. Focus, open details and a slider being dragged are left alone."""
        self.markup = str(joined(content))

    def download(self, name: str, content: bytes) -> None:
        """Hand the visitor a file. Panel's FileDownload would make it on the event loop."""
        self._send_msg({"name": name, "content": base64.b64encode(content).decode()})

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        """None: Panel would take our own held changes for the browser's, and replay them late."""
        return ()

    # Panel's versions of these two take a third of the time that a page needs to be built.

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        """Without Panel's style sheets, which no markup of ours uses."""
        own = {name: value for name, value in params.items() if name != "stylesheets"}
        return super()._process_param_change(own)

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Without searching the parts, which have tagged themselves."""
        props.tags = [f"__ref:{ref}"]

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
                self.seen = max(self.seen, int(data.get("count", 0)))


def Stack(*parts: Any) -> Html:
    """Parts from top to bottom."""
    return Html(parts=parts, kind="stack")


def Grid(*parts: Any, columns: int = 2) -> Html:
    """Parts in equal columns, which become one on a narrow screen."""
    return Html(parts=parts, kind="grid", styles={"--columns": str(columns)})
