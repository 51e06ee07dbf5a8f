"""Session: all that one visitor has chosen, and its result. Nothing in it is shared."""

from __future__ import annotations

import uuid
from dataclasses import dataclass
from functools import cache
from typing import Any

from bokeh.document import Document
from param import Parameter, Parameterized

from dashboard.session.delivery import Delivery
from dashboard.session.jobs import shared_queue
from dashboard.session.outcome import Outcome, compiling, solve_outcome
from dashboard.session.settings import host_settings
from dashboard.session.tasks import Task
from model.errors import InputError
from model.messages import Message
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.recent import cleared_columns
from model.sites.source import sites_for
from model.sites.table import Sites
from reporting.words import Words

MAX_PINS = 4
MAX_NAME_LENGTH = 60
SOLVE = "solve"
_MANY_SITES = 5000
_CALIBRATED_TO = int(Scenario.today().calibration_period[-4:])


@dataclass(frozen=True)
class Pin:
    name: str
    scenario: Scenario


@cache
def host_data() -> Sites | None:
    """The sites that the host shows in place of the bundled ones."""
    path = host_settings().data
    return None if path is None else sites_for(Scenario(), path)


def can_start_today(data: Sites | None) -> bool:
    return data is None or not data.missing("protected_share", *cleared_columns(_CALIBRATED_TO))


def opening_scenario() -> Scenario:
    """A modest deal, from today if the host's data can start there."""
    return Scenario.today(transfer=10) if can_start_today(host_data()) else Scenario(transfer=10)


class Session(Parameterized):
    """Read and change it only in a callback of its document: never in a task's work."""

    scenario: Parameter[Scenario] = Parameter(Scenario(), doc="As asked for; use `change`.")
    data: Parameter[Sites | None] = Parameter(None, doc="Own sites; use `use_data`.")
    outcome: Parameter[Outcome | None] = Parameter(None, doc="The latest result, which may lag.")
    language: Parameter[str] = Parameter("en")
    page: Parameter[str] = Parameter("explore")
    drawer: Parameter[str | None] = Parameter(None, doc="The side panel that is open.")
    year: Parameter[int] = Parameter(2050)
    layer: Parameter[str] = Parameter("farmland")
    site: Parameter[int | None] = Parameter(None, doc="The id of the selected site.")
    zoom: Parameter[str] = Parameter("", doc="Of Explore's map, as its Zoom writes it.")
    pins: Parameter[tuple[Pin, ...]] = Parameter(())
    settings: Parameter[dict[str, str]] = Parameter({}, doc="The pages' own, by `page.name`.")
    notices: Parameter[tuple[str, ...]] = Parameter(())
    busy: Parameter[frozenset[str]] = Parameter(frozenset(), doc="The tasks under way.")

    def __init__(self, document: Document | None = None, **params: Any) -> None:
        super().__init__(**{"data": host_data(), "settings": {}} | params)
        self.visitor = uuid.uuid4().hex
        self.solving = Task(self, SOLVE)
        self.delivery = Delivery(document)
        self.param.watch(lambda *_: self.solve(), ["scenario", "data"])

    @property
    def run(self) -> Run:
        return self._solved.run

    @property
    def usual(self) -> Run:
        return self._solved.usual

    @property
    def basis(self) -> Scenario:
        """The shown scenario, fit for further solves: see Outcome.basis."""
        return self._solved.basis

    @property
    def last_year(self) -> int:
        return self.run.scenario.years[-1]

    @property
    def shown_year(self) -> int:
        """`year`, up to the end of the shown run. It may be before the run's start."""
        return min(self.year, self.last_year)

    @property
    def site_index(self) -> int | None:
        """The selected site's row in the shown run."""
        rows = (self.run.sites.ids == self.site).nonzero()[0]
        return int(rows[0]) if len(rows) else None

    @property
    def has_upload(self) -> bool:
        return self.data is not host_data()

    @property
    def is_quick(self) -> bool:
        """Whether solves are quick enough to follow a slider that is being dragged."""
        return self.scenario.solver == "fast"

    def words(self, section: str = "common") -> Words:
        return Words(self.language, section)

    def change(self, **fields: Any) -> None:
        """Change the scenario, or raise InputError and leave it as it is."""
        self.use_scenario(self.scenario.replace(**fields))

    def use_scenario(self, scenario: Scenario) -> None:
        host_settings().require_solver(scenario.solver)
        if scenario != self.scenario:
            self.scenario = scenario

    def use_data(self, sites: Sites | None) -> None:
        """None goes back to the host's sites."""
        self.param.update(data=host_data() if sites is None else sites, site=None)

    def pin(self, name: str, scenario: Scenario | None = None) -> None:
        """Keep a scenario, by default the current one, in place of any pin of that name."""
        self.pins = with_pin(self.pins, name, scenario or self.scenario)

    def unpin(self, name: str) -> None:
        self.pins = tuple(pin for pin in self.pins if pin.name != name)

    def notify(self, text: str) -> None:
        """Show a notice above the page until it is dismissed."""
        if text not in self.notices:
            self.notices = (*self.notices, text)

    def solve(self) -> None:
        scenario, data, previous = self.scenario, self.data, self.outcome
        is_large = data is not None and len(data) > _MANY_SITES
        self.solving.start(
            lambda job: solve_outcome(scenario, data, previous, job.progress),
            lambda outcome: setattr(self, "outcome", outcome),
            long=scenario.solver != "fast" or is_large or compiling.is_set(),
            doing="task.preparing" if compiling.is_set() else "task.updating",
        )

    def mark_busy(self, task: str, running: bool) -> None:
        if running != (task in self.busy):
            self.busy = self.busy ^ {task}

    def close(self) -> None:
        shared_queue().leave(self.visitor)
        self.delivery.close()

    @property
    def _solved(self) -> Outcome:
        if self.outcome is None:
            raise InputError(Message("page.no_result"))
        return self.outcome


def with_pin(pins: tuple[Pin, ...], name: str, scenario: Scenario) -> tuple[Pin, ...]:
    name = " ".join("".join(char if char.isprintable() else " " for char in name).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(Message("page.pin_name", length=MAX_NAME_LENGTH))
    host_settings().require_solver(scenario.solver)
    named = {pin.name: pin for pin in pins} | {name: Pin(name, scenario)}
    if len(named) > MAX_PINS:
        raise InputError(Message("page.pins_full", count=MAX_PINS))
    return tuple(named.values())
