"""Turns a general solver's answer, which is feasible only within its tolerance, into a plan.

An interior point leaves *dust* on every variable: moves under that share of a site are swept away.
"""

import numpy as np

from model.arrays import Floats, Ints
from model.planner.conditions import conditions
from model.planner.problem import MATURE, Plan, Problem, Solution
from model.planner.structured.pricing import NO_SWITCHES, Switches
from model.planner.structured.spells.market import SpellMarket
from model.planner.structured.spells.master import SpellMaster

_NEAR_SHARE = 1e-3  # of the congestion


def promising_spells(problem: Problem, solution: Solution) -> Ints:
    """The spells that come close at the solution's prices, as moves (moves.py)."""
    market = SpellMarket(problem)
    land, prices = market.land(), market.prices_from(solution.congestion)
    _, found = market.survey(
        land, prices, _NEAR_SHARE * market.price_scale(prices, land), NO_SWITCHES
    )
    moves = np.column_stack([found.site, *market.parts_of(found.step)])
    return moves[moves[:, 3] > 0]


def feasible_moves(problem: Problem, moves: Floats, dust: float) -> Plan:
    """Under physical accounting."""
    market = SpellMarket(problem)
    land = market.land()
    (site, origin, year, end), hectares = moves[:, :4].T.astype(np.int64), moves[:, 4]
    step = market.step_of(origin, year, end)
    cohort = site * (step.max(initial=0) + 1) + step - end
    kept = (hectares > dust * land.area[site]) & (land.area[site] > 0)
    kept &= np.isin(cohort, cohort[kept & (end == 0)])
    may_clear = land.clearable[site] & (market.cap[np.maximum(year, end)] > 0)
    kept &= may_clear | ((origin != MATURE) & (end == 0))
    order = np.flatnonzero(kept)[np.lexsort((step[kept], site[kept]))]
    master = SpellMaster(market, land, Switches(site[order], step[order]))
    wanted = np.zeros(len(master))
    wanted[: len(master.switch)] = hectares[order][master.switch]
    return master.plan(master.within_quota(master.cut_back(wanted / master.area)))


def feasible_flows(problem: Problem, cleared: Floats, abandoned: Floats, dust: float) -> Plan:
    """Under the paper's accounting: follows the solver's farmland within the bounds and the cap,
    putting off any small move until it has added up."""
    cleared, abandoned = np.maximum(cleared, 0), np.maximum(abandoned, 0)
    land, cap = problem.usable_land, conditions(problem).cap
    least = dust * land
    churn = np.minimum(cleared, abandoned)
    # Churn that does not pay is dust whatever its size; far years hold much of it.
    churn *= churn > least + dust * cleared.sum(axis=1, keepdims=True)
    clearable = 1.0 if problem.protected is None else ~problem.protected
    wanted = np.tile(problem.farmland, (problem.node_count + 1, 1))
    reached = wanted.copy()
    for node, before in enumerate(problem.parent + 1):
        wanted[node + 1] = wanted[before] + cleared[node] - abandoned[node]
        target = wanted[node + 1].clip(0, land)
        target = np.where(target < least, 0, np.where(target > land - least, land, target))
        move = target - reached[before]
        move *= (np.abs(move) > least) | (np.abs(wanted[node + 1] - wanted[before]) > least / 10)
        gain, both = np.maximum(move, 0) * clearable, churn[node] * clearable
        total = (gain + both).sum()
        allowed = cap[node] / total if total > cap[node] else 1.0
        cleared[node] = allowed * (gain + both)
        abandoned[node] = allowed * both + np.maximum(-move, 0)
        reached[node + 1] = reached[before] + allowed * gain - np.maximum(-move, 0)
    return Plan.from_dense(cleared, abandoned)
