"""Solve or load: the one way from a Scenario to a Run."""

import dataclasses
import math
import time

import numpy as np

from model.ambiguity.exact import solve_exact
from model.ambiguity.fast import solve_robust
from model.calibration import known_calibration
from model.errors import Progress
from model.planner import general
from model.planner.problem import Problem
from model.planner.run import Run
from model.planner.setup import build_problem, has_cutoff
from model.planner.structured import solve_problem
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.storage.cache import CacheChoice, open_cache
from model.storage.entries import from_entry, run_key, to_entry
from model.validation import checked_number

DEFAULT_TIME_LIMIT = 600.0
_NEAR_SHARE = 0.15  # from prices further off than this, a warm start is slower than a cold one


def solve(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    data: Data = None,
    start: Run | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> Run:
    """The certified optimum of `scenario`, from the cache if it is there.

    Args:
        scenario: By default, business as usual from 2017.
        cache: True, False or a folder.
        data: Your own sites, or their path.
        start: A nearby run to begin from. It changes the time taken, not the optimum.
        time_limit: The most that a Pyomo solver may take, in seconds.
        progress: Called with (done, total) while Stan or a Pyomo solver runs.

    Returns:
        The run, with its value in US$ billion, its certified gap and its dataset.
    """
    began = time.perf_counter()
    time_limit = checked_number("time_limit", time_limit, 0.001, 1e7)
    scenario, sites = _completed(scenario, data, cache)
    run = cached_run(scenario, cache, data=sites)
    if run is None:
        run = _compute(scenario, sites, start, time_limit, progress)
        store = open_cache(cache)
        if store.folder is not None:
            store.store(run_key(scenario, sites), to_entry(run))
    return dataclasses.replace(run, seconds=time.perf_counter() - began, cache=cache)


def cached_run(scenario: Scenario, cache: CacheChoice = True, *, data: Data = None) -> Run | None:
    """The run if the cache holds it. Solves nothing but a calibration."""
    store = open_cache(cache)
    if store.folder is None:
        return None
    scenario, sites = _completed(scenario, data, cache)
    entry = store.load(run_key(scenario, sites))
    if entry is None:
        return None
    return dataclasses.replace(from_entry(entry, scenario, sites), from_cache=True, cache=cache)


def with_carbon_price(
    scenario: Scenario, cache: CacheChoice = True, *, data: Data = None
) -> Scenario:
    """`scenario` with its carbon price calibrated, if it was left out."""
    if scenario.carbon_price is not None:
        return scenario
    calibration = known_calibration(scenario, sites_for(scenario, data), open_cache(cache))
    return scenario.replace(carbon_price=calibration.carbon_price)


def completed(scenario: Scenario, cache: CacheChoice = True, *, data: Data = None) -> Scenario:
    """`scenario` as its run will hold it, with the carbon price and the cut-off filled in.

    Vary the scenario that was given, not this one: a cut-off that is filled in no longer follows
    the schedule.
    """
    scenario = with_carbon_price(scenario, cache, data=data)
    return scenario.replace(regrowth_cutoff=has_cutoff(scenario))


def _completed(scenario: Scenario | None, data: Data, cache: CacheChoice) -> tuple[Scenario, Sites]:
    scenario = checked_scenario(scenario)
    sites = sites_for(scenario, data)
    return completed(scenario, cache, data=sites), sites


def _compute(
    scenario: Scenario,
    sites: Sites,
    start: Run | None,
    time_limit: float,
    progress: Progress | None,
) -> Run:
    problem, worst = build_problem(scenario, sites), None
    if scenario.solver != "fast":
        general.require_solver(scenario.solver)

    if scenario.xi == math.inf:
        helps = start is not None and start.sites == sites and _is_near(start.problem, problem)
        solution = solve_problem(problem, start.solution if start and helps else None)
    else:
        # Even a close neighbour's worst case is a poorer start than the engine's own.
        solution, worst = solve_robust(problem, sites, scenario.xi)
        if scenario.engine == "stan":
            solution, worst = solve_exact(
                problem, sites, scenario.xi, solution, worst, seed=scenario.seed, progress=progress
            )
        problem = worst.applied_to(problem)

    if scenario.solver != "fast":
        solution = general.solve_certified(problem, scenario.solver, time_limit, solution, progress)
    return Run(scenario, sites, problem, solution, worst)


def _is_near(earlier: Problem, problem: Problem) -> bool:
    return earlier.node_count == problem.node_count and all(
        np.allclose(getattr(earlier, name), getattr(problem, name), rtol=_NEAR_SHARE, atol=0.1)
        for name in ("emission_price", "cattle_price")
    )
