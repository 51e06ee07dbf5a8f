"""Where the sites are: the base map, their outlines, and the states they lie in.

Coordinates are degrees of longitude and latitude. Results are shared: do not change them.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from model.arrays import Floats
from model.constants import STATES
from model.errors import InputError
from model.messages import Message
from model.paths import DATA_DIR
from model.sites.table import Sites

if TYPE_CHECKING:
    import geopandas
    import pandas as pd

Geometries = NDArray[np.object_]

DEGREES = "EPSG:4326"
BOX_COLUMNS = ("west", "south", "east", "north")
OTHER_STATE = "other"  # land outside the nine states; the bundled grids have none

_BORDER_MARGIN = 0.25  # degrees by which the base map's coast and frontier may be out
_HECTARES_PER_SQUARE_DEGREE = 1.2364e6  # at the equator
_REMEMBERED = 8  # a server meets many visitors' sites, and must let them go


class Lines(NamedTuple):
    """An array of x and one of y for each line or ring."""

    xs: list[Floats]
    ys: list[Floats]


class Place(NamedTuple):
    name: str
    lon: float
    lat: float
    capital: bool = False


@dataclass(frozen=True)
class BaseMap:
    """`countries` and `states` are closed rings, to fill or to stroke; the rest is sea."""

    countries: Lines
    states: Lines
    rivers: Lines
    cities: tuple[Place, ...]
    state_labels: tuple[Place, ...]  # the nine states' codes, each at its centre


@cache
def base_map() -> BaseMap:
    layers = _layers()
    states = state_geometries()
    centres = {code: (states[code].centroid.x, states[code].centroid.y) for code in STATES}
    centres |= {"AC": (-71.7, -9.0), "TO": (-48.2, -11.6)}  # clear of their capitals' names
    return BaseMap(
        countries=_rings(shapely.from_wkt(list(layers["countries"].values()))),
        states=_rings(states.values()),
        rivers=_lines(shapely.get_parts(shapely.from_wkt(layers["rivers"]))),
        cities=tuple(Place(*city) for city in layers["cities"]),
        state_labels=tuple(Place(code, *point) for code, point in centres.items()),
    )


@cache
def state_geometries() -> dict[str, shapely.Geometry]:
    """Each of Brazil's 27 federal units, by its code."""
    return {code: shapely.from_wkt(text) for code, text in _layers()["states"].items()}


def has_geography(sites: Sites) -> bool:
    return sites.shapes is not None or not sites.missing(*BOX_COLUMNS)


def require_geography(sites: Sites, feature: str | None = None) -> None:
    """Raise an InputError that says what `feature` needs, unless the sites have outlines."""
    if not has_geography(sites):
        feature, names = feature or Message("land.map"), sites.missing(*BOX_COLUMNS)
        raise InputError(Message("land.no_outlines", feature=feature, names=names))


@lru_cache(_REMEMBERED)
def site_geometries(sites: Sites) -> Geometries:
    """One shapely polygon or multipolygon a site."""
    require_geography(sites)
    if sites.shapes is not None:
        return shapely.from_wkb(np.array(sites.shapes, dtype=object))
    return shapely.box(*(sites.columns[name] for name in BOX_COLUMNS))


@lru_cache(_REMEMBERED)
def site_frame(sites: Sites) -> "geopandas.GeoDataFrame":
    """The sites' `id` and `geometry`, in their order. Add columns with `assign`, which copies."""
    import geopandas

    return geopandas.GeoDataFrame({"id": sites.ids}, geometry=site_geometries(sites), crs=DEGREES)


@cache
def state_frame() -> "geopandas.GeoDataFrame":
    """The `state` code and `geometry` of each of Brazil's 27 federal units."""
    import geopandas

    codes, shapes = zip(*state_geometries().items(), strict=True)
    return geopandas.GeoDataFrame({"state": codes}, geometry=list(shapes), crs=DEGREES)


def site_hectares(sites: Sites) -> Floats:
    """The area of each outline on a sphere, which is within 1% of the true one."""

    def equal_area(points: Floats) -> Floats:
        return np.column_stack([points[:, 0], np.degrees(np.sin(np.radians(points[:, 1])))])

    flat = shapely.transform(site_geometries(sites), equal_area)
    return shapely.area(flat) * _HECTARES_PER_SQUARE_DEGREE


