"""Marks as HoloViews and GeoViews elements."""

import sys
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from types import ModuleType

import geoviews as gv
import holoviews as hv
import numpy as np
import shapely
from cartopy.crs import PlateCarree

from reporting.figures.marks import Frame, Look, Mark

BACKENDS = {"bokeh": "bokeh", "matplotlib": "mpl"}
# Degrees are drawn as they are, so no point of the geometry has to be moved.
PROJECTION = PlateCarree()

_DEGREES = {"x": "Longitude", "y": "Latitude"}
_XY, _CORNERS = ["x", "y"], ["x0", "y0", "x1", "y1"]
# For each shape: its element, key dimensions and value dimensions.
_ELEMENTS = {
    **dict.fromkeys(("solid", "dashed", "dotted"), (hv.Curve, ["x"], ["y"])),
    **dict.fromkeys(("dots", "rings"), (hv.Scatter, ["x"], ["y"])),
    **dict.fromkeys(("text_above", "text_left", "text_right"), (hv.Labels, _XY, ["text"])),
    "area": (hv.Area, ["x"], ["y", "low"]),
    "block": (hv.Rectangles, _CORNERS, ["value", "category"]),
    "level": (hv.HSpans, ["y0", "y1"], []),
    "period": (hv.VSpans, ["x0", "x1"], []),
    "marker": (hv.VLines, ["x"], []),
    "land": (gv.Polygons, _XY, []),
    "border": (gv.Path, _XY, []),
    "boxes": (gv.Rectangles, _CORNERS, ["value", "id", "place"]),
    "shapes": (gv.Polygons, _XY, ["value", "id", "place"]),
    "towns": (gv.Points, _XY, []),
    **dict.fromkeys(("place", "place_above"), (gv.Labels, _XY, ["text"])),
}
# HoloViews numbers each set of options from one counter, which threads would share.
_numbering = threading.RLock()


def overlay(marks: Sequence[Mark], frame: Frame, *backends: str) -> hv.Overlay:
    """The elements of `marks` in their frame, with options for each of `backends`."""
    styles = {backend: _style(backend) for backend in backends}
    marks = marks or [Mark(Look("solid"), {"x": [], "y": []})]
    # Figures set side by side share an axis only if it has the same label.
    labels = {
        "x": frame.x.label or ("Year" if frame.x.is_years else f"{frame.title}, x"),
        "y": frame.y.label or frame.title,
    }
    elements = [_element(mark, _DEGREES if frame.scale else labels) for mark in marks]
    with _numbering:
        for backend, style in styles.items():
            for element, mark in zip(elements, marks, strict=True):
                placed = {"projection": PROJECTION} if frame.scale else {}
                options = style.mark_options(mark, frame) | placed
                element.opts(**options, show_legend=bool(mark.label), backend=backend)
        whole = hv.Overlay(elements)
        for backend, style in styles.items():
            whole.opts(**style.frame_options(frame), backend=backend)
    return whole


def for_notebook(marks: Sequence[Mark], frame: Frame) -> hv.Overlay:
    whole = overlay(marks, frame, *BACKENDS)
    _prepare_notebook()
    return whole


def sample(look: Look) -> Mark:
    """A mark with this look, and values that mean nothing."""
    kind, keys, others = _ELEMENTS[look.shape]
    if issubclass(kind, hv.Path):
        square = shapely.box(0, 0, 1, 1)
        shape = square if kind is gv.Polygons else shapely.LineString(square.exterior)
        return Mark(look, {"geometry": [shape]} | {name: np.zeros(1) for name in others})
    return Mark(look, {name: np.arange(2.0) + at for at, name in enumerate(keys + others)})


def _element(mark: Mark, labels: Mapping[str, str]) -> hv.Element:
    kind, *names = _ELEMENTS[mark.look.shape]
    keys, others = ([(name, labels.get(name) or name) for name in each] for each in names)
    values = mark.values
    if "geometry" not in values:
        columns = {name: np.asarray(column) for name, column in values.items()}
        return kind(columns, keys, others, label=mark.label)
    rows = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    return kind(rows, keys, others, label=mark.label)


@cache
def _style(backend: str) -> ModuleType:
    """Load a backend, and leave the one that the user chose in force: by default, Bokeh."""
    if backend != "bokeh" and not hv.Store.renderers:
        _style("bokeh")
    chosen = hv.Store.current_backend if hv.Store.renderers else backend
    for library in ("holoviews", "geoviews"):
        import_module(f"{library}.plotting.{BACKENDS[backend]}")
    hv.Store.set_current_backend(chosen)
    return import_module(f"{__package__}.{backend}_style")


@cache
def _prepare_notebook() -> None:
    """Without its extension, a notebook shows a HoloViews object as text."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if hasattr(shell, "kernel"):
        hv.extension(hv.Store.current_backend, inline=True, logo=False)
