"""Card: a titled box with an explanation, which can be saved as an image."""

from typing import Any

from markupsafe import Markup

from dashboard.components.html import Html, slot
from reporting.markup import bubble, tag
from reporting.words import Words

_SAVE_ICON = Markup(
    '<svg viewBox="0 0 16 16" aria-hidden="true"><path d="M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10"/>'
    "</svg>"
)


class Card:
    """It has a button to save an image if one of its parts is a drawing, and `save` is left on."""

    def __init__(
        self, words: Words, title: str, *parts: Any, explanation: str = "", save: bool = True
    ) -> None:
        self._words, self._explanation = words, explanation
        self._drawings = [part for part in parts if save and hasattr(part, "save_image")]
        self._count = len(parts)
        self._html = Html(parts=parts, kind="card", on_change=self._pressed)
        self.retitle(title)

    def __panel__(self) -> Html:
        return self._html

    def retitle(self, title: str, explanation: str | None = None) -> None:
        if explanation is not None:
            self._explanation = explanation
        about = self._words("card.about", title=title)
        save = self._words("card.save", title=title)
        tools = [
            bool(self._explanation) and bubble(about, self._explanation),
            bool(self._drawings)
            and tag(
                "button",
                _SAVE_ICON,
                type="button",
                name="save-image",
                aria_label=save,
                title=save,
                class_="icon",
            ),
        ]
        self._html.write(
            tag("div", tag("h2", title), tag("div", tools, class_="tools"), class_="card-top"),
            map(slot, range(self._count)),
        )

    def _pressed(self, *_: Any) -> None:
        for drawing in self._drawings:
            drawing.save_image()
