"""Which assumption matters most: each moved down and up, one at a time."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from model.analysis.comparison import solve_with_usual
from model.analysis.outcome import (
    DEFAULT_YEARS,
    Outcome,
    as_frame,
    checked_years,
    header,
    not_one_of,
    outcome,
    quoted,
)
from model.analysis.warnings import gathered, kind_of, run_warnings
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import PARAMETERS
from model.scenario import Price, Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.storage.cache import CacheChoice
from model.validation import checked_number

if TYPE_CHECKING:
    import pandas

MEASURES = tuple(
    each.name for each in dataclasses.fields(Outcome) if each.name not in ("years", "start_year")
)
CARBON_DENSITY = "carbon_density"  # not in a scenario: its values are factors on every site's γ

# Assumed ranges, as factors on the scenario's own value. θ has no row of its own, because it only
# ever multiplies the cattle price.
_FACTORS = {
    "cattle_price": (0.8, 1.2),
    "carbon_price": (0.8, 1.2),
    CARBON_DENSITY: (0.8, 1.2),
    "discount_rate": (0.5, 1.5),
    "zeta_u": (0.5, 2.0),
    "zeta_v": (0.5, 2.0),
}
_CAUTIOUS_XI = 1.0
ASSUMPTIONS = (*_FACTORS, "xi")


@dataclass(frozen=True)
class Case:
    """One end of an assumption's range."""

    value: Price
    carbon_price: Price | None  # as calibrated for this case, unless the scenario fixes it
    outcome: Outcome

    def to_dict(self) -> dict[str, Any]:
        return {
            "value": "inf" if self.value == math.inf else self.value,
            "carbon_price": self.carbon_price,
            "outcome": self.outcome.to_dict(),
        }


@dataclass(frozen=True)
class Bar:
    assumption: str
    low: Case
    high: Case


