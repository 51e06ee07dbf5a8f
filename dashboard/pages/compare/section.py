"""Section: one part of the Compare page."""

from collections.abc import Callable, Hashable
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import Html, Stack, paragraph, tag
from dashboard.session.tasks import Job
from dashboard.view import Setting, View


class Section:
    """A form, and under it the results, which appear once there are any."""

    SETTINGS: ClassVar[dict[str, Setting]] = {}

    def __init__(self, page: View) -> None:
        self.page, self.session, self.words = page, page.session, page.words
        self.work = page.task(type(self).__name__)
        self.form = Html(on_change=self.heard)
        self._inputs: Hashable = None
        self._result: Any = None
        self._parts, self._results = self.build(), Stack()
        self.layout = Stack(self.form, self.work, self._results)

    def build(self) -> list[Any]:
        """The parts that show the result, still empty."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Write the form, and `compute`."""
        raise NotImplementedError

    def draw(self, result: Any) -> None:
        raise NotImplementedError

    def show_year(self) -> None:
        """The map's year has moved."""

    def heard(self, name: str, value: Any) -> None:
        if name in self.SETTINGS:
            self.page.change_setting(name, value)

    def compute(self, inputs: Hashable, work: Callable[[Job], Any], long: bool = True) -> None:
        """Draw what `work` gives. While `inputs` and the data stay the same, it is not redone."""
        inputs = (inputs, self.session.data)

        def done(result: Any) -> None:
            self._inputs, self._result = inputs, result
            self.draw(result)
            if not self._results.parts:
                self._results.parts = self._parts

        if inputs == self._inputs:
            self.work.cancel()
            done(self._result)
        else:
            self.work.start(work, done, failed=lambda _: self._hide_results(), long=long)

    def show_nothing(self) -> None:
        self.work.cancel()
        self._hide_results()

    def _hide_results(self) -> None:
        self._results.parts = []


def verdict(first: str, *more: Any) -> Markup:
    """A result in one sentence, and under it what qualifies it."""
    return tag("div", tag("p", first, class_="headline"), map(paragraph, more), role="status")
