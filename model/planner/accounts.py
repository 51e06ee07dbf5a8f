"""What a plan does: its states, its totals at each node, and its worth.

The regrowth gap D = X − γ (z̄ − Z) obeys D' = (1 − α) D − γ V, and X' − X = −γ U − α D. Both are
linear, so totals over sites follow from the few nonzero U and V. Clearing regrowth first takes
the carbon that it lacked out of both U and D.
"""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats, Ints, sum_by
from model.planner.compiled import kernel
from model.planner.conditions import conditional_payments
from model.planner.problem import Plan, Problem


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over sites, one value a node. States are those after the node's decision."""

    cleared: Floats  # Σ U, ha
    abandoned: Floats  # Σ V, ha
    farmland: Floats  # Σ Z', ha
    carbon: Floats  # Σ X', t
    output: Floats  # Σ θ Z'
    net_capture: Floats  # Σ X' − X − κ Z', t
    released: Floats  # by clearing, t
    regrown: Floats  # t
    credited_capture: Floats  # the net capture that the transfer counts, t
    adjustment_cost: Floats  # US$, not discounted


@kernel
def carried(parent: Ints, start: float, added: Floats, retained: float) -> Floats:
    """level[n] = retained × level[parent] + added[n], from `start` above the root."""
    level = np.empty(len(parent))
    for node in range(len(parent)):
        above = start if parent[node] < 0 else level[parent[node]]
        level[node] = retained * above + added[node]
    return level


@kernel
def tail_sums(parent: Ints, values: Floats, retained: float) -> Floats:
    """total[n] = values[n] + retained × Σ total[child]."""
    total = values.copy()
    for node in range(len(parent) - 1, 0, -1):
        total[parent[node]] += retained * total[node]
    return total


def totals(problem: Problem, plan: Plan) -> Totals:
    parent = problem.parent

    def by_node(values: Floats) -> Floats:
        return sum_by(plan.node, values, problem.node_count)

    cleared, abandoned = by_node(plan.cleared), by_node(plan.abandoned)
    farmland = carried(parent, problem.farmland.sum(), cleared - abandoned, 1.0)
    added_output = by_node(problem.productivity[plan.site] * (plan.cleared - plan.abandoned))
    output = carried(parent, float(problem.productivity @ problem.farmland), added_output, 1.0)

    immature = problem.immature
    first_gap = 0.0 if immature is None else float(problem.carbon_density @ immature)
    grown, released = _carbon_flows(problem, plan, first_gap)
    carbon_change = credited_change = grown - released
    if plan.uncredited.any():
        credited_change = np.subtract(*_carbon_flows(problem, plan.rows(~plan.uncredited), 0.0))

    if problem.pooled:
        adjustment_cost = problem.zeta_u / 2 * (cleared + abandoned) ** 2
    else:
        adjustment_cost = problem.zeta_u / 2 * cleared**2 + problem.zeta_v / 2 * abandoned**2
    # Emptying every site can leave a rounding error below zero.
    farmland, output = np.maximum(farmland, 0), np.maximum(output, 0)
    return Totals(
        cleared=cleared,
        abandoned=abandoned,
        farmland=farmland,
        carbon=carried(parent, problem.carbon.sum(), carbon_change, 1.0),
        output=output,
        net_capture=carbon_change - problem.farm_emissions * farmland,
        released=released,
        regrown=grown,
        credited_capture=credited_change - problem.farm_emissions * farmland,
        adjustment_cost=adjustment_cost,
    )


def _carbon_flows(problem: Problem, plan: Plan, first_gap: float) -> tuple[Floats, Floats]:
    """The tonnes that grow, and those that clearing releases, at each node."""
    parent, rate = problem.parent, problem.regrowth_rate
    density = problem.carbon_density[plan.site]
    cleared, abandoned, ungrown = (
        sum_by(plan.node, density * hectares, problem.node_count)
        for hectares in (plan.cleared, plan.abandoned, plan.ungrown)
    )
    still_to_grow = carried(parent, first_gap, abandoned - (1 - rate) * ungrown, 1 - rate)
    return rate * (np.append(still_to_grow, first_gap)[parent] - ungrown), cleared - ungrown


def flows(problem: Problem, summed: Totals) -> Floats:
    """Each node's payoff in US$, not discounted: the objective is `problem.discount @ flows`."""
    withheld = 0.0 if problem.cutoff_transfer is None else problem.cutoff_transfer
    return (
        problem.emission_price * summed.net_capture
        - withheld * (summed.net_capture - summed.credited_capture)
        + np.add(*conditional_payments(problem, summed.cleared, summed.farmland))
        + problem.cattle_price * summed.output
        - problem.clearing_fee * summed.cleared
        - summed.adjustment_cost
    )


def states(problem: Problem, plan: Plan) -> tuple[Floats, Floats]:
    """Z and X by site, each (1 + nodes) × sites: the start, then the state after each node."""
    shape = (problem.node_count + 1, problem.site_count)
    farmland, carbon = np.zeros(shape), np.zeros(shape)
    farmland[0], carbon[0] = problem.farmland, problem.carbon
    density, after = problem.carbon_density, (plan.node + 1, plan.site)
    np.add.at(farmland, after, plan.cleared - plan.abandoned)
    lost = plan.cleared - (1 - problem.regrowth_rate) * plan.ungrown
    np.add.at(carbon, after, -density[plan.site] * lost)
    land = np.array(problem.land, np.float64)
    _follow(
        problem.parent, land, np.array(density, np.float64), problem.regrowth_rate, farmland, carbon
    )
    return farmland.clip(0, land, out=farmland), carbon  # the clip removes rounding error only


def uncredited_carbon(problem: Problem, plan: Plan) -> Floats:
    """The part of X, shaped as in `states`, that the cut-off leaves out of the transfer."""
    bare = problem.replace(farmland=problem.land, immature=None)
    return states(bare, plan.rows(plan.uncredited))[1]


@kernel
def _follow(
    parent: Ints, land: Floats, density: Floats, regrowth: float, farmland: Floats, carbon: Floats
) -> None:
    """Turns each row after the first from what its node's decision adds into the state."""
    for node in range(len(parent)):
        before = parent[node] + 1
        for site in range(len(land)):
            gap = carbon[before, site] - density[site] * (land[site] - farmland[before, site])
            carbon[node + 1, site] += carbon[before, site] - regrowth * gap
            farmland[node + 1, site] += farmland[before, site]