@dataclass(frozen=True, repr=False)
class Tornado(Shown):
    """The scenario's own outcome in `base`, and in `bars` that at each assumption's two ends."""

    scenario: Scenario
    measure: str  # the field of Outcome by which the bars are ranked
    base: Outcome
    unranked: tuple[Bar, ...]
    skipped: dict[str, str]  # why, for each assumption that this data cannot vary
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        widest = f", widest={self.bars[0].assumption}" if self.unranked else ""
        return f"Tornado({self.measure}, {len(self.unranked)} assumptions{widest})"

    @property
    def bars(self) -> list[Bar]:
        """The widest first."""
        return sorted(self.unranked, key=self.swing, reverse=True)

    def swing(self, bar: Bar) -> float:
        """The range of the measure over the bar's two ends and the scenario itself."""
        cases = (bar.low.outcome, self.base, bar.high.outcome)
        values = [value for case in cases if (value := getattr(case, self.measure)) is not None]
        return max(values) - min(values) if values else 0.0

    def by(self, measure: str) -> "Tornado":
        """The same runs, ranked by another measure."""
        return dataclasses.replace(self, measure=_checked_measure(measure))

    def table(self) -> "pandas.DataFrame":
        """The measure at each assumption's low and high end, the widest first."""
        rows = [
            {
                "assumption": bar.assumption,
                "at_low": getattr(bar.low.outcome, self.measure),
                "at_high": getattr(bar.high.outcome, self.measure),
                "swing": self.swing(bar),
            }
            for bar in self.bars
        ]
        return as_frame(rows, "assumption")

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner tornado --json` prints."""
        bars = [
            {
                "assumption": bar.assumption,
                "swing": self.swing(bar),
                "low": bar.low.to_dict(),
                "high": bar.high.to_dict(),
            }
            for bar in self.bars
        ]
        ranking = {"measure": self.measure, "base": self.base.to_dict(), "bars": bars}
        return (
            header(self.scenario) | ranking | {"skipped": self.skipped, "warnings": self.warnings}
        )


def tornado(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    measure: str = "net_capture_gt",
    ranges: Mapping[str, Sequence[float | str]] | None = None,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> Tornado:
    """Move each assumption down and up, one at a time, and rank them by their effect.

    A carbon price that the scenario leaves out is calibrated afresh in each case, as by `solve`.

    Args:
        scenario: The case in the middle.
        cache: True, False or a folder.
        measure: The figure to rank by, such as "net_capture_gt", "discounted_transfers" or "gain".
        ranges: (low, high) by assumption, in its own unit, in place of its usual range.
        years: How many years from the start count for capture and payments.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        The outcome at both ends of each range, the widest first.
    """
    scenario, measure = checked_scenario(scenario), _checked_measure(measure)
    years, chosen = checked_years(years), _checked_ranges(ranges or {})
    sites = sites_for(scenario, data)
    run, usual = solve_with_usual(scenario, cache, sites)
    own = run_warnings(run, usual)
    known = set(map(kind_of, own))
    further: dict[str, list[str]] = {"": []}  # the scenario itself, so that each names its cases

    def case(assumption: str, end: str, value: Price) -> Case:
        varied, its_sites = _varied(scenario, sites, assumption, value)
        its_run, its_usual = solve_with_usual(varied, cache, its_sites)
        further[Message(f"analysis.at_{end}", name=assumption_name(assumption))] = [
            each for each in run_warnings(its_run, its_usual) if kind_of(each) not in known
        ]
        return Case(value, its_run.scenario.carbon_price, outcome(its_run, its_usual, years))

    bars, skipped = [], {}
    for done, assumption in enumerate(ASSUMPTIONS):
        if progress:
            progress(done, len(ASSUMPTIONS))
        low, high = chosen.get(assumption) or _usual_range(run.scenario, assumption)
        try:
            bars.append(
                Bar(assumption, case(assumption, "low", low), case(assumption, "high", high))
            )
        except InputError as error:
            if assumption in chosen:
                raise
            skipped[assumption] = error.message
    if progress:
        progress(len(ASSUMPTIONS), len(ASSUMPTIONS))
    left_out = [Message("analysis.skipped", name=name, cause=why) for name, why in skipped.items()]
    warnings = [*own, *gathered(further), *left_out]
    base = outcome(run, usual, years)
    return Tornado(run.scenario, measure, base, tuple(bars), skipped, warnings)


def assumption_name(assumption: str) -> Message:
    return Message(f"analysis.assumption.{assumption}")


def _usual_range(scenario: Scenario, assumption: str) -> tuple[Price, Price]:
    if assumption == "xi":
        return min(scenario.xi, _CAUTIOUS_XI), math.inf
    if assumption == CARBON_DENSITY:
        return _FACTORS[assumption]
    parameter = PARAMETERS[assumption]

    def scaled(factor: float) -> Price:
        values = np.atleast_1d(getattr(scenario, assumption)) * factor
        path = tuple(values.clip(parameter.low, parameter.high).round(12).tolist())
        return path if len(path) > 1 else path[0]

    down, up = _FACTORS[assumption]
    return scaled(down), scaled(up)


def _varied(
    scenario: Scenario, sites: Sites, assumption: str, value: Price
) -> tuple[Scenario, Sites]:
    if assumption != CARBON_DENSITY:
        return scenario.replace(**{assumption: value}), sites
    columns = {**sites.columns, "gamma_fit": sites.carbon_density * value}
    return scenario, dataclasses.replace(sites, columns=columns)


def _checked_measure(measure: str) -> str:
    if measure not in MEASURES:
        raise not_one_of("measure", measure, MEASURES)
    return measure


def _checked_ranges(ranges: Mapping[str, Sequence[float | str]]) -> dict[str, tuple[float, float]]:
    checked = {}
    for name, ends in ranges.items():
        if name not in ASSUMPTIONS:
            raise InputError(Message("analysis.cannot_vary", known=ASSUMPTIONS, given=quoted(name)))
        if np.shape(ends) != (2,):
            raise InputError(Message("analysis.two_ends", name=name))
        parameter = PARAMETERS.get(name)
        least, most = (parameter.low, parameter.high) if parameter else (0.1, 10)
        low, high = sorted(checked_number(name, end, least, most) for end in ends)
        checked[name] = low, high
    return checked