@lru_cache(_REMEMBERED)
def site_bounds(sites: Sites) -> tuple[float, float, float, float]:
    """West, south, east and north of all the sites together."""
    west, south, east, north = shapely.total_bounds(site_geometries(sites)).tolist()
    return west, south, east, north


@lru_cache(_REMEMBERED)
def biome_outline(sites: Sites) -> Lines:
    """The rings around the union of the sites."""
    # Snapping closes the hairline gaps that rounded corners leave between neighbours.
    snapped = shapely.transform(site_geometries(sites), lambda points: points.round(5))
    with suppress(shapely.errors.GEOSException):  # quick, if neighbours share their corners
        if (union := shapely.coverage_union_all(snapped)).is_valid:
            return _rings([union])
    return _rings([shapely.union_all(site_geometries(sites))])


@lru_cache(_REMEMBERED)
def state_shares(sites: Sites) -> "pd.DataFrame":
    """The share of each site (rows, by id) in each state (columns, by code); rows sum to 1.

    A site's land is taken to lie in the nine states as far as it fits there, so a cell across
    the frontier or the coast counts in full. What does not fit goes in a column OTHER_STATE,
    which is there only when some site needs it.
    """
    import pandas as pd

    require_geography(sites, Message("land.states"))
    geometries = site_geometries(sites)
    states = [state_geometries()[code] for code in STATES]
    overlap = np.column_stack([_overlap(geometries, state) for state in states])

    room = _overlap(geometries, _states_with_margin())
    latitude = np.radians(shapely.get_y(shapely.centroid(geometries)))
    land = sites.land / (_HECTARES_PER_SQUARE_DEGREE * np.cos(latitude))
    needed = np.clip(land, 1e-12, np.maximum(shapely.area(geometries), 1e-12))
    inside = np.where(room >= needed * (1 - 1e-9), 1.0, room / needed)

    offshore = np.flatnonzero((overlap.sum(axis=1) == 0) & (inside > 0))
    distance = shapely.distance(geometries[offshore, None], np.array(states))
    overlap[offshore, distance.argmin(axis=1)] = 1
    shares = overlap * (inside / np.maximum(overlap.sum(axis=1), 1e-300))[:, None]
    table = pd.DataFrame(shares, index=pd.Index(sites.ids, name="id"), columns=list(STATES))
    if (inside < 1).any():
        table[OTHER_STATE] = 1 - inside
    return table


@lru_cache(_REMEMBERED)
def main_state(sites: Sites) -> NDArray[np.str_]:
    """The code of the state that holds most of each site, or OTHER_STATE."""
    shares = state_shares(sites)
    return np.array(list(shares.columns))[shares.to_numpy().argmax(axis=1)]


@cache
def _layers() -> dict:
    return json.loads((DATA_DIR / "basemap" / "basemap.json").read_text("utf-8"))


@cache
def _states_with_margin() -> shapely.Geometry:
    """The nine states, widened out to sea and abroad but not into the rest of Brazil."""
    states = state_geometries()
    nine = shapely.union_all([states[code] for code in STATES])
    rest = shapely.union_all([shape for code, shape in states.items() if code not in STATES])
    return nine.buffer(_BORDER_MARGIN, quad_segs=2) - rest


def _overlap(geometries: Geometries, region: shapely.Geometry) -> Floats:
    """Each geometry's area inside `region`. Only those on its border are clipped."""
    tree = shapely.STRtree(geometries)  # its queries are safe across threads; `prepare` is not
    within = tree.query(region, "contains_properly")
    crossing = np.setdiff1d(tree.query(region, "intersects"), within)
    area = np.zeros(len(geometries))
    area[within] = shapely.area(geometries[within])
    area[crossing] = shapely.area(shapely.intersection(geometries[crossing], region))
    return area


def _rings(areas: Iterable[shapely.Geometry]) -> Lines:
    return _lines(shapely.get_rings(shapely.get_parts(list(areas))))


def _lines(geometries: Geometries) -> Lines:
    x, y = shapely.get_coordinates(geometries).T.copy()
    ends = np.cumsum(shapely.get_num_coordinates(geometries)).tolist()
    spans = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
    return Lines([x[span] for span in spans], [y[span] for span in spans])
