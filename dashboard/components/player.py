"""The year slider and its play button. The browser keeps the beat (static/controls.js)."""

from typing import Any, Protocol

from dashboard.components.html import Html, tag
from model.constants import FIRST_YEAR
from model.parameters import LAST_YEAR
from model.validation import checked_integer
from reporting.words import Words


class Calendar(Protocol):
    """What the player needs of a session."""

    year: Any

    @property
    def last_year(self) -> int: ...

    def words(self) -> Words: ...


class YearPlayer:
    """Sets `session.year`. Call `refresh` when the year or the outcome has changed."""

    def __init__(self, session: Calendar) -> None:
        self._session = session
        self._html = Html(on_change=self._moved)

    def __panel__(self) -> Html:
        return self._html

    def refresh(self, last_year: int | None = None, first_year: int = FIRST_YEAR) -> None:
        """By default it plays from the first observed year, whenever the plan starts."""
        words = self._session.words()
        last_year = last_year or self._session.last_year
        year = max(first_year, min(self._session.year, last_year))
        play = words("player.play")
        self._html.write(
            tag(
                "div",
                tag("button", class_="play", aria_label=play, title=play, data_action="play"),
                tag(
                    "input",
                    type="range",
                    name="year",
                    min=first_year,
                    max=last_year,
                    value=year,
                    aria_label=words("year"),
                    data_live=True,
                ),
                tag("strong", year, data_reading=True, aria_hidden="true"),
                class_="player slider",
            )
        )

    def _moved(self, _: str, year: Any) -> None:
        self._session.year = checked_integer("year", year, FIRST_YEAR, LAST_YEAR)
