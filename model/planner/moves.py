"""What passes between the Pyomo formulation and the rest, without importing Pyomo.

A *move* is (site, origin, year, end). With end = 0 it is land that leaves the state `origin` in
that year: mature forest cleared, or farmland abandoned. Otherwise it is a *spell*: the part of
that abandoned land which is cleared in the year `end`.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.problem import Problem


class Answer(NamedTuple):
    """What a solver left in the variables, in hectares and US$."""

    cleared: Floats  # nodes × sites
    abandoned: Floats
    objective: float
    moves: Floats  # a row each, with its hectares last; none under the paper's accounting


def every_spell(problem: Problem) -> Ints:
    pairs = list(combinations(range(problem.node_count), 2))
    spells = product(range(problem.site_count), problem.farm_states, pairs)
    return np.array([(site, origin, *pair) for site, origin, pair in spells], int).reshape(-1, 4)
