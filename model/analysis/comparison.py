"""Named scenarios side by side, each against its own business as usual."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from model.analysis.gain import gain, gain_terms, whole_value
from model.analysis.outcome import DEFAULT_YEARS, Outcome, as_frame, checked_years, header, outcome
from model.analysis.warnings import gathered, run_warnings
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.solving import solve
from model.storage.cache import CacheChoice

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Shown):
    """Each scenario's run, own business as usual and outcome, by name in the order given."""

    runs: dict[str, Run]
    usual: dict[str, Run]
    outcomes: dict[str, Outcome]

    @classmethod
    def of(cls, cases: Mapping[str, tuple[Run, Run]], years: int = DEFAULT_YEARS) -> "Comparison":
        """From each name's run and its business as usual."""
        return cls(
            {name: run for name, (run, _) in cases.items()},
            {name: usual for name, (_, usual) in cases.items()},
            {name: outcome(run, usual, years) for name, (run, usual) in cases.items()},
        )

    def __repr__(self) -> str:
        return f"Comparison({reprlib.repr(list(self.runs))})"

    @cached_property
    def warnings(self) -> list[str]:
        """Where the scenarios are not like for like, and then each run's own warnings."""
        own = {name: run_warnings(run, self.usual[name]) for name, run in self.runs.items()}
        return [*unlike([run.scenario for run in self.runs.values()]), *gathered(own)]

    def table(self) -> "pandas.DataFrame":
        """The outcome and the value decomposition, a row for each scenario.

        `usual_value` is the value of its own business as usual, uncertainty cost included.
        """
        rows = [
            {"name": name, **self.outcomes[name].to_dict(), **run.value.to_dict()}
            | {"usual_value": whole_value(self.usual[name].value)}
            for name, run in self.runs.items()
        ]
        return as_frame(rows, "name")

    def to_dict(self) -> dict[str, Any]:
        """Its "scenario" is the first one's; each of "runs" is what `solve` gives, and more."""
        runs = [
            {"name": name, "outcome": self.outcomes[name].to_dict(), **run.to_dict()}
            | against_usual(run, self.usual[name])
            for name, run in self.runs.items()
        ]
        first = next(iter(self.runs.values()))
        return header(first.scenario) | {"runs": runs, "warnings": self.warnings}


def compare(
    scenarios: Mapping[str, Scenario],
    cache: CacheChoice = True,
    *,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve named scenarios, and set each against its own business as usual.

    Args:
        scenarios: A mapping from names to scenarios.
        cache: True, False or a folder.
        years: How many years from each one's start count for capture and payments.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        The runs and their outcomes: tonnes in Gt CO2e, money in US$ billion.
    """
    years = checked_years(years)
    if not (isinstance(scenarios, Mapping) and scenarios):
        raise InputError(Message("analysis.no_scenarios"))
    cases = {}
    for done, (name, scenario) in enumerate(scenarios.items(), 1):
        cases[name] = solve_with_usual(scenario, cache, data)
        if progress:
            progress(done, len(scenarios))
    return Comparison.of(cases, years)


def unlike(scenarios: Sequence[Scenario]) -> list[str]:
    """Why the figures of these scenarios cannot be set side by side as they are."""
    starts, horizons, rates = (
        sorted({getattr(each, name) for each in scenarios})
        for name in ("start_year", "horizon", "discount_rate")
    )
    reasons = (
        (starts, Message("analysis.starts_differ", years=starts)),
        (horizons, Message("analysis.horizons_differ", horizons=horizons)),
        (rates, Message("analysis.rates_differ")),
    )
    return [reason for values, reason in reasons if len(values) > 1]


def against_usual(run: Run, usual: Run) -> dict[str, Any]:
    """What a run's JSON adds beside its business as usual."""
    return {
        "business_as_usual": usual.value.to_dict(),
        "gain": gain(run, usual),
        "gain_terms": gain_terms(run, usual),
    }


def solve_with_usual(scenario: Scenario, cache: CacheChoice, data: Data) -> tuple[Run, Run]:
    """The run of `scenario`, and that of its business as usual."""
    run = solve(scenario, cache, data=data)
    return run, run.usual
