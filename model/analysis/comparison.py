"""Named scenarios side by side, each against its own business as usual."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from model.analysis.outcome import DEFAULT_YEARS, Outcome, as_frame, checked_years, header, outcome
from model.errors import InputError, Progress
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.solving import solve
from model.storage.cache import CacheChoice

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each mapping is by name, in the order given."""

    runs: dict[str, Run]
    usual: dict[str, Run]
    outcomes: dict[str, Outcome]

    def table(self) -> "pandas.DataFrame":
        """The outcome and the value decomposition, a row for each scenario."""
        rows = [
            {"name": name, **self.outcomes[name].to_dict(), **run.value.to_dict()}
            for name, run in self.runs.items()
        ]
        return as_frame(rows, "name")

    def to_dict(self) -> dict[str, Any]:
        """Its "scenario" is the first one's; each of "runs" is what `solve` gives, and more."""
        runs = [
            {"name": name, "outcome": self.outcomes[name].to_dict(), **run.to_dict()}
            for name, run in self.runs.items()
        ]
        return header(next(iter(self.runs.values())).scenario) | {"runs": runs}


def compare(
    scenarios: Mapping[str, Scenario],
    cache: CacheChoice = True,
    *,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve `scenarios`, a mapping from names to scenarios, and set their outcomes side by side."""
    years = checked_years(years)
    if not (isinstance(scenarios, Mapping) and scenarios):
        raise InputError("compare needs at least one scenario, in a mapping from names")
    runs, usual = {}, {}
    for done, (name, scenario) in enumerate(scenarios.items(), 1):
        runs[name], usual[name] = solve_with_usual(scenario, cache, data)
        if progress:
            progress(done, len(scenarios))
    return Comparison(runs, usual, {name: outcome(runs[name], usual[name], years) for name in runs})


def solve_with_usual(scenario: Scenario, cache: CacheChoice, data: Data) -> tuple[Run, Run]:
    """The run of `scenario`, and that of its business as usual."""
    run = solve(scenario, cache, data=data)
    usual = run.scenario.business_as_usual()
    return run, run if usual == run.scenario else solve(usual, cache, data=run.sites)
