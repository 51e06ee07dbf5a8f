"""Charts of lines, bands and dots, and of bars."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reporting.figures import palette
from reporting.figures.figure import Figure
from reporting.figures.marks import STROKES, Axis, Frame, Limits, Look, Mark, fitted

_DOT_SIZE, _LETTER_SIZE = 8, 11
_NAME_WIDTH = 24  # letters, beyond which a bar's name takes a second line


@dataclass(frozen=True)
class Line:
    """`style` is solid, dashed, dotted, dots, rings (hollow dots) or area (from `low` up to `y`).

    A `y` with a row for each of many paths draws them all alike. NaN leaves a gap.
    """

    label: str  # empty: not in the legend
    x: ArrayLike
    y: ArrayLike
    colour: str = palette.SCENARIO
    style: str = "solid"
    low: ArrayLike | None = None
    width: float = 2.5
    texts: Sequence[str] = ()  # written above the points, one each

    def marks(self) -> Iterator[Mark]:
        x, y = np.asarray(self.x, float), np.asarray(self.y, float)
        if y.ndim == 2:
            x = np.tile(np.append(x, np.nan), len(y))
            y = np.column_stack([y, np.full(len(y), np.nan)]).ravel()
        values = {"x": x, "y": y}
        if self.style == "area":
            low = np.asarray(0 if self.low is None else self.low, float)
            values["low"] = np.broadcast_to(low, y.shape)
        size = self.width if self.style in STROKES else _DOT_SIZE
        yield Mark(Look(self.style, self.colour, size), values, self.label)
        if len(self.texts):
            look = Look("text_above", palette.INK, _LETTER_SIZE)
            yield Mark(look, {"x": x, "y": y, "text": list(self.texts)})


class Shade(NamedTuple):
    """A band across the whole chart; with `upright`, a stretch of the x axis."""

    label: str
    low: float
    high: float
    colour: str = palette.WARNING
    upright: bool = False


@dataclass(frozen=True, eq=False)
class Chart(Figure):
    """Later lines lie on top. An end of a range that is None follows the values in view.

    `years` writes the x axis as years, `digits` is for tooltips, `marker` is an upright line.
    """

    lines: Sequence[Line] = ()
    _: KW_ONLY
    x_label: str = ""
    y_label: str = ""
    x_suffix: str = ""
    y_suffix: str = ""
    years: bool = True
    log_x: bool = False
    digits: int = 1
    x_range: Limits = (None, None)
    y_range: Limits = (None, None)
    marker: float | None = None
    shades: Sequence[Shade] = ()

    def marks(self) -> list[Mark]:
        marks = [mark for line in self.lines for mark in line.marks()]
        for label, low, high, colour, upright in self.shades:
            shape, axis = ("period", "x") if upright else ("level", "y")
            ends = {f"{axis}0": np.array([low], float), f"{axis}1": np.array([high], float)}
            marks.append(Mark(Look(shape, colour), ends, label))
        if self.marker is not None:
            marks.append(Mark(Look("marker", size=1), {"x": np.array([self.marker], float)}))
        return marks

    def frame(self) -> Frame:
        drawn = [mark.values for line in self.lines for mark in line.marks()]
        left, right = fitted((values["x"] for values in drawn), self.x_range, 0.02)
        if self.log_x and self.x_range[0] is None:
            left = 0.9 * min((x for values in drawn for x in values["x"] if x > 0), default=0.1)
        heights = [
            values[column][(left <= values["x"]) & (values["x"] <= right)]
            for values in drawn
            for column in values.keys() & {"y", "low"}
        ] + [(shade.low, shade.high) for shade in self.shades if not shade.upright]
        margin = 0.1 if any(len(line.texts) for line in self.lines) else 0.05
        x = Axis((left, right), self.x_label, self.x_suffix, self.years, self.log_x)
        y = Axis(fitted(heights, self.y_range, margin), self.y_label, self.y_suffix)
        return Frame(self.words, x, y, self.title, self.digits)


@dataclass(frozen=True)
class Bars:
    """One value a category, or NaN; each bar runs to it from `start` (one, or one a category)."""

    label: str
    values: ArrayLike
    colour: str = palette.SCENARIO
    start: ArrayLike = 0.0


@dataclass(frozen=True, eq=False)
class BarChart(Figure):
    """Horizontal bars, the first category on top. Series sit side by side, unless `overlaid`."""

    categories: Sequence[str] = ()
    series: Sequence[Bars] = ()
    _: KW_ONLY
    x_label: str = ""
    digits: int = 1
    overlaid: bool = False

    def marks(self) -> list[Mark]:
        rows = np.arange(len(self.categories))
        thickness = 0.7 / (1 if self.overlaid else max(len(self.series), 1))
        marks = []
        for position, bars in enumerate(self.series):
            ends = np.asarray(bars.values, float)
            top = rows - 0.35 + (0 if self.overlaid else position * thickness)
            starts = np.asarray(bars.start, float)
            columns = {
                "x0": np.minimum(starts, ends),
                "y0": top,
                "x1": np.maximum(starts, ends),
                "y1": top + thickness,
                "value": ends,
                "category": np.array(self.categories, object),
            }
            known = {name: column[np.isfinite(ends)] for name, column in columns.items()}
            marks.append(Mark(Look("block", bars.colour), known, bars.label))
        return marks

    def printed_marks(self) -> list[Mark]:
        """Each bar has its number, unless it would lie on another bar."""
        marks = self.marks()
        if self.overlaid and sum(len(mark.values["x1"]) for mark in marks) > len(self.categories):
            return marks
        for bars in [mark.values for mark in marks]:
            rightwards = bars["value"] == bars["x1"]
            for shape, chosen in (("text_right", rightwards), ("text_left", ~rightwards)):
                ends, rows = bars["value"][chosen], (bars["y0"] + bars["y1"])[chosen] / 2
                texts = [self.words.number(end, self.digits) for end in ends]
                if texts:
                    look = Look(shape, palette.MUTED, _LETTER_SIZE - 1)
                    marks.append(Mark(look, {"x": ends, "y": rows, "text": texts}))
        return marks

    def frame(self) -> Frame:
        ends = [mark.values[side] for mark in self.marks() for side in ("x0", "x1")]
        left = 0 if min((end.min() for end in ends if len(end)), default=0) == 0 else None
        names = tuple(
            textwrap.fill(name, _NAME_WIDTH, max_lines=2, placeholder="…")
            for name in self.categories
        )
        x = Axis(fitted(ends, (left, None), 0.14), self.x_label)
        y = Axis((-0.5, max(len(names), 1) - 0.5), names=names)
        return Frame(self.words, x, y, self.title, self.digits)
