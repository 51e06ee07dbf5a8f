"""What stands above every page: notices, and whatever is in force that no slider shows."""

from collections.abc import Iterator
from typing import Any

from markupsafe import Markup

from dashboard.components import Html, controls, note, tag
from dashboard.describe import changed_among, describe
from dashboard.session.state import Session
from model.scenario import INSTRUMENT_FIELDS, TRANSFER_FIELDS, Scenario

_PRICES = ("carbon_price", "transfer", "cattle_price")
_MATERIAL_CHURN = 0.01  # of all the land


def in_force(scenario: Scenario) -> list[str]:
    """The instruments, the transfer's schedule and any price that is a path."""
    paths = [name for name in _PRICES if isinstance(getattr(scenario, name), tuple)]
    schedule = (name for name in TRANSFER_FIELDS if name != "transfer")
    return paths + changed_among(scenario, [*schedule, *INSTRUMENT_FIELDS])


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
            session.use_scenario(session.scenario.reset(*in_force(session.scenario)))
        elif name == "drop_data":
            session.use_data(None)

    def _draw(self, *_: Any) -> None:
        self._html.write(self._notes())

    def _notes(self) -> Iterator[Markup]:
        session, words = self._session, self._session.words("shell")
        for text in session.notices:
            dismiss = controls.button("dismiss", words("dismiss"), text, kind="link")
            yield note(tag("span", text, role="alert"), " ", dismiss, kind="warning")
        if fields := in_force(session.scenario):
            summary = describe(words, session.scenario, fields)
            clear = controls.button("clear", words("clear"), kind="link")
            yield note(tag("strong", words("in_force")), " ", summary, " ", clear)
        if session.data is not None:
            text = words(
                "using_data", name=session.data.name, count=words.number(len(session.data))
            )
            back = controls.button("drop_data", words("drop_data"), kind="link")
            yield note(text, " ", session.has_upload and back)
        if session.outcome is None:
            return
        if session.outcome.lacks_stan:
            yield note(words("lacks_stan"), kind="warning")
        churned = session.run.churned_hectares
        if churned > _MATERIAL_CHURN * session.run.sites.land.sum():
            yield note(words("churn", area=words.number(churned / 1e6, 1)), kind="warning")
