"""Whether a user's sites are plausible, against their own outlines and the bundled grid.

Each threshold lies between what honest data shows and the smallest slip of unit that it is for.
Sites away from the Amazon are held only to what is possible anywhere.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from model.arrays import Flags, Floats, Ints
from model.parameters import PARAMETERS
from model.sites.bundled import bundled_sites
from model.sites.geography import BOX_COLUMNS, has_geography, site_geometries, site_hectares
from model.sites.reading.findings import Findings, a_few, said
from model.sites.table import REGRESSOR_COLUMNS, Sites

_OVERFULL = 1.25  # simplified outlines may be somewhat smaller than their land
_NEARLY_EMPTY = 0.0125  # km² read as hectares fill a hundredth of an outline at most
_SLIP = 30  # no honest total is this far from its neighbour's; km² against ha is 100
_ALL_FORESTS = 4.1e9  # ha, the world's
_FEWEST_OBSERVATIONS = 30  # below this, γ's regression rests on the bundled ones
# For γ and θ: the most that any site has, the range of a median anywhere, and the range of its
# ratio to the bundled values at the same places. Carbon read as CO2e gives 0.27.
_LEVELS = {
    "gamma_fit": (4000, (30, 2500), (0.4, 2.5)),
    "theta_fit": (100, (0.005, 12), (0.1, 8)),
}


def with_standard_positions(sites: Sites, findings: Findings) -> Sites:
    """`lat` and `lon` on the bundled grid's scale, where they were given in degrees."""
    if sites.missing("lat", "lon") or "gamma_fit_x" in sites.attachments:
        return sites
    lon, lat = sites.columns["lon"], sites.columns["lat"]
    if has_geography(sites):
        west, south, east, north = shapely.bounds(site_geometries(sites)).T
    else:
        west, south, east, north = -82, -35, -34, 13  # tropical South America
    if not ((west <= lon) & (lon <= east) & (south <= lat) & (lat <= north)).all():
        return sites
    scaled: dict[str, np.ndarray] = {
        name: np.polyval(line, sites.columns[name]) for name, line in _scales().items()
    }
    findings.understood.append(said("standardised", file=sites.name))
    return replace(sites, columns={**sites.columns, **scaled})


def site_doubts(sites: Sites) -> list[str]:
    """Each says what looks wrong, and what to do about it."""
    like, rows = _bundled_alike(sites)
    places = list(_places(sites, rows >= 0))
    # Outlines in the wrong place would also seem to have the wrong area and regressors.
    areas = list(_outlines(sites)) if has_geography(sites) and not places else []
    areas = areas or list(_areas_alone(sites, like, rows))
    return [
        *places,
        *areas,
        *_between_areas(sites),
        *_shares_of_land(sites, like, rows),
        *_levels(sites, like, rows),
        *([] if places else _regressors(sites)),
        *_clearing(sites),
    ]


@cache
def _scales() -> dict[str, Floats]:
    """The lines from degrees to the fine grid's standardised `lon` and `lat`."""
    fine = bundled_sites(1043)
    degrees = zip(("lon", "lat"), _centres(fine).T, strict=True)
    return {name: np.polyfit(values, fine.columns[name], 1) for name, values in degrees}


def _centres(sites: Sites) -> Floats:
    return shapely.get_coordinates(shapely.centroid(site_geometries(sites)))


def _cells_under(points: Floats) -> Ints:
    """The fine grid's row at each point, or −1."""
    tree = shapely.STRtree(site_geometries(bundled_sites(1043)))
    which, cells = tree.query(shapely.points(points), "intersects")
    rows = np.full(len(points), -1)
    rows[which] = cells
    return rows


def _bundled_alike(sites: Sites) -> tuple[Sites, Ints]:
    """A bundled grid, and its row for each site or −1: by place, or for a copy of it by id."""
    if has_geography(sites):
        return bundled_sites(1043), _cells_under(_centres(sites))
    for grid in map(bundled_sites, PARAMETERS["sites"].choices):
        rows = np.searchsorted(grid.ids, sites.ids).clip(max=len(grid) - 1)
        has_its_ids = len(sites) >= 10 and np.array_equal(grid.ids[rows], sites.ids)
        if has_its_ids and _correlation(sites.land, grid.land[rows]) > 0.999:
            return grid, rows
    return bundled_sites(1043), np.full(len(sites), -1)


