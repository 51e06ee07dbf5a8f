"""Table: defined once, and shown on the page, in a terminal, in a notebook and in files."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from reporting import markup
from reporting.figures import Figure
from reporting.words import NO_NUMBER, Words

_CALENDAR = "year"


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` holds plain numbers. A named index is written; a plain row count is not.

    `units`, `labels`, `digits` (1 if not given) and `signed` are by column. For people the unit
    "fraction" is a percentage, and "year" has no thousands separator. `total` sets off the last
    row. `transposed` shows people a line for each column, as when the rows are a few scenarios.
    `notes` go under the table, and `figure` draws it.
    """

    title: str
    frame: pd.DataFrame
    units: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    _: KW_ONLY
    digits: Mapping[str, int] = field(default_factory=dict)
    signed: Collection[str] = ()
    total: bool = False
    transposed: bool = False
    notes: Sequence[str] = ()
    figure: Figure | None = None

    @property
    def flat(self) -> pd.DataFrame:
        frame = self.frame
        return frame.reset_index() if any(frame.index.names) else frame

    def heading(self, column: str, words: Words) -> str:
        unit = self.units.get(column, "")
        label = self.labels.get(column, str(column))
        return words.with_unit(label, "%" if unit == "fraction" else unit)

    def cells(self, words: Words) -> tuple[list[str], list[list[str]]]:
        """The header and the rows, as people read them."""
        columns = [
            [self.heading(name, words), *(self._written(name, value, words) for value in values)]
            for name, values in self.flat.items()
        ]
        header, *rows = columns if self.transposed else map(list, zip(*columns, strict=True))
        return header, rows

    def html(self, words: Words) -> Markup:
        """With its notes. The title is there for screen readers only."""
        texts = [at for at, (_, cells) in enumerate(self.flat.items()) if _is_text(cells)]
        drawn = markup.table(
            self.title,
            *self.cells(words),
            total=self.total,
            text_columns=() if self.transposed else texts,
        )
        return markup.joined([drawn, (markup.tag("p", n, class_="muted") for n in self.notes)])

    def _written(self, column: str, value: Any, words: Words) -> str:
        if pd.isna(value):
            return NO_NUMBER
        if isinstance(value, bool | np.bool_):
            return words("yes" if value else "no")
        if not isinstance(value, Real):
            return str(value)
        unit = self.units.get(column, "")
        if _CALENDAR in (unit, column) or column in ("site", "id"):
            return f"{value:.0f}"
        digits = self.digits.get(column, 0 if isinstance(value, Integral) else 1)
        shown = float(value) * (100 if unit == "fraction" else 1)
        return words.number(shown, digits, signed=column in self.signed)


def _is_text(cells: pd.Series) -> bool:
    return any(isinstance(cell, str) for cell in cells)
