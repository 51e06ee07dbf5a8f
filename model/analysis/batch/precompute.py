"""Fills the cache ahead of its visitors."""

import logging
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from model.analysis.batch.grid import Vary, expand, steps
from model.analysis.batch.runs import Batch
from model.analysis.outcome import header
from model.errors import InputError, PlannerError, Progress
from model.parameters import PARAMETERS, XI_STOPS
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.storage.cache import SIZE_VARIABLE, CacheChoice, open_cache
from model.storage.entries import run_key

# A Stan run takes minutes, so its default grid is the paper's transfers, at one ξ.
STAN_TRANSFERS = (0, 10, 15, 20, 25)
STAN_XI = 1.0

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class CacheBuild:
    scenario: Scenario
    folder: Path
    solved: int
    already_cached: int
    failures: tuple[tuple[Scenario, str], ...]
    seconds: float

    def to_dict(self) -> dict[str, Any]:
        return header(self.scenario) | {
            "folder": str(self.folder),
            "solved": self.solved,
            "already_cached": self.already_cached,
            "failures": [{"scenario": s.to_dict(), "error": error} for s, error in self.failures],
            "seconds": self.seconds,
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
    """Solve what the cache lacks of a grid, and of the scenarios in `also`.

    `vary` is as for `sweep`; left out, it is `slider_grid`. Business as usual is added for each
    scenario, since every page shows it. Each run is kept as it ends, so a second call resumes.
    """
    began, scenario, store = time.perf_counter(), checked_scenario(scenario), open_cache(cache)
    if store.folder is None:
        raise InputError("build_cache needs a cache to fill")
    asked = [*also, *expand(scenario, slider_grid(scenario, data) if vary is None else vary)]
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
        logger.warning("%d runs did not fit in the cache: raise %s", dropped, SIZE_VARIABLE)
    already = sum(was_cached.values())
    failures = tuple((scenarios[at], str(errors[at])) for at in sorted(errors))
    seconds = time.perf_counter() - began
    return CacheBuild(scenario, store.folder, len(was_cached) - already, already, failures, seconds)


def slider_grid(scenario: Scenario, data: Data = None) -> Vary:
    """Every stop of the transfer and ξ sliders, unless `scenario` sets that slider itself."""
    stan = scenario.engine == "stan"
    grid: dict[str, Any] = {}
    if scenario.xi == math.inf and _supports_ambiguity(scenario, data):
        grid["xi"] = STAN_XI if stan else XI_STOPS
    if scenario.transfer == 0 and not scenario.transfer_table:
        grid["transfer"] = STAN_TRANSFERS if stan else steps(*PARAMETERS["transfer"].slider or ())
    return grid


def _supports_ambiguity(scenario: Scenario, data: Data) -> bool:
    from model.ambiguity.baseline import baseline

    sites = sites_for(scenario, data)
    try:
        baseline(sites)
    except InputError as error:
        if scenario.engine == "stan":
            raise
        logger.warning("Leaving out finite ξ: %s", error)
        return False
    return True
