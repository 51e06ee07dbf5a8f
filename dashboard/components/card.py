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
    """The image holds the title, what the parts show, the scenario, the version and the credit."""

    def __init__(
        self, words: Words, title: str, *parts: Any, explanation: str = "", save: bool = True
    ) -> None:
        self._words, self._explanation, self._save = words, explanation, save
        self._count = len(parts)
        self._subject: str | None = None
        self._html = Html(parts=parts, kind="card")
        self.retitle(title)

    def __panel__(self) -> Html:
        return self._html

    def describe(self, *lines: str) -> None:
        """What the image's caption says in place of the scenario on the sliders."""
        self._subject = "\n".join(lines) or None
        self.retitle(self._title)

    def retitle(self, title: str, explanation: str | None = None) -> None:
        self._title = title
        if explanation is not None:
            self._explanation = explanation
        about = self._words("card.about", title=title)
        save = self._words("card.save", title=title)
        tools = [
            bool(self._explanation) and bubble(about, self._explanation),
            self._save
            and tag(
                "button",
                _SAVE_ICON,
                data_action="save",
                data_subject=self._subject,
                aria_label=save,
                title=save,
                class_="icon",
            ),
        ]
        self._html.write(
            tag("div", tag("h2", title), tag("div", tools, class_="tools"), class_="card-top"),
            map(slot, range(self._count)),
        )
