"""What stands above every page: notices, what is in force that no slider shows, and warnings."""

from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from dashboard.components import Html, controls, note, tag, warning_notes
from dashboard.session.state import Session
from dashboard.shell.sidebar import STARTS, start_of
from model.scenario import Scenario
from reporting.describe import changed_among, describe, in_force


def _unseen(scenario: Scenario) -> list[str]:
    """What is in force that neither the switch nor the four sliders show."""
    start = STARTS[start_of(scenario)]
    unlike = [name for name, value in start.items() if getattr(scenario, name) != value]
    return [*unlike, *changed_among(scenario, ["accounting"]), *in_force(scenario)]


def _cleared(scenario: Scenario) -> Scenario:
    return scenario.reset("accounting", *in_force(scenario)).replace(**STARTS[start_of(scenario)])


class Notices:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._html = Html(on_change=self._pressed, kind="status")
        session.param.watch(self._draw, ["notices", "scenario", "outcome", "data", "language"])
        self._draw()

    def __panel__(self) -> Html:
        return self._html

    def _pressed(self, name: str, value: Any) -> None:
        session = self._session
        if name == "dismiss":
            session.notices = tuple(text for text in session.notices if text != value)
        elif name == "clear":
            session.use_scenario(_cleared(session.scenario))
        elif name == "drop_data":
            session.use_data(None)

    def _draw(self, *_: Any) -> None:
        self._html.write(self._notes())

    def _notes(self) -> Iterator[Markup]:
        session, words = self._session, self._session.words("shell")
        for text in session.notices:
            dismiss = controls.button("dismiss", words("dismiss"), text, kind="link")
            yield note(tag("span", text, role="alert"), " ", dismiss, kind="warning")
        if fields := _unseen(session.scenario):
            summary = describe(words, session.scenario, fields)
            clear = controls.button("clear", words("clear"), kind="link")
            yield note(tag("strong", words("in_force")), " ", summary, " ", clear)
        if session.data is not None:
            text = words(
                "using_data", name=session.data.name, count=words.number(len(session.data))
            )
            back = controls.button("drop_data", words("drop_data"), kind="link")
            yield note(text, " ", session.has_upload and back)
        if session.outcome is not None:
            yield warning_notes(words, session.outcome.warnings, brief=True)
