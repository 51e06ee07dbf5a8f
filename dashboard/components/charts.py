"""Line and bar charts. Each is built once; `show` sends only new values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import (
    BasicTicker,
    ColumnDataSource,
    FixedTicker,
    HoverTool,
    MultiLine,
    Quad,
    Range1d,
    Scatter,
)
from bokeh.models import CustomJSTickFormatter as TickFormatter
from bokeh.models.annotations.geometry import BoxAnnotation, Span
from bokeh.models.glyphs import Patches
from numpy.typing import ArrayLike

from dashboard.components import palette
from dashboard.components.figures import (
    Framed,
    hover_numbers,
    legend,
    plain_figure,
    style_axes,
    tick_numbers,
)

_LINE_COLUMNS = ("xs", "ys", "label", "colour", "dash", "width")
_DOT_COLUMNS = ("x", "y", "label", "colour")
_BAR_COLUMNS = ("top", "bottom", "left", "right", "value", "label", "category", "colour")


@dataclass(frozen=True)
class Line:
    """`style` is solid, dashed, dotted, dots (no line), or area (between `low` and `y`)."""

    label: str  # empty: not in the legend
    x: ArrayLike
    y: ArrayLike
    colour: str = palette.SCENARIO
    style: str = "solid"
    low: ArrayLike | None = None
    width: float = 2.5


class LineChart(Framed):
    """Any number of lines, dots and bands. `name` finds its sources in tests.

    The axes follow the data, unless given a range; `years` writes the x axis as years.
    """

    def __init__(
        self,
        name: str,
        description: str,
        *,
        x_label: str = "",
        y_label: str = "",
        y_suffix: str = "",
        years: bool = True,
        digits: int = 1,
        x_range: tuple[float, float] | None = None,
        y_range: tuple[float, float] | None = None,
        height: int | None = 240,
    ) -> None:
        plot = plain_figure(
            name=f"{name}.figure",
            x_axis_label=x_label,
            y_axis_label=y_label,
            x_range=Range1d(*x_range or (0, 1)),
            y_range=Range1d(*y_range or (0, 1)),
        )
        self._fits_x, self._fits_y = x_range is None, y_range is None
        style_axes(plot)
        plot.yaxis.formatter = tick_numbers(y_suffix)
        if years:
            plot.xaxis.formatter = TickFormatter(code="return tick % 1 ? '' : String(tick)")
        else:
            plot.xaxis.formatter = tick_numbers()
        plot.xgrid.visible = False

        self._areas = _source(f"{name}.areas", ("xs", "ys", "colour"))
        self._lines = _source(name, _LINE_COLUMNS)
        self._dots = _source(f"{name}.dots", _DOT_COLUMNS)
        # Unlike the figure's own methods, add_glyph makes no copies for selected and muted marks.
        band = Patches(xs="xs", ys="ys", fill_color="colour", fill_alpha=0.2, line_color=None)
        line = MultiLine(
            xs="xs", ys="ys", line_color="colour", line_dash="dash", line_width="width"
        )
        dot = Scatter(x="x", y="y", fill_color="colour", line_color=None, size=8)
        plot.add_glyph(self._areas, band)
        lines, dots = plot.add_glyph(self._lines, line), plot.add_glyph(self._dots, dot)
        numbers = hover_numbers()
        x = "$snap_x{0}" if years else "$snap_x{2}"
        formatters = {"$snap_y": numbers} | ({} if years else {"$snap_x": numbers})
        plot.add_tools(
            HoverTool(
                renderers=[lines, dots],
                tooltips=f"@label<br>{x}: <b>$snap_y{{{digits}}}{y_suffix}</b>",
                formatters=formatters,  # type: ignore[arg-type]
                line_policy="nearest",
            )
        )
        self._marker = Span(
            name=f"{name}.marker", dimension="height", line_color=palette.INK, line_alpha=0.45
        )
        self._marker.update(visible=False, level="overlay")  # it moves with no repaint beneath
        plot.add_layout(self._marker)
        self._shaded: list[tuple[str, str, str]] = []
        self._edges: list[float] = []
        super().__init__(plot, description, height)

    def show(self, lines: Sequence[Line]) -> None:
        areas, drawn, dots = [], [], []
        for line in lines:
            x, y = np.asarray(line.x, np.float32), np.asarray(line.y, np.float32)
            if line.style == "area":
                low = np.zeros_like(y) if line.low is None else np.asarray(line.low, np.float32)
                areas.append((np.append(x, x[::-1]), np.append(y, low[::-1]), line.colour))
            elif line.style == "dots":
                points = zip(x.tolist(), y.tolist(), strict=True)
                dots += [(*point, line.label, line.colour) for point in points]
            else:
                drawn.append((x, y, line.label, line.colour, line.style, line.width))
        _fill(self._areas, areas)
        _fill(self._lines, drawn)
        _fill(self._dots, dots)
        if self._fits_x:
            _fit(self.figure.x_range, [row[0] for row in (*areas, *drawn, *dots)], 0.02)
        if self._fits_y:
            _fit(self.figure.y_range, [row[1] for row in (*areas, *drawn, *dots)] + self._edges)
        self.surround(legend([(one.label, one.colour, one.style) for one in lines] + self._shaded))

    def mark(self, x: float | None) -> None:
        """Move the upright marker, or hide it."""
        self._marker.update(visible=x is not None, location=x or 0)

    def shade(self, low: float, high: float, label: str, colour: str = palette.WARNING) -> None:
        """Add a lasting horizontal band."""
        band = BoxAnnotation(bottom=low, top=high, fill_color=colour, fill_alpha=0.14, line_width=0)
        band.line_alpha = 0
        self.figure.add_layout(band)
        self._shaded.append((label, colour, "area"))
        self._edges += [low, high]


@dataclass(frozen=True)
class Bars:
    """One value a category; each bar runs from `start` (one number, or one a category) to it."""

    label: str
    values: ArrayLike
    colour: str = palette.SCENARIO
    start: ArrayLike = 0.0


class BarChart(Framed):
    """Horizontal bars, the first category on top. Series sit side by side, unless `overlaid`."""

    def __init__(
        self,
        name: str,
        description: str,
        *,
        x_label: str = "",
        digits: int = 1,
        overlaid: bool = False,
        height: int | None = 240,
    ) -> None:
        self._rows = Range1d(start=0.5, end=-0.5)
        plot = plain_figure(
            name=f"{name}.figure", x_axis_label=x_label, x_range=Range1d(), y_range=self._rows
        )
        style_axes(plot)
        self._ticker = FixedTicker(ticks=[])
        self._names = TickFormatter(args={"names": []}, code="return names[tick] ?? ''")
        plot.yaxis.update(ticker=self._ticker, formatter=self._names)
        plot.xaxis.formatter = tick_numbers()
        plot.xaxis.ticker = BasicTicker(desired_num_ticks=4)
        plot.ygrid.visible = False
        self._overlaid = overlaid
        self._bars = _source(name, _BAR_COLUMNS)
        sides: dict[str, Any] = {side: side for side in ("left", "right", "top", "bottom")}
        plot.add_glyph(self._bars, Quad(**sides, fill_color="colour", line_color=None))
        plot.add_tools(
            HoverTool(
                tooltips=f"@category<br>@label: <b>@value{{{digits}}}</b>",
                formatters={"@value": hover_numbers()},
            )
        )
        super().__init__(plot, description, height)

    def show(self, categories: Sequence[str], series: Sequence[Bars]) -> None:
        count = len(categories)
        thickness = 0.7 / (1 if self._overlaid else max(len(series), 1))
        rows = []
        for position, bars in enumerate(series):
            offset = -0.35 + (0 if self._overlaid else position * thickness)
            starts = np.broadcast_to(np.asarray(bars.start, float), count).tolist()
            for row, end in enumerate(np.asarray(bars.values, float).tolist()):
                top, named = row + offset, (bars.label, categories[row], bars.colour)
                rows.append((top, top + thickness, starts[row], end, end, *named))
        _fill(self._bars, rows)
        _fit(self.figure.x_range, [row[2:4] for row in rows])
        self._rows.start = max(count, 1) - 0.5
        self._ticker.ticks = list(range(count))
        self._names.args = {"names": list(categories)}
        self.surround(legend((bars.label, bars.colour, "block") for bars in series))


def _fit(axis_range: Any, values: Sequence[Any], margin: float = 0.05) -> None:
    """Bokeh's own fitting would stop for good once a page had been left and opened again."""
    known = np.concatenate([[], *map(np.ravel, values)])
    known = known[np.isfinite(known)]
    if len(known):
        low, high = float(known.min()), float(known.max())
        room = margin * (high - low) or max(abs(high) / 10, 1)
        axis_range.update(start=low - room, end=high + room)


def _source(name: str, columns: Sequence[str]) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def _fill(source: ColumnDataSource, rows: Sequence[tuple]) -> None:
    """Rows are in the order of the source's columns."""
    if rows or any(map(len, source.data.values())):
        source.data = {name: [row[at] for row in rows] for at, name in enumerate(source.data)}
