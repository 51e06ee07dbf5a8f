"""Fills the cache ahead of its visitors."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from model.ambiguity.baseline import baseline
from model.analysis.batch.grid import Vary, expand, steps
from model.analysis.batch.runs import Batch
from model.analysis.outcome import header
from model.conveniences import Shown
from model.errors import InputError, PlannerError, Progress
from model.messages import Message
from model.parameters import PARAMETERS, XI_STOPS
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.storage.cache import SIZE_VARIABLE, CacheChoice, open_cache
from model.storage.entries import run_key

# A Stan run takes minutes, so its default grid is the paper's transfers, at one ξ.
STAN_TRANSFERS = (0, 10, 15, 20, 25)
STAN_XI = 1.0


@dataclass(frozen=True, repr=False)
class CacheBuild(Shown):
    """What `build_cache` did: the runs `solved` and `already_cached` in `folder`, the `failures`
    as (scenario, reason), and the `seconds` that it took."""

    scenario: Scenario
    folder: Path
    solved: int
    already_cached: int
    failures: tuple[tuple[Scenario, str], ...]
    seconds: float
    warnings: list[str] = field(default_factory=list, hash=False)

    def __repr__(self) -> str:
        counts = f"{self.solved} solved, {self.already_cached} already cached"
        return f"CacheBuild({counts}, {len(self.failures)} failed, in {self.folder})"

    def to_dict(self) -> dict[str, Any]:
        return header(self.scenario) | {
            "folder": str(self.folder),
            "solved": self.solved,
            "already_cached": self.already_cached,
            "failures": [{"scenario": s.to_dict(), "error": error} for s, error in self.failures],
            "seconds": self.seconds,
            "warnings": self.warnings,
        }


def build_cache(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    vary: Vary | None = None,
    also: Iterable[Scenario] = (),
    data: Data = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CacheBuild:
    """Solve what the cache lacks of a grid. Each run is kept as it ends, so a second call resumes.

    Args:
        scenario: What does not vary.
        cache: True, or a folder.
        vary: As for `sweep`. Left out, it is every stop of the transfer and ξ sliders; with the
            default scenario and data, also every transfer from today, where the page opens.
        also: Further scenarios. Business as usual is added for each, since every page shows it.
        data: Your own sites, or their path.
        workers: Local processes to use; by default one for each core, if the work repays it.
        scheduler: The address of a Dask scheduler to use instead.
        progress: Called with the runs done and their total.

    Returns:
        How many runs were solved or already there, and any failures.
    """
    began, scenario, store = time.perf_counter(), checked_scenario(scenario), open_cache(cache)
    if store.folder is None:
        raise InputError(Message("batch.needs_cache"))
    warnings = [*sites_for(scenario, data).warnings]
    asked = list(also)
    if vary is None:
        vary = slider_grid(scenario, data)
        if scenario.xi == math.inf and "xi" not in vary:
            warnings.append(Message("batch.no_ambiguity", reason=_why_no_ambiguity(scenario, data)))
        if scenario == Scenario() and data is None:
            asked += expand(Scenario.today(), {"transfer": vary["transfer"]})
    asked += expand(scenario, vary)
    scenarios = list(dict.fromkeys(s for each in asked for s in (each.business_as_usual(), each)))

    was_cached: dict[str, bool] = {}
    errors: dict[int, PlannerError] = {}
    for at, run in Batch(scenarios, store, data, workers, scheduler, progress, must_keep=True):
        if isinstance(run, PlannerError):
            errors[at] = run
        else:
            was_cached.setdefault(run_key(run.scenario, run.sites), run.from_cache)
    if not was_cached:
        raise errors[0]
    if dropped := sum(not store.path(key).exists() for key in was_cached):
        warnings.append(Message("batch.did_not_fit", count=dropped, variable=SIZE_VARIABLE))
    already = sum(was_cached.values())
    failures = tuple((scenarios[at], str(errors[at])) for at in sorted(errors))
    solved, seconds = len(was_cached) - already, time.perf_counter() - began
    return CacheBuild(scenario, store.folder, solved, already, failures, seconds, warnings)


def slider_grid(scenario: Scenario, data: Data = None) -> Vary:
    """Every stop of the transfer and ξ sliders, unless `scenario` sets that slider itself."""
    stan = scenario.engine == "stan"
    grid: dict[str, Any] = {}
    if scenario.xi == math.inf and not _why_no_ambiguity(scenario, data):
        grid["xi"] = STAN_XI if stan else XI_STOPS
    if scenario.transfer == 0 and not scenario.transfer_table:
        grid["transfer"] = STAN_TRANSFERS if stan else steps(*PARAMETERS["transfer"].slider or ())
    return grid


def _why_no_ambiguity(scenario: Scenario, data: Data) -> str | None:
    sites = sites_for(scenario, data)
    try:
        baseline(sites)
    except InputError as error:
        if scenario.engine == "stan":
            raise
        return error.message
    return None
