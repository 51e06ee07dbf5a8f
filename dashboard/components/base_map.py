"""What lies under and over the sites on a map."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

from dashboard.components import palette
from dashboard.components.figures import FONT
from model.sites.geography import Lines, Place, base_map

SEA = "#e3edf3"


def one_line(lines: Lines) -> dict[str, np.ndarray]:
    """Many lines as one, broken by NaN: two arrays to send, where there would be hundreds."""
    gap = np.array([np.nan])
    return {
        name: np.concatenate([gap, *(part for line in axis for part in (line, gap))])[1:-1].astype(
            np.float32
        )
        for name, axis in zip("xy", lines, strict=True)
    }


def draw_land(plot: figure) -> None:
    plot.patch("x", "y", source=_source("countries"), fill_color="#f1f2ef", line_color="#cfd4d0")


def draw_landmarks(plot: figure) -> None:
    plot.line("x", "y", source=_source("rivers"), color="#4f94c4", alpha=0.55, width=0.8)
    plot.line("x", "y", source=_source("states"), color="#4a524e", alpha=0.45, width=0.7)
    cities = [city for city in base_map().cities if city.capital]
    plot.scatter(
        [city.lon for city in cities],
        [city.lat for city in cities],
        size=4.5,
        fill_color=palette.INK,
        line_color="white",
        line_width=0.6,
    )
    # A pale backing keeps names legible on the darkest cells.
    style = {"text_font": {"value": FONT}, "background_fill_color": "#ffffff8c", "border_radius": 3}
    _write(
        plot, base_map().state_labels, 0, text_color=palette.MUTED, text_font_size="9px", **style
    )
    _write(plot, cities, -9, text_color=palette.INK, text_font_size="10px", **style)


def _write(plot: figure, places: Sequence[Place], lift: int, **style: Any) -> None:
    # The easternmost name would run off the map.
    shifts = [-10 if place.lon > -45 else 0 for place in places]
    names, x, y, _ = map(list, zip(*places, strict=True))
    plot.text(x, y, names, x_offset=shifts, y_offset=lift, anchor="center", **style)


def _source(layer: str) -> ColumnDataSource:
    return ColumnDataSource(dict(_joined(layer)))


@cache
def _joined(layer: str) -> dict[str, np.ndarray]:
    return one_line(getattr(base_map(), layer))
