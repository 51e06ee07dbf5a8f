"""Every hectare's best plan at given congestion prices, by a recursion over its spells.

A spell from s to t releases γ (1 − (1 − α)^(t−s−1)), so clearing it pays what clearing mature
forest does, plus the product of a term in t − s and a term in t. Going back from the horizon,
each year in which clearing could pay is offered to every earlier spell. Going forward, a switch's
regret is found as in the two-state programme, and only for the spells that come close.

A switch's step is (year × 3 + the state that it leaves) × (years + 1) + end, where end is 0, or
else the year in which the regrowth that it starts is cleared.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.problem import FARM, FIRST_FARM, MATURE
from model.planner.structured.pricing import NEVER, Land, Switches


class SpellTerms(NamedTuple):
    """As `Terms`, with a row of carbon payoffs for each state that a hectare last left."""

    discount: Floats
    cattle: Floats
    clearing_cost: Floats
    abandoning_cost: Floats
    felling: Floats
    regrowth: Floats
    refund: Floats  # of a tonne that had yet to grow when it was cleared
    ungrown: Floats  # [years + s − t] is that share of a spell from s to t
    cutoff: bool


@kernel
def price(terms: SpellTerms, land: Land, margin: float, floor: float) -> tuple[Floats, Switches]:
    """The best plan's worth for a hectare of forest and of farm in each site (2 × sites), and the
    switches that lose under `margin` current dollars against it, and under `floor` against never
    switching again. None if margin < 0."""
    years, sites = len(terms.discount), len(land.area)
    worth = np.empty((2, sites))
    # By state and year: the best worth, that of switching now, of clearing regrowth, of a spell.
    best, leaving = np.zeros((3, years + 1)), np.zeros((3, years))
    clearing, spell = np.zeros((3, years)), np.zeros((3, years))
    found, size = np.empty((2, 0), np.int64), 0
    start = FIRST_FARM if terms.cutoff else FARM
    for site in range(sites):
        _look_back(terms, land, site, best, leaving, clearing, spell)
        worth[0, site], worth[1, site] = best[MATURE, 0], best[start, 0]
        if margin < 0:
            continue
        if size + years * (years + 2) > found.shape[1]:
            found = _grown(found, size, 2 * size + years * (years + 2))
        listed = _look_ahead(
            terms, land, site, best, leaving, clearing, spell, margin, floor, found[1, size:]
        )
        found[0, size : size + listed] = site
        size += listed
    return worth, Switches(found[0, :size].copy(), found[1, :size].copy())


@kernel
def _look_back(
    terms: SpellTerms,
    land: Land,
    site: int,
    best: Floats,
    leaving: Floats,
    clearing: Floats,
    spell: Floats,
) -> None:
    years = len(terms.discount)
    theta, gamma = land.productivity[site], land.carbon_density[site]
    barred = 0.0 if land.clearable[site] else NEVER
    first = FIRST_FARM if terms.cutoff else FARM
    spell[:] = 0.0
    for year in range(years - 1, -1, -1):
        farming = theta * terms.cattle[year]
        for state in range(first, FARM + 1):
            regrowing = gamma * terms.regrowth[state, year] + spell[state, year]
            leaving[state, year] = regrowing - farming - terms.abandoning_cost[year]
            best[state, year] = max(best[state, year + 1], leaving[state, year])
        cleared = farming - terms.clearing_cost[year] - barred
        leaving[MATURE, year] = cleared - gamma * terms.felling[MATURE, year] + best[FARM, year]
        best[MATURE, year] = max(best[MATURE, year + 1], leaving[MATURE, year])
        for state in range(first, FARM + 1):
            grown = cleared - gamma * terms.felling[state, year] + best[FARM, year + 1]
            clearing[state, year] = grown
            refund = gamma * terms.refund[state, year]
            if grown + max(refund, 0.0) > 0:
                worths, ungrown = spell[state], terms.ungrown[years - year :]
                for since in range(year):
                    worths[since] = max(worths[since], grown + refund * ungrown[since])


@kernel
def _look_ahead(
    terms: SpellTerms,
    land: Land,
    site: int,
    best: Floats,
    leaving: Floats,
    clearing: Floats,
    spell: Floats,
    margin: float,
    floor: float,
    found: Ints,
) -> int:
    """Lists the site's switches of small regret in `found`, in order, and returns how many.

    Regrets add up in each year's own dollars, so that far years are planned as finely as near.
    """
    years, gamma = len(terms.discount), land.carbon_density[site]
    regret, arriving = np.full(3, np.inf), np.full(years + 1, np.inf)
    if land.farmed[site] < 1:
        regret[MATURE] = 0.0
    if land.farmed[site] > 0:
        regret[FIRST_FARM if terms.cutoff else FARM] = 0.0
    size = 0
    for year in range(years):
        discount = terms.discount[year]
        for state in range(3):
            if state == FARM:
                regret[FARM] = min(regret[FARM], arriving[year])
            if regret[state] > margin:
                continue
            through = regret[state] + (best[state, year] - leaving[state, year]) / discount
            regret[state] += (best[state, year] - best[state, year + 1]) / discount
            if through > margin or leaving[state, year] <= -floor * discount:
                continue
            number = (3 * year + state) * (years + 1)
            found[size] = number
            size += 1
            if state == MATURE:
                arriving[year] = min(arriving[year], through)
                continue
            for end in range(year + 1, years):
                refund = gamma * terms.refund[state, end]
                worth = clearing[state, end] + refund * terms.ungrown[years + year - end]
                slack = spell[state, year] - worth - (margin - through) * terms.discount[end]
                if slack <= 0 and worth > -floor * terms.discount[end]:
                    found[size] = number + end
                    size += 1
                    lost = (spell[state, year] - worth) / terms.discount[end]
                    arriving[end + 1] = min(arriving[end + 1], through + lost)
    return size


@kernel
def _grown(old: Ints, size: int, room: int) -> Ints:
    new = np.empty((2, room), np.int64)
    for row in range(2):
        for index in range(size):
            new[row, index] = old[row, index]
    return new
