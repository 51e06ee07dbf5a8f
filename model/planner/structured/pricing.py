"""Every hectare's best plan at given congestion prices, and the switches that come close.

A hectare is forest or farm. Let Δ[n] be the worth of being farm over being forest just after
node n. With ru and rv the payoffs of clearing and abandoning net of the prices, going back,

    forest gains max(0, ru + Δ),   farm gains max(0, rv − Δ)

at the node. Going forward, a switch's *regret* is what the best plan through it loses against the
best plan of all. Sites are taken a tile at a time, so the inner loops vectorise and stay in cache.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Flags, Floats, Ints
from model.planner.compiled import kernel

TILE = 64
NEVER = 1e200  # a cost that nothing repays


class Tree(NamedTuple):
    """The nodes, cut into runs without a branch; a run shares one row of working memory."""

    parent: Ints
    discount: Floats
    run: Ints
    subtree_end: Ints  # the subtree of n is n ≤ m < subtree_end[n]


class Terms(NamedTuple):
    """Clearing pays θ cattle − γ felling − clearing_cost; abandoning pays
    γ regrowth − θ cattle − abandoning_cost. One value a node."""

    cattle: Floats
    felling: Floats
    regrowth: Floats
    clearing_cost: Floats
    abandoning_cost: Floats


class Land(NamedTuple):
    """One value a site."""

    area: Floats
    farmed: Floats  # the share that is farmland at the start
    carbon_density: Floats
    productivity: Floats
    clearable: Flags


class Switches(NamedTuple):
    """Candidate switches, by site and then by step: 2 node to clear, 2 node + 1 to abandon."""

    site: Ints
    step: Ints


NO_SWITCHES = Switches(np.empty(0, np.int64), np.empty(0, np.int64))


@kernel
def make_tree(parent: Ints, discount: Floats) -> Tree:
    count = len(parent)
    subtree_end = np.arange(1, count + 1)
    for node in range(count - 1, 0, -1):
        subtree_end[parent[node]] = max(subtree_end[parent[node]], subtree_end[node])
    run = np.zeros(count, np.int64)
    for node in range(1, count):
        only_child = parent[node] == node - 1 and subtree_end[node] == subtree_end[node - 1]
        run[node] = run[node - 1] + (not only_child)
    return Tree(parent, discount, run, subtree_end)


@kernel
def price(
    tree: Tree, terms: Terms, land: Land, margin: float, kept: Switches
) -> tuple[Floats, Switches]:
    """The best plan's worth for a hectare of forest and of farm in each site (2 × sites), and
    the switches in `kept` or with a regret under `margin` current dollars. None if margin < 0."""
    nodes, sites = len(tree.parent), len(land.area)
    worth = np.empty((2, sites))
    tile = np.empty((3, TILE))
    advantage = np.empty((nodes, TILE))
    forest, farm = np.empty((tree.run[-1] + 1, TILE)), np.empty((tree.run[-1] + 1, TILE))
    near = np.empty((nodes, TILE), np.uint8)
    steps = np.empty((TILE, 2 * nodes), np.int32)
    counts = np.empty(TILE, np.int64)
    found_site, found_step = np.empty(0, np.int64), np.empty(0, np.int64)
    size = taken = 0
    for first in range(0, sites, TILE):
        width = min(TILE, sites - first)
        for lane in range(TILE):
            site = first + min(lane, width - 1)
            tile[0, lane] = land.productivity[site]
            tile[1, lane] = land.carbon_density[site]
            tile[2, lane] = 0.0 if land.clearable[site] else NEVER
        _look_back(tree, terms, tile, advantage, forest, farm)
        for lane in range(width):
            worth[0, first + lane] = forest[0, lane]
            worth[1, first + lane] = forest[0, lane] + farm[0, lane]
        if margin < 0:
            continue

        for lane in range(TILE):
            farmed = land.farmed[first + min(lane, width - 1)]
            forest[0, lane] = 0.0 if farmed < 1 else NEVER
            farm[0, lane] = 0.0 if farmed > 0 else NEVER
        _look_ahead(tree, terms, tile, advantage, forest, farm, margin, near)
        while taken < len(kept.site) and kept.site[taken] < first + width:
            step = kept.step[taken]
            near[step >> 1, kept.site[taken] - first] |= 1 << (step & 1)
            taken += 1
        _list_steps(near, steps, counts)

        needed = size + counts.sum()
        if needed > len(found_site):
            room = max(2 * needed, 8 * sites)
            found_site, found_step = _grown(found_site, size, room), _grown(found_step, size, room)
        for lane in range(width):
            for index in range(counts[lane]):
                found_site[size], found_step[size] = first + lane, steps[lane, index]
                size += 1
    return worth, Switches(found_site[:size], found_step[:size])


@kernel
def worthwhile(terms: Terms, land: Land, years: Ints) -> Switches:
    """The switches in `years` that beat never switching again, even with no congestion."""
    size = 2 * len(years) * len(land.area)
    found_site, found_step = np.empty(size, np.int64), np.empty(size, np.int64)
    for site in range(len(land.area) - 1, -1, -1):
        forest = farm = 0.0
        for year in years[::-1]:
            farming, density = (
                land.productivity[site] * terms.cattle[year],
                land.carbon_density[site],
            )
            clearing = farming - density * terms.felling[year] - terms.clearing_cost[year] + farm
            abandoning = density * terms.regrowth[year] - farming - terms.abandoning_cost[year]
            abandoning, clearing = abandoning + forest, clearing * land.clearable[site]
            for step, worth in ((2 * year + 1, abandoning), (2 * year, clearing)):
                if worth > 0:
                    size -= 1
                    found_site[size], found_step[size] = site, step
            forest, farm = max(forest, clearing), max(farm, abandoning)
    return Switches(found_site[size:], found_step[size:])


@kernel
def _look_back(
    tree: Tree, terms: Terms, tile: Floats, advantage: Floats, forest: Floats, farm: Floats
) -> None:
    """Fills `advantage` with Δ. Leaves forest's worth at the start in forest[0], Δ in farm[0]."""
    forest[:], farm[:] = 0.0, 0.0
    for node in range(len(tree.parent) - 1, -1, -1):
        run = tree.run[node]
        cattle, felling, regrowth = terms.cattle[node], terms.felling[node], terms.regrowth[node]
        clearing_cost, abandoning_cost = terms.clearing_cost[node], terms.abandoning_cost[node]
        # A loop of its own: one that walks backwards through an array is not vectorised.
        for lane in range(tile.shape[1]):
            advantage[node, lane] = farm[run, lane]
        for lane in range(tile.shape[1]):
            after = farm[run, lane]
            farming = tile[0, lane] * cattle + after
            clearing = max(0.0, farming - tile[1, lane] * felling - clearing_cost - tile[2, lane])
            abandoning = max(0.0, tile[1, lane] * regrowth - farming - abandoning_cost)
            forest[run, lane] += clearing
            farm[run, lane] = after + abandoning - clearing
        above = tree.run[max(tree.parent[node], 0)]
        if above != run:
            for lane in range(tile.shape[1]):
                forest[above, lane] += forest[run, lane]
                farm[above, lane] += farm[run, lane]


