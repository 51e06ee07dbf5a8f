"""Instruments compared: cost against effect, and the cheapest way to a target.

A uniform price b makes the planner maximise (welfare + b × discounted capture), so no other
instrument reaches the same *discounted* effect for less. Over a fixed number of years, one can.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from model.analysis.instruments.levers import INSTRUMENTS, lever
from model.analysis.instruments.trials import Trial, Trials, judge
from model.analysis.outcome import DEFAULT_YEARS, checked_years, header
from model.analysis.warnings import run_warnings
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.solving import solve, with_carbon_price
from model.storage.cache import CacheChoice
from model.validation import checked_number

if TYPE_CHECKING:
    import pandas

TARGET_RANGE = (0.001, 1e4)  # Gt CO2e


@dataclass(frozen=True, eq=False, repr=False)
class InstrumentComparison(Shown):
    """Every instrument used alone, on business as usual. Each mapping is by instrument.

    Attributes:
        scenario: The one given, with its carbon price filled in.
        years: How many years from the start the extra capture covers.
        sweeps: From doing nothing to the strictest.
        skipped: Why the data cannot support an instrument.
        current: The scenario's own payments and instruments, together.
        target: Gt CO2e over business as usual, if one was given.
        discounted: Whether the target is discounted capture, not that of the first `years`.
        reaching: The mildest setting that reaches the target, cheapest first.
        out_of_reach: For the others, the setting that comes nearest.
        warnings: Those of the scenario and its data, and any instrument that is left out.
    """

    scenario: Scenario
    years: int
    sweeps: dict[str, tuple[Trial, ...]]
    skipped: dict[str, str]
    current: Trial
    target: float | None
    discounted: bool
    reaching: dict[str, Trial]
    out_of_reach: dict[str, Trial]
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return (
            f"InstrumentComparison({len(self.sweeps)} instruments, target={self.target}, "
            f"cheapest={self.cheapest!r})"
        )

    @property
    def cheapest(self) -> str | None:
        """The instrument that reaches the target at the least cost, if any does."""
        return next(iter(self.reaching), None)

    def table(self) -> "pandas.DataFrame":
        """The sweeps, a row for each setting: money in US$ billion, and capture in Gt CO2e."""
        import pandas

        return pandas.DataFrame(self._sweep_rows())

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner instruments --json` prints."""
        return header(self.scenario) | {
            "years": self.years,
            "sweeps": self._sweep_rows(),
            "skipped": self.skipped,
            "current": self.current.figures(),
            "target": self.target,
            "discounted": self.discounted,
            "cheapest": self.cheapest,
            "reaching": [_row(*each) for each in self.reaching.items()],
            "out_of_reach": [_row(*each) for each in self.out_of_reach.items()],
            "warnings": self.warnings,
        }

    def _sweep_rows(self) -> list[dict[str, Any]]:
        return [_row(name, trial) for name, sweep in self.sweeps.items() for trial in sweep]


def compare_instruments(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    target: float | None = None,
    years: int = DEFAULT_YEARS,
    discounted: bool = False,
    data: Data = None,
    progress: Progress | None = None,
) -> InstrumentComparison:
    """Compare a carbon price, a tax, a fee, a quota and protection: what each costs and captures.

    Args:
        scenario: The world in which each instrument is tried alone.
        cache: True, False or a folder.
        target: Gt CO2e of net capture over business as usual. With one, the mildest setting at
            which each instrument reaches it is found too.
        years: How many years from the start the capture is counted over.
        discounted: Count the target as discounted capture over the whole horizon instead.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        A sweep of each instrument, with its cost in US$ billion and its effect in Gt CO2e.
    """
    *_, whole = growing_comparison(scenario, cache, target, years, discounted, data, progress)
    return whole


def growing_comparison(
    scenario: Scenario | None,
    cache: CacheChoice,
    target: float | None,
    years: int,
    discounted: bool,
    data: Data,
    progress: Progress | None,
) -> Iterator[InstrumentComparison]:
    """The comparison so far, after each instrument."""
    scenario = checked_scenario(scenario)
    years = min(checked_years(years), scenario.horizon)
    goal = None if target is None else checked_number("target", target, *TARGET_RANGE)
    sites = sites_for(scenario, data)
    scenario = with_carbon_price(scenario, cache, data=sites)
    sweeps: dict[str, tuple[Trial, ...]] = {}
    skipped: dict[str, str] = {}
    nearest: dict[str, Trial] = {}
    done = 0

    def report() -> None:
        if progress:
            progress(done, len(INSTRUMENTS))

    def surplus(trial: Trial) -> float:
        return trial.effect(discounted) - (goal or 0)

    usual = solve(scenario.business_as_usual(), cache, data=sites)
    is_usual = scenario == scenario.business_as_usual()
    run = usual if is_usual else solve(scenario, cache, data=sites, start=usual)
    trials = Trials(usual, years, report)
    current, warnings = judge(scenario, run, usual, years), run_warnings(run, usual)
    for instrument in INSTRUMENTS:
        try:
            dial = lever(instrument, trials)
        except InputError as error:
            skipped[instrument] = error.message
            warnings.append(Message("instruments.skipped", cause=error.message))
        else:
            sweeps[instrument] = dial.sweep()
            if goal is not None:
                nearest[instrument] = dial.reach(surplus)
        done += 1
        report()
        by_cost = sorted(nearest.items(), key=lambda item: item[1].cost)
        yield InstrumentComparison(
            scenario=scenario,
            years=years,
            sweeps=dict(sweeps),
            skipped=dict(skipped),
            current=current,
            target=goal,
            discounted=discounted,
            reaching={name: trial for name, trial in by_cost if surplus(trial) >= 0},
            out_of_reach={name: trial for name, trial in nearest.items() if surplus(trial) < 0},
            warnings=list(warnings),
        )


def _row(instrument: str, trial: Trial) -> dict[str, Any]:
    name = INSTRUMENTS[instrument]
    setting = trial.scenario.to_dict()[name]
    return {"instrument": instrument, "parameter": name, "setting": setting} | trial.figures()
