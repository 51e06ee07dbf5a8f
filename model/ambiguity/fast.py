"""The fast ambiguity engine: the worst case shifts the baseline's mean and keeps its spread."""

import numpy as np

from model.ambiguity.adversary import worst_shift
from model.ambiguity.baseline import baseline
from model.ambiguity.saddle import fast_worst_case, solve_saddle
from model.constants import BILLION
from model.planner.payoffs import exposures
from model.planner.problem import Plan, Problem, Solution
from model.planner.run import WorstCase
from model.sites.table import Sites


def solve_robust(
    problem: Problem, sites: Sites, xi: float, start: tuple[Solution, WorstCase] | None = None
) -> tuple[Solution, WorstCase]:
    """The robust plan, and the worst case that it is best for. `start` is a nearby answer."""
    spread = baseline(sites)
    return solve_saddle(problem, spread.gamma, spread.theta, xi, start)


def worst_case_for(problem: Problem, plan: Plan, sites: Sites, xi: float) -> WorstCase:
    """The worst case for a plan that is given, not chosen. It has no saddle gap."""
    spread = baseline(sites)
    tilts = (spread.theta, spread.gamma)
    theta_shift, gamma_shift = (
        worst_shift(tilt, exposure / (xi * BILLION), np.zeros(tilt.size))[0]
        for tilt, exposure in zip(tilts, exposures(problem, plan), strict=True)
    )
    return fast_worst_case(spread.gamma, spread.theta, gamma_shift, theta_shift, np.nan)
