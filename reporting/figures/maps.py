"""The map: one value a site, on a fixed scale, over states, rivers and cities."""

from dataclasses import KW_ONLY, dataclass
from functools import cache, lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from model.arrays import Floats
from model.constants import STATES
from model.sites import geography
from model.sites.table import Sites
from reporting.figures import palette
from reporting.figures.figure import Figure
from reporting.figures.marks import Axis, Frame, Look, Mark, Scale

_MARGIN = 0.6  # degrees


@dataclass(frozen=True, eq=False)
class Map(Figure):
    """`values` has one for each of `sites`; the site whose id is `selected` is outlined."""

    sites: Sites
    values: ArrayLike
    scale: Scale
    _: KW_ONLY
    selected: int | None = None

    def marks(self) -> list[Mark]:
        land, *landmarks = _base_map()
        cells, outline = _placed(self.sites)
        cells = cells._replace(values={**cells.values, "value": np.asarray(self.values, float)})
        return [land, cells, outline, *landmarks, *_highlight(self.sites, self.selected)]

    def frame(self) -> Frame:
        west, south, east, north = geography.site_bounds(self.sites)
        x, y = Axis((west - _MARGIN, east + _MARGIN)), Axis((south - _MARGIN, north + _MARGIN))
        return Frame(self.words, x, y, self.title, self.scale.digits, self.scale)


@lru_cache(8)
def _placed(sites: Sites) -> tuple[Mark, Mark]:
    """The sites and the line around them. A grid's boxes are far quicker to draw than polygons."""
    geography.require_geography(sites)
    places = [STATES.get(code, "") for code in geography.main_state(sites)]
    if sites.place_names:
        places = [name or state for name, state in zip(sites.place_names, places, strict=True)]
    named = {"id": sites.ids, "place": places}
    if sites.shapes is None:
        sides = (sites.columns[side] for side in geography.BOX_COLUMNS)
        cells = Mark(Look("boxes"), dict(zip(("x0", "y0", "x1", "y1"), sides, strict=True)) | named)
    else:
        cells = Mark(Look("shapes"), {"geometry": geography.site_geometries(sites)} | named)
    return cells, _lines(geography.biome_outline(sites), "#3f6b52", 1)


@lru_cache(16)
def _highlight(sites: Sites, site: int | None) -> list[Mark]:
    chosen = geography.site_geometries(sites)[sites.ids == site]
    return [Mark(Look("border", "#0b62d6", 2.5), {"geometry": [each.boundary]}) for each in chosen]


@cache
def _base_map() -> list[Mark]:
    base = geography.base_map()
    countries = [shapely.Polygon(ring) for ring in _points(base.countries)]
    capitals = _places([city for city in base.cities if city.capital])
    # The easternmost name would run off the map.
    named = capitals | {"x": np.minimum(capitals["x"], -44.9)}
    return [
        Mark(Look("land", "#f1f2ef", 0.8), {"geometry": countries}),
        _lines(base.rivers, "#4f94c48c", 0.8),
        _lines(base.states, "#4a524e73", 0.7),
        Mark(Look("towns", palette.INK, 4.5), {"x": capitals["x"], "y": capitals["y"]}),
        Mark(Look("place_above", palette.INK, 10), named),
        Mark(Look("place", palette.MUTED, 10), _places(list(base.state_labels))),
    ]


def _places(places: list[geography.Place]) -> dict:
    names, x, y, _ = zip(*places, strict=True)
    return {"x": np.array(x), "y": np.array(y), "text": list(names)}


def _lines(lines: geography.Lines, colour: str, width: float) -> Mark:
    return Mark(
        Look("border", colour, width), {"geometry": [shapely.MultiLineString(_points(lines))]}
    )


def _points(lines: geography.Lines) -> list[Floats]:
    return [np.column_stack(pair) for pair in zip(*lines, strict=True)]
