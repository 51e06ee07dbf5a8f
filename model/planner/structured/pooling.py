"""Land pooled into groups of like hectares, each wholly forest or wholly farm."""

from collections.abc import Callable

import numpy as np

from model.arrays import Floats, Ints
from model.planner.structured.pricing import Land

_GAIN_SKEW = 0.65
_KINDS_BY_RATIO, _KINDS_BY_DENSITY = 150, 6


def pooled_by_gain(land: Land, worth: Floats, groups: int) -> Land | None:
    """The land that gains. Groups are finest near zero, where the last hectares switch slowly."""

    def group_of(farmed: int, site: Ints, area: Floats) -> Ints:
        return (_ranks(worth[farmed, site], area) ** _GAIN_SKEW * groups).astype(np.int64)

    return _pooled(land, worth > 0, group_of)


def pooled_by_kind(land: Land) -> Land | None:
    """All the land, in so many groups that it stands in closely for any number of sites."""
    ratio = np.arctan2(land.productivity * land.carbon_density.mean(), land.carbon_density)

    def group_of(farmed: int, site: Ints, area: Floats) -> Ints:
        first = (_ranks(ratio[site], area) * _KINDS_BY_RATIO).astype(np.int64)
        second = (_ranks(land.carbon_density[site], area) * _KINDS_BY_DENSITY).astype(np.int64)
        return first * _KINDS_BY_DENSITY + second

    return _pooled(land, np.ones((2, len(ratio)), bool), group_of)


def _ranks(values: Floats, area: Floats) -> Floats:
    """The share of the area that has lower values."""
    order, ranks = np.argsort(values), np.empty(len(values))
    ranks[order] = (np.cumsum(area[order]) - area[order] / 2) / area.sum()
    return ranks


def _pooled(
    land: Land, wanted: np.ndarray, group_of: Callable[[int, Ints, Floats], Ints]
) -> Land | None:
    parts = []
    for farmed in range(2):
        area = land.area * (land.farmed if farmed else 1 - land.farmed)
        site = np.flatnonzero(wanted[farmed] & (area > 0))
        if not len(site):
            continue
        area = area[site]
        group = 2 * group_of(farmed, site, area) + land.clearable[site]
        total = np.bincount(group, area)
        kept = np.flatnonzero(total)
        means = (
            np.bincount(group, area * values[site])[kept] / total[kept]
            for values in (land.carbon_density, land.productivity)
        )
        parts.append((total[kept], np.full(len(kept), float(farmed)), *means, kept % 2 == 1))
    return Land(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
