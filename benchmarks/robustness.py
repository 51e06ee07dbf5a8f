"""Seeded scenarios over every parameter's whole range: none may fail or go uncertified."""

import math
import sys
from dataclasses import dataclass

import numpy as np

from amazon_planner import PlannerError, Run, solve
from benchmarks.figures import Figure
from benchmarks.samples import any_scenario
from model.constants import GAP_TOLERANCE
from model.parallel import map_unordered
from model.planner.conditions import conditions
from model.planner.structured import solve_problem


@dataclass(frozen=True)
class Check:
    seed: int
    error: str = ""
    gap: float = 0.0  # the larger of the planner's gap and the saddle gap
    violation: float = 0.0  # see `violation`
    disagreement: float = 0.0  # between a warm solve and the cold one, relative


def check(seed: int) -> Check:
    scenario = any_scenario(seed)
    try:
        run = solve(scenario, cache=False)
        disagreement = 0.0
        if scenario.xi == math.inf and seed % 4 == 0:
            neighbour = solve(scenario.replace(carbon_price=seed % 31), cache=False)
            # Straight to the solver: `solve` would pass over a start that is far off.
            warm, cold = solve_problem(run.problem, neighbour.solution), run.solution
            disagreement = abs(warm.objective - cold.objective) / max(abs(cold.objective), 1)
    except PlannerError as error:
        return Check(seed, error=str(error))
    saddle_gap = run.worst_case.saddle_gap if run.worst_case else 0.0
    return Check(seed, "", max(run.gap, saddle_gap), violation(run), disagreement)


def violation(run: Run) -> float:
    """How far any site in any year is outside its bounds, as a share of the largest site.

    Protected forest stands and clearing keeps to its cap; under physical accounting
    0 ≤ X ≤ γ (z̄ − Z) too.
    """
    problem = run.problem
    cleared, abandoned = run.solution.plan.dense(problem)
    farmland = problem.farmland + np.cumsum(cleared - abandoned, axis=0)
    outside = [-farmland, farmland - problem.usable_land, -cleared, -abandoned]
    outside.append(cleared.sum(axis=1) - conditions(problem).cap)
    if problem.physical:
        wooded = run.states[1][1:] / problem.carbon_density
        standing = problem.land - problem.usable_land
        outside += [standing - wooded, wooded - (problem.land - farmland)]
    return float(max(each.max() for each in outside) / problem.land.max())


def measure(quick: bool = False) -> list[Figure]:
    seeds = range(100 if quick else 2000)
    checks = [result for _, result in map_unordered(check, seeds)]
    failed = [each for each in checks if each.error]
    for each in failed:
        print(f"seed {each.seed}: {each.error}", file=sys.stderr)
    robust = sum(any_scenario(seed).xi < math.inf for seed in seeds)
    return [
        Figure(
            f"failures in {len(seeds)} scenarios, {robust} with finite ξ",
            len(failed),
            "",
            at_most=0,
        ),
        Figure("largest gap", max(each.gap for each in checks), "", at_most=GAP_TOLERANCE),
        Figure("largest bound violation", max(each.violation for each in checks), "", at_most=1e-9),
        Figure(
            "largest difference of warm from cold",
            max(each.disagreement for each in checks),
            "",
            at_most=GAP_TOLERANCE,
        ),
    ]
