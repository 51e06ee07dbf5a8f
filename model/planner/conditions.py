"""The payments for standing forest and for avoided clearing, and the conditions on them.

With U a year's clearing, F the forest after it and F0 that at the start, they pay

    p (F − 100 U − 100 max(0, U − 0.003 F0))    on condition that U ≤ 0.005 F0
    q (reference − U)                           on condition that U ≤ reference

A year in which p or q is zero has no such condition.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.planner.problem import Problem

FORFEIT = 100  # hectares of forest whose payment one cleared hectare costs
ALLOWED_RATE, HIGHEST_RATE = 0.003, 0.005  # of F0: above the first the forfeit doubles


class Conditions(NamedTuple):
    """What the quota and the payments ask of each node's total clearing."""

    cap: Floats  # ha; infinite where there is none
    allowance: Floats  # ha, at most the cap; clearing beyond it bears the surcharge
    surcharge: Floats  # US$/ha
    forfeit: Floats  # US$ lost on every hectare


def conditions(problem: Problem) -> Conditions:
    forest, avoided = _rates(problem)
    cap = np.full(problem.node_count, problem.clearing_quota, np.float64)
    cap[forest > 0] = min(problem.clearing_quota, HIGHEST_RATE * problem.first_forest)
    cap = np.where(avoided > 0, np.minimum(cap, problem.reference_clearing), cap)
    allowance = np.where(forest > 0, np.minimum(cap, ALLOWED_RATE * problem.first_forest), cap)
    return Conditions(cap, allowance, FORFEIT * forest, FORFEIT * forest + avoided)


def conditional_payments(
    problem: Problem, cleared: Floats, farmland: Floats
) -> tuple[Floats, Floats]:
    """US$ for standing forest and for avoided clearing, from each node's Σ U and Σ Z'."""
    forest, avoided = _rates(problem)
    excess = np.maximum(cleared - ALLOWED_RATE * problem.first_forest, 0)
    paid_for = problem.land.sum() - farmland - FORFEIT * (cleared + excess)
    return forest * paid_for + 0.0, avoided * (problem.reference_clearing - cleared) + 0.0


def _rates(problem: Problem) -> tuple[Floats, Floats]:
    none = np.zeros(problem.node_count)
    forest, avoided = problem.forest_payment, problem.avoided_payment
    return none if forest is None else forest, none if avoided is None else avoided
