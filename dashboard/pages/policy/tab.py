"""What the three tabs of the Policy page share."""

from collections.abc import Callable
from typing import Any

from dashboard.components import Card, Html, note
from dashboard.session.tasks import Job, error_note
from dashboard.view import View
from model.errors import InputError
from model.parameters import PARAMETERS
from reporting.describe import refusal

_PERCENTAGES = ("cattle_tax", "transfer_growth")  # on the page; a Scenario holds fractions


class Tab:
    """Built when first opened. Subclasses set `layout`, and write `refresh` and `act`."""

    layout: Html

    def __init__(self, view: View, name: str) -> None:
        self.view, self.session, self.words = view, view.session, view.words
        self.work = view.task(name)
        self._wanted: Any = None
        self._is_drawn = False

    def refresh(self) -> None:
        raise NotImplementedError

    def act(self, name: str, value: Any) -> None:
        """Answer a control that is not one of the page's settings. May raise InputError."""
        raise NotImplementedError

    def form(self) -> Html:
        """A place for controls, where a value that is refused is explained beside them."""
        problem = Html(kind="status")

        def changed(name: str, value: Any) -> None:
            problem.write()
            try:
                if name in self.view.SETTINGS:
                    self.view.change_setting(name, value)
                else:
                    value = _as_fraction(value) if name in _PERCENTAGES else value
                    self.act(name, value)
            except InputError as error:
                problem.write(self._refusal(name, value, error))

        return Html(parts=[problem], on_change=changed)

    def card(self, key: str, *parts: Any) -> Card:
        title, about = self.words(f"{key}.title"), self.words(f"{key}.about")
        return Card(self.words, title, *parts, explanation=about)

    def compute(
        self,
        inputs: Any,
        work: Callable[[Job], Any],
        done: Callable[[Any], None],
        partial: Callable[[Any], None] | None = None,
    ) -> None:
        """Start `work`, unless that for the same `inputs` is under way or already drawn."""
        if inputs == self._wanted and (self._is_drawn or self.work.running):
            return

        def finish(result: Any) -> None:
            self._is_drawn = True
            done(result)

        self._wanted, self._is_drawn = inputs, False
        self.work.start(work, finish, partial=partial, long=True)

    def _refusal(self, name: str, value: Any, error: InputError) -> Any:
        if name not in PARAMETERS:
            return error_note(self.words, error)
        times = 100 if name in _PERCENTAGES else 1
        return note(refusal(self.words, name, value, error, times), kind="error")


def _as_fraction(percent: Any) -> Any:
    return round(percent / 100, 10) if isinstance(percent, int | float) else percent
