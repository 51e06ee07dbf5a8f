"""Study: what a download is about. A run, any pinned beside it, and the year and layer in view."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from model.analysis.offers.catalogue import OffersChoice
from model.analysis.outcome import MILESTONE_YEAR
from model.analysis.places.layers import Layer, layer_for
from model.analysis.warnings import gathered
from model.constants import FIRST_YEAR
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.geography import require_geography
from model.validation import checked_integer
from reporting.figures import Chart, Figure, Map
from reporting.files.header import Header, Subject, distinct_names
from reporting.results import run as figures
from reporting.words import Words


class Case(NamedTuple):
    name: str
    run: Run
    usual: Run  # its own business as usual


@dataclass(frozen=True, eq=False)
class Study:
    cases: tuple[Case, ...]  # the scenario, then the pins
    words: Words
    year: int
    layer: Layer
    offers: OffersChoice = None  # for the brief

    @classmethod
    def of(
        cls,
        cases: Sequence[Case],
        language: str = "en",
        year: int | None = None,
        layer: str = "farmland",
        offers: OffersChoice = None,
    ) -> "Study":
        words, run = Words(language, "report"), cases[0].run
        names = distinct_names((case.name for case in cases), words)
        named = tuple(case._replace(name=name) for case, name in zip(cases, names, strict=True))
        return cls(named, words, chosen_year(run.scenario, year), layer_for(run, layer), offers)

    @property
    def main(self) -> Case:
        return self.cases[0]

    def year_of(self, case: Case) -> int:
        """The year of its tables: the one in view, as far as its own calendar goes."""
        years = case.run.scenario.years
        return min(max(self.year, years[0]), years[-1])

    def header(self, *notes: str, pins: bool = True) -> Header:
        cases = self.cases if pins else self.cases[:1]
        return Header(
            tuple(Subject(name, run.scenario, run.sites) for name, run, _ in cases),
            self.words,
            notes,
            tuple(gathered({name: run.warnings for name, run, _ in cases})),
            self.main.run.model_version,
        )

    def map(self, year: int | None = None, layer: str | None = None) -> Map:
        _, run, usual = self.main
        require_geography(run.sites)
        layer, year = layer or self.layer.name, year or self.year
        return figures.site_map(run, self.words, layer, year, usual=usual)

    def figure(self, name: str) -> Figure:
        """The map, farmland, carbon or value, as on the page but with the pins."""
        if name == "map":
            return self.map()
        _, run, usual = self.main
        pins = {case.name: case.run for case in self.cases}
        if name == "value":
            return figures.value(run, self.words, usual=usual, pins=pins)
        draw = figures.farmland if name == "farmland" else figures.carbon
        chart: Chart = draw(run, self.words, self.year, usual=usual, pins=pins)
        return replace(chart, marker=None)


def chosen_year(scenario: Scenario, year: int | None) -> int:
    """`year` if it lies from 2017 to the horizon; by default 2050, or the last year if sooner."""
    last = scenario.years[-1]
    if year is None:
        return min(MILESTONE_YEAR, last)
    return checked_integer("year", year, FIRST_YEAR, last)
