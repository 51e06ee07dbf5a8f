"""Study: what a download is about. A run, any pinned beside it, and the year and layer in view."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from model.analysis.outcome import MILESTONE_YEAR
from model.analysis.places.layers import Layer, layer_named
from model.constants import FIRST_YEAR
from model.planner.run import Run
from model.scenario import Scenario
from model.validation import checked_integer
from reporting.files.header import Header, Subject, distinct_names
from reporting.words import Words

LAST_YEAR_DRAWN = 2067
NOTICEABLE_CHURN = 1000  # ha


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

    @classmethod
    def of(
        cls,
        cases: Sequence[Case],
        language: str = "en",
        year: int | None = None,
        layer: str = "farmland",
    ) -> "Study":
        words = Words(language, "report")
        names = distinct_names((case.name for case in cases), words)
        named = tuple(case._replace(name=name) for case, name in zip(cases, names, strict=True))
        year = chosen_year(cases[0].run.scenario, year)
        return cls(named, words, year, layer_named(layer))

    @property
    def main(self) -> Case:
        return self.cases[0]

    @property
    def last_year_drawn(self) -> int:
        """Curves and the animation cover fifty years, or reach the year in view."""
        return min(max(LAST_YEAR_DRAWN, self.year), int(self.main.run.years[-1]))

    def year_of(self, case: Case) -> int:
        """A pin's horizon may end before the year in view."""
        return min(self.year, int(case.run.years[-1]))

    def header(self, *notes: str, pins: bool = True) -> Header:
        cases = self.cases if pins else self.cases[:1]
        subjects = tuple(Subject(name, run.scenario, run.sites) for name, run, _ in cases)
        churned = max(case.run.churned_hectares for case in cases)
        if churned > NOTICEABLE_CHURN:
            notes = (*notes, self.words("about.churn", hectares=self.words.number(churned, 0)))
        return Header(subjects, self.words, notes, self.main.run.model_version)


def chosen_year(scenario: Scenario, year: int | None) -> int:
    """`year` if the horizon covers it; by default 2050, or the last year if that is sooner."""
    last = FIRST_YEAR + scenario.horizon
    if year is None:
        return min(MILESTONE_YEAR, last)
    return checked_integer("year", year, FIRST_YEAR, last)
