"""The map as a Matplotlib drawing."""

from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from model.analysis.places.layers import NO_VALUE_COLOUR, Layer, layer_values
from model.arrays import Floats
from model.sites import geography
from reporting.files import canvas
from reporting.study import Case
from reporting.words import Words

_SEA, _LAND, _RIVER, _BORDER = "#e3edf2", "#f1f1ee", "#6fa3c4", "#5d6663"
_MARGIN = 0.6  # degrees
COLOUR_COUNT = 127


class DrawnMap(NamedTuple):
    cells: PathCollection
    above: list[Artist]  # what lies over the cells, in order


def map_title(layer: Layer, year: int, words: Words) -> str:
    label = words(f"layer.{layer.name}")
    return f"{label}, {year}" if layer.by_year else label


def draw_map(axes: Axes, case: Case, layer: Layer, year: int, title: str) -> DrawnMap:
    sites, base = case.run.sites, geography.base_map()
    geography.require_geography(sites)
    canvas.style(axes, title)
    west, south, east, north = geography.site_bounds(sites)
    axes.set(xlim=(west - _MARGIN, east + _MARGIN), ylim=(south - _MARGIN, north + _MARGIN))
    axes.set(aspect=1, facecolor=_SEA, xticks=[], yticks=[])

    colours = ListedColormap(layer.palette(COLOUR_COUNT)).with_extremes(bad=NO_VALUE_COLOUR)
    cells = PathCollection(
        [_outline(points) for points in _points(geography.site_outlines(sites))],
        array=layer_values(case.run, layer.name, year, case.usual),
        cmap=colours,
        norm=Normalize(layer.low, layer.high),
        edgecolors="face",  # leaves no seam between neighbours
        linewidths=0.2,
    )
    land = PolyCollection(_points(base.countries), facecolors=_LAND, edgecolors="#c9cdca", lw=0.4)
    lines = [
        LineCollection(_points(base.rivers), colors=_RIVER, linewidths=0.4),
        LineCollection(_points(base.states), colors=_BORDER, linewidths=0.4),
        LineCollection(_points(geography.biome_outline(sites)), colors=canvas.INK, linewidths=0.5),
    ]
    for collection in (land, cells, *lines):
        axes.add_collection(collection, autolim=False)
    halo = [withStroke(linewidth=1.6, foreground="white")]
    labels = [
        axes.text(lon, lat, code, size=7, ha="center", path_effects=halo, clip_on=True)
        for code, lon, lat, _ in base.state_labels
    ]
    for label in labels:
        label.set_in_layout(False)
    return DrawnMap(cells, [*lines, *labels])


def add_colour_bar(axes: list[Axes], drawn: DrawnMap, layer: Layer, words: Words) -> None:
    bar = axes[0].figure.colorbar(
        drawn.cells, ax=axes, location="bottom", shrink=0.6, aspect=36, pad=0.02
    )
    ticks = np.linspace(layer.low, layer.high, 5).tolist()
    if layer.is_year:
        labels = [f"{tick:.0f}" for tick in ticks]
        labels[-1] = words("map.or_later", year=labels[-1])
    else:
        labels = [words.short(tick, 10) for tick in ticks]
    bar.set_ticks(ticks, labels=labels)
    unit = words("map.never") if layer.is_year else words.unit(layer.unit)
    bar.set_label(unit, size=8.5, color=canvas.MUTED)
    bar.ax.tick_params(labelsize=8, length=2, colors=canvas.MUTED)
    bar.ax.spines[:].set_visible(False)


def _points(lines: geography.Lines) -> list[Floats]:
    return [np.column_stack(pair) for pair in zip(lines.xs, lines.ys, strict=True)]


def _outline(points: Floats) -> Path:
    """NaN separates a site's parts."""
    gaps = np.isnan(points[:, 0])
    codes = np.where(np.append(True, gaps[:-1]), Path.MOVETO, Path.LINETO)
    return Path(points[~gaps], codes[~gaps])
