"""What a figure is made of: marks, each of which is one element, and the frame around them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reporting.figures import palette
from reporting.words import Words

STROKES = ("solid", "dashed", "dotted")
LOG_TICKS = [step * 10.0**power for power in range(-4, 8) for step in (1, 2, 5)]
Limits = tuple[float | None, float | None]


@dataclass(frozen=True)
class Scale:
    """Values beyond `low` and `high` take the end colours; `missing` is the word for NaN.

    With `is_open`, and always for years, the key says that the top colour goes on beyond `high`.
    """

    label: str
    low: float
    high: float
    colours: tuple[str, ...] = palette.SEQUENTIAL
    unit: str = ""
    digits: int = 1
    is_year: bool = False
    missing: str = ""
    is_open: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def ticks(self, words: Words) -> list[tuple[float, str]]:
        values = np.linspace(self.low, self.high, 5).tolist()
        texts = [f"{at:.0f}" if self.is_year else words.short(at, 2) for at in values]
        texts[-1] += "+" * (self.is_open or self.is_year)
        return list(zip(values, texts, strict=True))


class Look(NamedTuple):
    """`shape` chooses the element. `size` is a line's width, or a dot's or a letter's, in px."""

    shape: str
    colour: str = palette.INK
    size: float = 0


class Mark(NamedTuple):
    """`values` are the element's columns. With a `label`, it has an entry in the legend."""

    look: Look
    values: Mapping[str, Any]
    label: str = ""


class Axis(NamedTuple):
    limits: tuple[float, float] = (0, 1)
    label: str = ""
    suffix: str = ""
    is_years: bool = False
    is_log: bool = False
    names: tuple[str, ...] | None = None  # of the rows 0, 1, 2…, which then run downwards


class Frame(NamedTuple):
    """A frame with a `scale` is a map's."""

    words: Words
    x: Axis = Axis()
    y: Axis = Axis()
    title: str = ""
    digits: int = 1
    scale: Scale | None = None

    @property
    def title_option(self) -> str:
        """HoloViews reads a title as a format string."""
        return self.title.replace("{", "{{").replace("}", "}}")


def fitted(values: Iterable[ArrayLike], given: Limits, margin: float) -> tuple[float, float]:
    """The limits that are given, and for the others just beyond the values."""
    known = np.concatenate([[], *(np.ravel(np.asarray(each, float)) for each in values)])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    room = margin * (high - low) or max(abs(high) / 10, 1)
    start, end = given
    return low - room if start is None else start, high + room if end is None else end