def _places(sites: Sites, in_amazon: Flags) -> Iterator[str]:
    if not has_geography(sites):
        return
    centres = _centres(sites)
    if not in_amazon.any():
        if (_cells_under(centres[:, ::-1]) >= 0).mean() > 0.5:
            yield said("doubt.swapped", file=sites.name)
        # East of Africa the mirror image of the Amazon is open sea.
        elif (_cells_under(-abs(centres)) >= 0).mean() > 0.5 and _is_mirrored_at_sea(centres):
            yield said("doubt.signs", file=sites.name)
    if sites.shapes is not None and not sites.missing(*BOX_COLUMNS):
        boxes = shapely.box(*(sites.columns[name] for name in BOX_COLUMNS))
        if (apart := ~shapely.intersects(boxes, site_geometries(sites))).any():
            yield said("doubt.misjoined", file=sites.name, **_which(sites, apart))


def _is_mirrored_at_sea(centres: Floats) -> bool:
    return bool(centres[:, 0].min() > 40 and centres[:, 0].max() > 52 and centres[:, 1].max() < 17)


def _outlines(sites: Sites) -> Iterator[str]:
    filled = sites.land / site_hectares(sites)
    if (overfull := filled > _OVERFULL).any():
        times = float(np.median(filled[overfull]))
        yield said("doubt.overfull", file=sites.name, times=times, **_which(sites, overfull))
    elif np.quantile(filled[filled > 0], 0.9) < _NEARLY_EMPTY:
        percent = 100 * sites.land.sum() / site_hectares(sites).sum()
        yield said("doubt.nearly_empty", file=sites.name, percent=percent)


def _areas_alone(sites: Sites, like: Sites, rows: Ints) -> Iterator[str]:
    total = sites.land.sum()
    if not has_geography(sites) and (rows >= 0).all() and _is_slip(total, like.land[rows].sum()):
        times = total / like.land[rows].sum()
        yield said("doubt.unlike_grid", file=sites.name, name="zbar_2017", times=times)
    elif total > _ALL_FORESTS:
        yield said("doubt.vast", file=sites.name, total=total)


def _between_areas(sites: Sites) -> Iterator[str]:
    """One column in another unit than the rest."""
    pairs = [("zbar_1995", "zbar_2017"), ("area_amazon_biome", "zbar_2017")]
    for name, other in (*pairs, ("z_2008", "z_2017"), ("z_1995", "z_2008")):
        if sites.missing(name, other):
            continue
        values, others = sites.columns[name], sites.columns[other]
        both = (values > 0) & (others > 0)
        # A few hectares can honestly grow a hundredfold, and so can a single site.
        enough = both.sum() >= 3 and max(values.sum(), others.sum()) > 0.01 * sites.land.sum()
        if enough and _is_slip(np.median(values[both] / others[both]), 1):
            times = values.sum() / others.sum()
            yield said("doubt.unlike", file=sites.name, name=name, other=other, times=times)
            return
    if "z_2008" in sites.columns:
        most = np.maximum(sites.land, sites.columns.get("zbar_1995", 0))
        if (over := sites.columns["z_2008"] > 1.5 * most).any():
            yield said("doubt.above_land", file=sites.name, name="z_2008", **_which(sites, over))


def _shares_of_land(sites: Sites, like: Sites, rows: Ints) -> Iterator[str]:
    """Farmland and clearing, against what the bundled grid has in the same places."""
    if 0 < sites.farmland.max() <= 1 and np.median(sites.land) > 1000 and len(sites) > 1:
        yield said("doubt.fractions", file=sites.name)
        return
    land, there = sites.land[rows >= 0], rows[rows >= 0]
    cleared = [name for name in like.columns if name.startswith("cleared_")]
    for names, least in ((["z_2017"], 0.03), (cleared, 0.003)):
        if (names := [name for name in names if name in sites.columns]) and len(there) >= 3:
            own = sum(sites.columns[name][rows >= 0].sum() for name in names)
            expected = sum(land @ (like.columns[name] / like.land)[there] for name in names)
            if expected > least * land.sum() and 0 < own < expected / _SLIP:
                name = names[0] if len(names) == 1 else "cleared_…"
                yield said("doubt.unlike_grid", file=sites.name, name=name, times=own / expected)


