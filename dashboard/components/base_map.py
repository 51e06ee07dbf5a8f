"""What lies under and over the sites on a map."""

from functools import cache
from typing import Any

import numpy as np
from bokeh.core.property.vectorization import value
from bokeh.models import ColumnDataSource, MultiLine, Scatter, Text
from bokeh.models.glyphs import Patches
from bokeh.plotting import figure

from dashboard.components import palette
from dashboard.components.figures import FONT
from model.sites.geography import Lines, base_map

SEA = "#e3edf3"
_ABOVE = "overlay"  # a canvas of its own, which is not painted again when the sites' colours change


def one_line(lines: Lines) -> dict[str, list[np.ndarray]]:
    """Many lines as one row, broken by NaN: two arrays to send, and one item to index."""
    if not lines.xs:
        return {"xs": [], "ys": []}
    gap = np.array([np.nan])
    return {
        name: [np.concatenate([part for line in axis for part in (gap, line)][1:], dtype="f4")]
        for name, axis in lines._asdict().items()
    }


def draw_land(plot: figure) -> None:
    land = Patches(xs="xs", ys="ys", fill_color="#f1f2ef", line_color="#cfd4d0")
    plot.add_glyph(_source("countries"), land)


def draw_lines(plot: figure, source: ColumnDataSource, colour: str, width: float) -> None:
    lines = MultiLine(xs="xs", ys="ys", line_color=colour, line_width=width)
    plot.add_glyph(source, lines, level=_ABOVE)


def draw_landmarks(plot: figure) -> None:
    draw_lines(plot, _source("rivers"), "#4f94c48c", 0.8)
    draw_lines(plot, _source("states"), "#4a524e73", 0.7)
    cities = [city for city in base_map().cities if city.capital]
    states = list(base_map().state_labels)
    names, x, y, _ = map(list, zip(*cities, *states, strict=True))

    def by_kind(city: Any, state: Any) -> list[Any]:
        return [city] * len(cities) + [state] * len(states)

    places = ColumnDataSource(
        {
            "x": x,
            "y": y,
            "text": names,
            "dot": by_kind(4.5, 0),
            "lift": by_kind(-9, 0),
            "colour": by_kind(palette.INK, palette.MUTED),
            "shift": [-10 * (lon > -45) for lon in x],  # or the easternmost runs off the map
        }
    )
    dots = Scatter(x="x", y="y", size="dot", fill_color=palette.INK, line_color=None)
    labels = Text(
        x="x",
        y="y",
        x_offset="shift",
        y_offset="lift",
        anchor="center",
        text_font=value(FONT),
        text_font_size="10px",
        text_color="colour",
        background_fill_color="#ffffffb8",  # keeps names legible on the darkest cells
    )
    plot.add_glyph(places, dots, level=_ABOVE)
    plot.add_glyph(places, labels, level=_ABOVE)


def _source(layer: str) -> ColumnDataSource:
    return ColumnDataSource(dict(_joined(layer)))


@cache
def _joined(layer: str) -> dict[str, list[np.ndarray]]:
    return one_line(getattr(base_map(), layer))