@kernel
def _look_ahead(
    tree: Tree,
    terms: Terms,
    tile: Floats,
    advantage: Floats,
    forest: Floats,
    farm: Floats,
    margin: float,
    near: np.ndarray,
) -> None:
    """Marks in `near` the switches of small regret: 1 to clear, 2 to abandon.

    `forest` and `farm` hold the regret of being each. It is discounted as it is carried,
    so that a far year, which hardly counts in the objective, is planned as finely as a near one.
    """
    for node in range(len(tree.parent)):
        run, parent = tree.run[node], max(tree.parent[node], 0)
        if tree.run[parent] != run:
            for lane in range(tile.shape[1]):
                forest[run, lane] = forest[tree.run[parent], lane]
                farm[run, lane] = farm[tree.run[parent], lane]
        kept = tree.discount[node] / tree.discount[parent]
        limit = margin * tree.discount[node]
        cattle, felling, regrowth = terms.cattle[node], terms.felling[node], terms.regrowth[node]
        clearing_cost, abandoning_cost = terms.clearing_cost[node], terms.abandoning_cost[node]
        for lane in range(tile.shape[1]):
            as_forest, as_farm = kept * forest[run, lane], kept * farm[run, lane]
            farming = tile[0, lane] * cattle + advantage[node, lane]
            clearing = farming - tile[1, lane] * felling - clearing_cost - tile[2, lane]
            abandoning = tile[1, lane] * regrowth - farming - abandoning_cost
            by_clearing = as_forest + max(0.0, -clearing)
            by_abandoning = as_farm + max(0.0, -abandoning)
            near[node, lane] = (by_clearing <= limit) + 2 * (by_abandoning <= limit)
            forest[run, lane] = min(as_forest + max(0.0, clearing), by_abandoning)
            farm[run, lane] = min(as_farm + max(0.0, abandoning), by_clearing)


@kernel
def _list_steps(near: np.ndarray, steps: np.ndarray, counts: Ints) -> None:
    counts[:] = 0
    words = near.view(np.uint64)  # most marks are zero, so test eight at once
    for node in range(len(near)):
        for word in range(TILE // 8):
            if words[node, word]:
                for lane in range(8 * word, 8 * word + 8):
                    for direction in range(2):
                        steps[lane, counts[lane]] = 2 * node + direction
                        counts[lane] += (near[node, lane] >> direction) & 1


@kernel
def _grown(old: Ints, size: int, room: int) -> Ints:
    new = np.empty(room, np.int64)
    for index in range(size):
        new[index] = old[index]
    return new