def _levels(sites: Sites, like: Sites, rows: Ints) -> Iterator[str]:
    for name, (most, (low, high), (least_ratio, most_ratio)) in _LEVELS.items():
        values, bundled = sites.columns[name], like.columns[name]
        used = (values > 0) if values.any() else np.ones(len(sites), bool)
        median, placed = float(np.median(values[used])), used & (rows >= 0)
        if not has_geography(sites) and name == "gamma_fit":
            low = bundled_sites(1043).carbon_density.min()
        usual, is_plausible = float(np.median(bundled)), low <= median <= high
        if 2 * placed.sum() > used.sum():
            usual = float(np.median(bundled[rows[placed]]))
            ratio = np.median(values[placed] / bundled[rows[placed]])
            # A lone site may differ from its cell, so long as the grid has others like it.
            is_like_some = placed.sum() < 10 and bundled.min() <= median <= bundled.max()
            is_plausible = bool(least_ratio <= ratio <= most_ratio or is_like_some)
        if not is_plausible:
            yield said(f"doubt.{name}", file=sites.name, median=median, usual=usual)
        elif (extreme := values > most).any():
            yield said(
                "doubt.extreme", file=sites.name, name=name, most=most, **_which(sites, extreme)
            )
        elif name == "gamma_fit" and "log_co2e_ha_2017" in sites.columns:
            observed = float(np.nanmedian(sites.columns["log_co2e_ha_2017"]))
            if len(sites) >= 10 and abs(observed - np.log(median)) > 1:
                yield said("doubt.log", file=sites.name, observed=observed, log=np.log(median))


def _regressors(sites: Sites) -> Iterator[str]:
    """They must be on the bundled scale wherever the bundled observations are used with them."""
    observed = np.isfinite(sites.columns.get("log_co2e_ha_2017", np.empty(0))).sum()
    if observed >= _FEWEST_OBSERVATIONS or "gamma_fit_x" in sites.attachments:
        return
    unscaled = []
    for name in [name for name in REGRESSOR_COLUMNS if name in sites.columns]:
        bundled = np.concatenate([bundled_sites(grid).columns[name] for grid in (78, 1043)])
        low, middle, high = np.quantile(sites.columns[name], [0, 0.5, 1])
        is_outside = not bundled.min() - 0.5 <= middle <= bundled.max() + 0.5
        if is_outside or max(-low, high) > 10:
            unscaled.append(name)
    if not unscaled and has_geography(sites) and len(sites) >= 10:
        for name, degrees in zip(("lon", "lat"), _centres(sites).T, strict=True):
            if name in sites.columns and _correlation(sites.columns[name], degrees) < 0.5:
                unscaled += [name] * bool(np.ptp(degrees) > 5)
    if unscaled:
        yield said("doubt.regressors", file=sites.name, names=unscaled)


def _clearing(sites: Sites) -> Iterator[str]:
    cleared = np.array([v for name, v in sites.columns.items() if name.startswith("cleared_")])
    if not cleared.size:
        return
    steps = np.diff(cleared, axis=0)
    if len(cleared) >= 4 and (steps >= 0).all() and (steps > 0).all(axis=0).sum() >= 10:
        yield said("doubt.cumulative", file=sites.name)
    elif (over := cleared.sum(axis=0) > 1.01 * (sites.land - sites.farmland) + 1).any():
        yield said("doubt.overcleared", file=sites.name, **_which(sites, over))


def _is_slip(one: float, other: float) -> bool:
    return not other / _SLIP < one < other * _SLIP


def _correlation(one: Floats, other: Floats) -> float:
    """NaN, which fails every comparison, if either never varies."""
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) and np.ptp(other) else np.nan


def _which(sites: Sites, chosen: Flags) -> dict[str, object]:
    names = np.array(sites.labels or sites.ids)[chosen].tolist()
    return {"count": len(names), "ids": a_few(names, 3)}
