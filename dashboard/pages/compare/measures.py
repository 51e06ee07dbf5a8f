"""Names, units and formats of the figures on this page, and its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dashboard.components import Card, Html, table
from dashboard.saving import TableDownload
from dashboard.view import View
from model.scenario import Scenario
from reporting.files.tables import Table
from reporting.words import Words

VALUE_PARTS = (
    "agricultural_output",
    "net_transfers",
    "forest_services",
    "adjustment_costs",
    "planner_value",
)
SHARES = ("share_2050", "peak_share")
_UNITS = {
    "net_capture_gt": "unit.gt",
    "extra_capture_gt": "unit.gt",
    "effective_cost": "unit.per_tonne",
    "transfer": "unit.per_tonne",
    "carbon_price": "unit.per_tonne",
}


def label(words: Words, measure: str, years: int = 0) -> str:
    if measure in (*VALUE_PARTS, "uncertainty_cost"):
        return words(f"value.{measure}")
    return words(f"measure.{measure}", years=years)


def unit(words: Words, measure: str) -> str:
    return "%" if measure in SHARES else words(_UNITS.get(measure, "unit.billion"))


def heading(words: Words, measure: str, years: int = 0) -> str:
    return f"{label(words, measure, years)} ({unit(words, measure)})"


def shown(measure: str, value: float | None) -> float:
    """In the unit of `unit`; NaN where it is not defined."""
    return float("nan") if value is None else value * (100 if measure in SHARES else 1)


def measures_table(
    words: Words, title: str, frame: pd.DataFrame, years: int, first: str | None = None
) -> Table:
    """`frame` has a column for each measure, after one headed `first` if that is given."""
    measures = list(frame.columns[1:] if first else frame.columns)
    labels = {measure: label(words, measure, years) for measure in measures}
    units = {each: "fraction" if each in SHARES else unit(words, each) for each in measures}
    return Table(title, frame, units, labels | ({frame.columns[0]: first} if first else {}))


class TableCard:
    """A table on the page and its download, made from one Table so that they cannot differ."""

    def __init__(self, page: View, name: str, explanation: str = "") -> None:
        self._words, self._html = page.words, Html()
        self._download = TableDownload(page, name)
        self._card = Card(
            page.words, "", self._html, self._download, explanation=explanation, save=False
        )

    def __panel__(self) -> Html:
        return self._card.__panel__()

    def show(
        self,
        content: Table,
        scenarios: Scenario | Mapping[str, Scenario],
        *,
        turned: bool = False,
        rows: Sequence[int] | None = None,
        text_columns: Sequence[int] = (),
    ) -> None:
        """`turned` shows each row as a column. `rows` picks what is shown, not what is saved."""
        frame = content.frame if rows is None else content.frame.iloc[list(rows)]
        columns = [
            [self._heading(content, name), *(self._cell(content, name, x) for x in frame[name])]
            for name in frame.columns
        ]
        header, *body = columns if turned else zip(*columns, strict=True)
        self._card.retitle(content.title)
        self._html.write(table(content.title, header, body, text_columns=text_columns))
        self._download.offer(content, scenarios)

    @staticmethod
    def _heading(content: Table, column: str) -> str:
        its_unit = content.units.get(column, "").replace("fraction", "%")
        return f"{content.labels[column]} ({its_unit})" if its_unit else content.labels[column]

    def _cell(self, content: Table, column: str, value: Any) -> str:
        if isinstance(value, str) or column == "year":
            return str(value)
        if column == "transfer":
            return self._words.short(value)
        scale = 100 if content.units.get(column) == "fraction" else 1
        return self._words.number(value and value * scale, 1)
