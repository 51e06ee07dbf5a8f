"""What lies under and over the sites on a map."""

from functools import cache

import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

from dashboard.components import palette
from dashboard.components.figures import FONT
from model.sites.geography import Lines, base_map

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
    cities, states = base_map().cities, base_map().state_labels
    places = ColumnDataSource(
        {
            "x": [place.lon for place in cities + states],
            "y": [place.lat for place in cities + states],
            "name": [place.name for place in cities + states],
            "dot": [4] * len(cities) + [0] * len(states),
            "lift": [-9] * len(cities) + [0] * len(states),
            "style": ["normal"] * len(cities) + ["bold"] * len(states),
            "colour": [palette.INK] * len(cities) + [palette.MUTED] * len(states),
        }
    )
    plot.scatter("x", "y", size="dot", source=places, color=palette.INK, line_color=None)
    plot.text(
        "x",
        "y",
        "name",
        y_offset="lift",
        source=places,
        anchor="center",
        text_font={"value": FONT},
        text_font_size="10px",
        text_font_style="style",
        text_color="colour",
    )


def _source(layer: str) -> ColumnDataSource:
    return ColumnDataSource(dict(_joined(layer)))


@cache
def _joined(layer: str) -> dict[str, np.ndarray]:
    return one_line(getattr(base_map(), layer))
