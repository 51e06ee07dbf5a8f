"""A first guess at the congestion prices, from a small version of the problem.

Land is pooled into a few dozen groups by what it stands to gain, and may switch only in a few
dozen years. A tree is sketched one price history at a time, as if each were foreseen.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.problem import years_in_line
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches

_GROUP_SKEW = 0.65
# Periods lengthen away from both ends: the horizon sets off a last wave of abandonment.
_GROWTH_FROM_START, _GROWTH_FROM_END = 0.15, 0.2
_SOFTNESS = 0.03  # as a share of the mean gain


class Detail(NamedTuple):
    groups: int  # of forest, and of farmland
    gap: float  # where the small problem is left, as a share of the whole gain


ROUGH, FINE = Detail(22, 3e-3), Detail(100, 1e-4)


def sketch(market: Market, land: Land, detail: Detail = ROUGH) -> Floats:
    """Congestion in current US$/ha, 2 × nodes."""
    tree, problem = market.tree, market.problem
    if not tree.run[-1]:
        return _sketch_path(market, land, detail)
    total, weight = np.zeros((2, problem.node_count)), np.zeros(problem.node_count)
    nodes = np.arange(problem.node_count)
    for leaf in np.flatnonzero(tree.subtree_end == nodes + 1):
        path = np.flatnonzero((nodes <= leaf) & (tree.subtree_end > leaf))
        # Once a history is known, it is discounted throughout as it is at its end.
        last_step = tree.discount[leaf] / tree.discount[tree.parent[leaf]]
        history = problem.replace(
            parent=years_in_line(len(path)),
            discount=last_step ** np.arange(len(path)),
            emission_price=problem.emission_price[path],
            cattle_price=problem.cattle_price[path],
        )
        total[:, path] += tree.discount[leaf] * _sketch_path(Market(history), land, detail)
        weight[path] += tree.discount[leaf]
    return total / weight


def _sketch_path(market: Market, land: Land, detail: Detail) -> Floats:
    count = len(market.discount)
    no_prices = np.zeros(len(market.slope))
    worth, _ = market.survey(land, no_prices, -1.0, NO_SWITCHES)
    groups = _pooled(land, worth, detail.groups)
    if groups is None:
        return np.zeros((2, count))
    edges = _periods(count)
    years = (edges[:-1] + edges[1:] - 1) // 2
    steps = np.column_stack([2 * years, 2 * years + 1]).ravel()
    size = len(groups.area)
    site, step = np.arange(size).repeat(len(steps)), np.tile(steps, size)
    allowed = groups.clearable[site] | (step & 1 == 1)
    master = Master(market, groups, Switches(site[allowed], step[allowed]), NO_SWITCHES)
    if not len(master):
        return np.zeros((2, count))
    span = np.diff(edges)[np.searchsorted(years, master.rows % count)]
    master.slope, master.offset = master.slope * span, master.offset * span
    slack = master.step >= 3 * count
    master.area[slack] *= np.diff(edges)[np.searchsorted(years, master.node[slack])]

    gain = market.bound(land, no_prices, worth)
    point = InteriorPoint(master, no_prices, _SOFTNESS * gain / groups.area.sum())
    point.converge(detail.gap * gain, 25)
    congestion = np.maximum(market.congestion(master.all_prices(point.prices)), 0)
    return np.array([np.interp(np.arange(count), years, each[years]) for each in congestion])


def _periods(count: int) -> Ints:
    edges = [0]
    while edges[-1] < count:
        edges.append(
            min(
                edges[-1]
                + 1
                + int(min(_GROWTH_FROM_START * edges[-1], _GROWTH_FROM_END * (count - edges[-1]))),
                count,
            )
        )
    return np.array(edges)


def _pooled(land: Land, worth: Floats, groups: int) -> Land | None:
    """Groups are finest near a gain of zero, where the last hectares switch slowly."""
    parts = []
    for farmed, gain in enumerate(worth):
        area = land.area * (land.farmed if farmed else 1 - land.farmed)
        site = np.flatnonzero((gain > 0) & (area > 0))
        if not len(site):
            continue
        site = site[np.argsort(gain[site])]
        area = area[site]
        reached = np.cumsum(area)
        rank = (((reached - area / 2) / reached[-1]) ** _GROUP_SKEW * groups).astype(np.int64)
        group = 2 * rank + land.clearable[site]
        total = np.bincount(group, area)
        kept = np.flatnonzero(total)
        means = (
            np.bincount(group, area * values[site])[kept] / total[kept]
            for values in (land.carbon_density, land.productivity)
        )
        parts.append((total[kept], np.full(len(kept), float(farmed)), *means, kept % 2 == 1))
    return Land(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
