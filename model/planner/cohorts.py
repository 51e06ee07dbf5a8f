"""Physical accounting in Pyomo: a variable for each move of each cohort of land (moves.py)."""

from collections import defaultdict
from itertools import product

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats, Ints
from model.planner.problem import FARM, MATURE, Problem


def add_cohorts(
    model: pyo.ConcreteModel, problem: Problem, spells: Ints, area: float, gamma: list[float]
) -> list[pyo.Expression]:
    """Ties u, v and x to the moves. Returns each year's growth of the carbon in later regrowth."""
    years, sites, farms = range(problem.node_count), range(problem.site_count), problem.farm_states
    alpha, ended = problem.regrowth_rate, [tuple(spell) for spell in spells.tolist()]
    leaving = list(product(sites, (MATURE, *farms), years, [0]))
    model.move = move = pyo.Var(leaving + ended, bounds=(0, None))
    model.held = held = pyo.Var(sites, (MATURE, *farms), years, bounds=(0, None))
    model.young = young = pyo.Var(sites, farms, years)  # regrowing land
    model.young_carbon = young_carbon = pyo.Var(sites, farms, years)
    model.cohorts = rules = pyo.ConstraintList()

    ends, starts = defaultdict(list), defaultdict(list)
    for site, origin, year, end in ended:
        ends[site, origin, year].append(end)
        starts[site, origin, end].append(year)
    for (site, origin, year), later in ends.items():
        rules.add(
            sum(move[site, origin, year, end] for end in later) <= move[site, origin, year, 0]
        )

    for i, t in product(sites, years):
        farmland = float(problem.farmland[i]) / area
        reserved = float(problem.land[i] - problem.usable_land[i]) / area
        first = {MATURE: float(problem.usable_land[i]) / area - farmland, farms[0]: farmland}
        recleared = 0.0
        for origin in farms:
            cut = {s: move[i, origin, s, t] for s in starts[i, origin, t]}
            released = sum(gamma[i] * (1 - (1 - alpha) ** (t - s - 1)) * cut[s] for s in cut)
            standing = (young[i, origin, t - 1] if t else 0.0) - sum(cut.values())
            carbon = (young_carbon[i, origin, t - 1] if t else 0.0) - released
            rules.add(young[i, origin, t] == standing + move[i, origin, t, 0])
            rules.add(young_carbon[i, origin, t] == carbon + alpha * (gamma[i] * standing - carbon))
            recleared += sum(cut.values())
        rules.add(model.u[t, i] == move[i, MATURE, t, 0] + recleared)
        rules.add(model.v[t, i] == sum(move[i, origin, t, 0] for origin in farms))
        for state in (MATURE, *farms):
            before = held[i, state, t - 1] if t else first.get(state, 0.0)
            gained = model.u[t, i] if state == FARM else 0.0
            rules.add(held[i, state, t] == before + gained - move[i, state, t, 0])
        rules.add(held[i, FARM, t] >= recleared)  # cleared regrowth is farmed that year
        mature = gamma[i] * (held[i, MATURE, t] + reserved)
        rules.add(model.x[t, i] == mature + sum(young_carbon[i, origin, t] for origin in farms))

    later = [sum(young_carbon[i, origin, t] for i in sites for origin in farms[1:]) for t in years]
    return [later[t] - (later[t - 1] if t else 0.0) for t in years]


def read_cohorts(model: pyo.ConcreteModel, area: float) -> Floats:
    """A row for each move, with its hectares last."""
    moves = getattr(model, "move", {})
    return np.array([(*key, area * (each.value or 0.0)) for key, each in moves.items()]).reshape(
        -1, 5
    )
