"""Figures as Bokeh models, for many visitors.

HoloViews takes some 30 ms to render an element, which would double the wait for a first screen.
So it renders each look once a process; a visitor gets a copy, and after that only values.
"""

from functools import lru_cache
from typing import Any

import holoviews as hv
import numpy as np
import shapely
from bokeh.core.property.vectorization import Field
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import MISSING_RENDERERS
from bokeh.model import Model
from bokeh.models import ColumnDataSource, Plot, Range1d
from bokeh.models.renderers import GlyphRenderer

from reporting.figures import elements
from reporting.figures.marks import Frame, Look, Mark, Scale
from reporting.words import Words

_SIDES = {"x0": "left", "y0": "bottom", "x1": "right", "y1": "top"}
# These lie on a canvas of their own, which is painted without what is under it, and the reverse.
_ABOVE = ("marker", "border", "towns", "place", "place_above")
_ON_MAPS = ("land", "boxes", "shapes", *_ABOVE[1:])
_ANY_SCALE = Scale("", 0, 1)

silence(MISSING_RENDERERS)  # a plot is empty until its result comes


def new_plot(is_map: bool) -> Plot:
    """An empty plot that fills its place. The page writes the title and the legend around it."""
    drawn = _rendered(Look("towns" if is_map else "solid"))
    kept = ["background_fill_color"] if is_map else ["left", "below", "center"]
    return Plot(
        **_copied({name: getattr(drawn, name) for name in kept}, {}),
        x_range=Range1d(),
        y_range=Range1d(),
        title=None,
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        margin=0,
        min_border=0 if is_map else 6,
        min_border_right=0 if is_map else 14,
    )


def new_renderer(look: Look) -> GlyphRenderer:
    drawn: Any = _rendered(look).renderers[0]
    return GlyphRenderer(
        glyph=_copied(drawn.glyph, {}),
        data_source=ColumnDataSource(),
        tags=list(drawn.tags),
        selection_glyph=None,
        nonselection_glyph=None,
        level="overlay" if look.shape in _ABOVE else "glyph",
    )


def columns(mark: Mark) -> dict[str, Any]:
    """A mark's values, as its renderer names them, in as few bytes as will do."""
    values, shape = dict(mark.values), mark.look.shape
    if shape == "area":
        x, y, low = values["x"], values["y"], values["low"]
        known = np.isfinite(y + low)
        values = {
            "x": np.append(x[known], x[known][::-1]),
            "y": np.append(low[known], y[known][::-1]),
        }
    elif shape in ("block", "boxes"):
        values = {_SIDES.get(name, name): column for name, column in values.items()}
    outlines = {} if "geometry" not in values else _outlines(_Shapes(values.pop("geometry")))
    return outlines | {name: _compact(name, column) for name, column in values.items()}


class _Shapes:
    """Geometries that are the same only if they are one object, so that they are a quick key."""

    def __init__(self, items: Any) -> None:
        self.items = items

    def __hash__(self) -> int:
        return id(self.items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shapes) and other.items is self.items


@lru_cache(32)
def _outlines(shapes: _Shapes) -> dict[str, list]:
    """A polygon is a list of parts, each a list of rings. A line's parts are broken by NaN."""

    def nested(shape: Any, axis: int) -> Any:
        parts = shapely.get_parts(shape)
        if shapely.get_dimensions(shape) == 2:
            rings = (map(shapely.get_coordinates, shapely.get_rings(part)) for part in parts)
            return [[ring[:, axis].round(4).tolist() for ring in each] for each in rings]
        lines = [np.append(shapely.get_coordinates(part)[:, axis], np.nan) for part in parts]
        return np.concatenate(lines, dtype=np.float32)

    return {
        name: [nested(shape, axis) for shape in shapes.items]
        for axis, name in enumerate(("xs", "ys"))
    }


def _compact(name: str, column: Any) -> Any:
    column = np.asarray(column)
    if column.dtype.kind in "OU":
        return column.tolist()
    return column.astype(np.float64 if name == "id" else np.float32)


@lru_cache(256)
def _rendered(look: Look) -> Plot:
    frame = Frame(Words(), scale=_ANY_SCALE if look.shape in _ON_MAPS else None)
    return hv.render(elements.overlay([elements.sample(look)], frame, "bokeh"), backend="bokeh")


def _copied(item: Any, copies: dict[str, Model]) -> Any:
    """A deep copy with new ids: a Bokeh model belongs to one visitor's document."""
    if isinstance(item, Model):
        if item.id not in copies:
            own = item.properties_with_values(include_defaults=False)
            copies[item.id] = type(item)(**_copied(own, copies))
        return copies[item.id]
    if isinstance(item, Field):
        return Field(item.field, _copied(item.transform, copies), item.units)
    if isinstance(item, dict):
        return {key: _copied(value, copies) for key, value in item.items()}
    if isinstance(item, list):
        return [_copied(value, copies) for value in item]
    return item
