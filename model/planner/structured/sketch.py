"""A first guess at the congestion prices, from a small version of the problem.

Land is pooled into a few dozen groups by what it stands to gain, and may switch only in a few
dozen years. A tree is sketched one price history at a time, as if each were foreseen.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.problem import years_in_line
from model.planner.structured.accounting import master_for
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pooling import pooled_by_gain
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches

# Periods lengthen away from both ends: the horizon sets off a last wave of abandonment.
_GROWTH_FROM_START, _GROWTH_FROM_END = 0.15, 0.2
_JUMP, _MAX_JUMPS = 0.1, 3  # a jump is this share of the highest price
_EARLIER_SHARE = 0.6  # land that gains at this share of the earlier prices may move
_MAX_ITERATIONS = 80
_SOFTNESS = 0.03  # as a share of the mean gain


class Detail(NamedTuple):
    groups: int  # of forest, and of farmland
    gap: float  # where the small problem is left, as a share of the whole gain


ROUGH, FINE = Detail(22, 1e-2), Detail(100, 1e-4)


def sketch(
    market: Market, land: Land, detail: Detail = ROUGH, earlier: Floats | None = None
) -> Floats:
    """Congestion in current US$/ha, 2 × nodes. An `earlier` guess at it tells which land moves."""
    tree, problem = market.tree, market.problem
    earlier = np.zeros((2, problem.node_count)) if earlier is None else earlier
    if not tree.run[-1]:
        return _sketch_path(market, land, detail, earlier)
    total, weight = np.zeros((2, problem.node_count)), np.zeros(problem.node_count)
    nodes = np.arange(problem.node_count)
    for leaf in np.flatnonzero(tree.subtree_end == nodes + 1):
        path = np.flatnonzero((nodes <= leaf) & (tree.subtree_end > leaf))
        # Once a history is known, it is discounted throughout as it is at its end.
        last_step = tree.discount[leaf] / tree.discount[tree.parent[leaf]]
        history = problem.at_nodes(
            path, parent=years_in_line(len(path)), discount=last_step ** np.arange(len(path))
        )
        foreseen = _sketch_path(Market(history), land, detail, earlier[:, path])
        total[:, path] += tree.discount[leaf] * foreseen
        weight[path] += tree.discount[leaf]
    return total / weight


def _sketch_path(market: Market, land: Land, detail: Detail, earlier: Floats) -> Floats:
    count = len(market.discount)
    prices = market.prices_from(_EARLIER_SHARE * earlier)
    worth, _ = market.survey(land, prices, -1.0, NO_SWITCHES)
    groups = pooled_by_gain(land, worth, detail.groups)
    if groups is None:
        return earlier
    edges = _periods(market)
    years, spans = (edges[:-1] + edges[1:] - 1) // 2, np.diff(edges)
    master = _small_master(market, land, groups, years, spans)
    if not len(master):
        return earlier

    gain = market.bound(land, prices, worth) - market.surplus(prices)
    prices = market.admissible(prices, land)
    # A quota's price may have to climb all the way to the best land's gain.
    softness = worth.max() if market.has_quota else _SOFTNESS * gain / groups.area.sum()
    point = InteriorPoint(master, prices, softness)
    point.converge(detail.gap * gain, _MAX_ITERATIONS)
    congestion = np.maximum(market.congestion(master.all_prices(point.prices)), 0)
    return np.array([np.interp(np.arange(count), years, each[years]) for each in congestion])


def _small_master(market: Market, land: Land, groups: Land, years: Ints, spans: Ints) -> Master:
    """Each of `years` stands for a period of `spans` years, and supplies as much as they all."""
    size, switches = len(groups.area), market.switches_in(groups, years)
    churned = years[market.best_churn(land)[years] > 0]
    if len(churned):  # the densest site joins the groups for its churn alone
        densest = np.argmax(land.carbon_density * land.clearable)
        groups = Land(*(np.append(a, b[densest]) for a, b in zip(groups, land, strict=True)))
    churn = Switches(np.full(len(churned), size), churned)
    master = master_for(market, groups, switches, churn)
    span = spans[np.searchsorted(years, master.rows % len(market.discount))]
    master.slope, master.offset = master.slope * span, master.offset * span
    master.area[master.rays] *= spans[np.searchsorted(years, master.node[master.rays])]
    return master


def _periods(market: Market) -> Ints:
    """Their edges. They start short again on both sides of a jump in the price or the cap."""
    emission_price = market.problem.emission_price
    change = np.abs(np.diff(emission_price)) / (emission_price.max() or 1.0)
    change += market.cap[1:] != market.cap[:-1]
    largest = np.argsort(-change, kind="stable")[:_MAX_JUMPS]
    edges = [0]
    for end in (*sorted(largest[change[largest] > _JUMP] + 1), len(emission_price)):
        start = edges[-1]
        while (year := edges[-1]) < end:
            longer = min(_GROWTH_FROM_START * (year - start), _GROWTH_FROM_END * (end - year))
            edges.append(min(year + 1 + int(longer), end))
    return np.array(edges)
