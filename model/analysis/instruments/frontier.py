"""Instruments compared: cost against effect, and the cheapest way to a target.

A uniform price b makes the planner maximise (welfare + b × discounted capture), so no other
instrument reaches the same *discounted* effect for less. Over a fixed number of years, one can.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from model.analysis.instruments.levers import INSTRUMENTS, lever
from model.analysis.instruments.trials import Trial, Trials
from model.analysis.outcome import DEFAULT_YEARS, checked_years, header
from model.errors import InputError, Progress
from model.scenario import INSTRUMENT_FIELDS, TRANSFER_FIELDS, Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.solving import solve, with_carbon_price
from model.storage.cache import CacheChoice
from model.validation import checked_number

if TYPE_CHECKING:
    import pandas

TARGET_RANGE = (0.001, 1e4)  # Gt CO2e


@dataclass(frozen=True, eq=False)
class InstrumentComparison:
    """Each mapping is by instrument. Every instrument is used alone, on business as usual."""

    scenario: Scenario
    years: int
    sweeps: dict[str, tuple[Trial, ...]]  # from doing nothing to the strictest
    skipped: dict[str, str]  # why the data cannot support an instrument
    current: Trial  # the scenario's own transfer and instruments, together
    target: float | None  # Gt CO2e over business as usual
    discounted: bool  # the target is discounted capture, not that of the first `years`
    reaching: dict[str, Trial]  # the mildest setting that reaches the target, cheapest first
    out_of_reach: dict[str, Trial]  # the setting that comes nearest

    @property
    def cheapest(self) -> str | None:
        return next(iter(self.reaching), None)

    def table(self) -> "pandas.DataFrame":
        """The sweeps, a row for each setting."""
        import pandas

        return pandas.DataFrame(self._sweep_rows())

    def to_dict(self) -> dict[str, Any]:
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
    """Sweep each instrument; with a `target`, also find the setting at which each reaches it.

    `target` is Gt CO2e of net capture over business as usual: in the first `years`, or with
    `discounted`, discounted over the whole horizon.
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

    trials = Trials(solve(scenario.business_as_usual(), cache, data=sites), years, cache, report)
    current = trials.of(**{f: getattr(scenario, f) for f in TRANSFER_FIELDS + INSTRUMENT_FIELDS})
    for instrument in INSTRUMENTS:
        try:
            dial = lever(instrument, trials)
        except InputError as error:
            skipped[instrument] = str(error)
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
        )


def _row(instrument: str, trial: Trial) -> dict[str, Any]:
    field = INSTRUMENTS[instrument]
    setting = trial.scenario.to_dict()[field]
    return {"instrument": instrument, "parameter": field, "setting": setting} | trial.figures()
