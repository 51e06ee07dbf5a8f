"""Feasibility and the gap: what every solver's answer must pass."""

import numpy as np

from model.arrays import Floats
from model.constants import GAP_TOLERANCE
from model.errors import SolveError
from model.messages import Message
from model.planner.accounts import flows, totals
from model.planner.problem import Plan, Problem, Solution

# The gap is relative to the objective, unless gains and losses cancel to less than this share of
# their size, or to less than a dollar.
_CANCELLED_SHARE = 1e-4


def relative_gap(bound: float, objective: float, gross: float = 0.0) -> float:
    return (bound - objective) / max(abs(objective), _CANCELLED_SHARE * gross, 1.0)


def assess(problem: Problem, plan: Plan, bound: float, congestion: Floats, rounds: int) -> Solution:
    """Values a feasible plan by the model's own accounts. Raises unless `bound` certifies it."""
    summed = totals(problem, plan)
    objective = float(problem.discount @ flows(problem, summed))
    gross = problem.discount @ (
        np.abs(problem.emission_price * summed.net_capture) + problem.cattle_price * summed.output
    )
    gap = relative_gap(bound, objective, float(gross))
    if not abs(gap) <= GAP_TOLERANCE:
        raise SolveError(Message("solver.uncertified", gap=gap, most=GAP_TOLERANCE))
    return Solution(plan, objective, max(bound, objective), max(gap, 0.0), congestion, rounds)
