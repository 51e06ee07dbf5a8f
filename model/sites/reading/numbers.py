"""Numbers from cells, with a decimal point or a decimal comma.

A cell such as 1.234 has two readings. It is settled by the column's range, then by the rest of
its column, then by the rest of the file; failing those it is reported, never guessed.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from model.sites.reading.findings import quoted
from model.sites.reading.layout import Column
from model.sites.reading.tables import SKIPPED, Table

Number = int | float

_GAP = " '’\u00a0\u202f\u2009"  # other marks between thousands
_EMPTY = {
    "",
    "na",
    "n/a",
    "#n/a",
    "#n/d",
    "nan",
    "null",
    "none",
    "-",
    "–",
    "—",
    ".",
    "..",
    "...",
    "…",
}
_EMPTY |= {"n/d", "nd", "n.d."}
_DRESSING = re.compile(r"""^(?:="|['"]|(?:US)?\s?\$|USD)\s*|\s*(?:"|(?:US)?\$|USD)$""")
_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")
_PLAIN_POINT = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")  # most cells: a short cut


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands}{_GAP}][0-9]{{3}})+"
    digits = rf"(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?[0-9]{{1,3}})?")


_STYLES = {
    ".": (_pattern(".", ","), str.maketrans("", "", "," + _GAP)),
    ",": (_pattern(",", "."), str.maketrans(",", ".", "." + _GAP)),
}


def readings(cell: Any) -> dict[str, Number]:
    """The cell's value under each decimal mark that fits it; under "" if the mark is no matter."""
    if not isinstance(cell, str):
        is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
        return {"": cell} if is_number and abs(cell) < 1e300 else {}
    if len(text := cell.strip()) > 100:
        return {}
    if _PLAIN_POINT.fullmatch(text):
        return {".": float(text)}
    text = _DRESSING.sub("", text).replace("−", "-")
    if _WHOLE.fullmatch(text):
        return {"": int(text)}
    found = {
        mark: _value(text.translate(plain))
        for mark, (pattern, plain) in _STYLES.items()
        if pattern.fullmatch(text)
    }
    if len(found) == 2 and found["."] == found[","]:
        found = {"": found["."]}
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.strip().casefold() in _EMPTY
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def read_numbers(table: Table, names: Iterable[str] | None = None) -> dict[str, np.ndarray]:
    """The named columns, or all. An optional column with nothing in it is left out.

    Whole numbers come as int64, and others as float64 in the model's units. A cell with a problem
    is reported, and comes as −1 or NaN.
    """
    wanted = set(table.cells if names is None else names)
    columns = [
        _in_file_units(column, table.factors.get(column.name, 1))
        for column in table.layout.columns
        if column.name in wanted
        and not column.text
        and (
            column.required
            or not all(is_empty(c) or c is SKIPPED for c in table.cells[column.name])
        )
    ]
    parsed = {each.name: [readings(cell) for cell in table.cells[each.name]] for each in columns}
    votes = {each.name: _votes(each, parsed[each.name]) for each in columns}
    in_file = {mark for counted in votes.values() for mark in counted}
    if table.point_is_usual and not in_file and not _has_comma(table):
        in_file = {"."}
    numbers = {}
    for column in columns:
        marks = [mark for mark, _ in votes[column.name].most_common(1)] or list(in_file)
        mark = marks[0] if len(marks) == 1 else None
        numbers[column.name] = _column(table, column, parsed[column.name], mark)
        if (factor := table.factors.get(column.name, 1)) != 1:
            numbers[column.name] = _converted(numbers[column.name], factor)
    return numbers


def report_duplicates(table: Table, column: str, keys: Iterable[Any]) -> None:
    """Keys of −1 or None stand for cells that have been reported already."""
    first: dict[Any, int] = {}
    for position, key in enumerate(keys):
        if key not in (-1, None) and (earlier := first.setdefault(key, position)) != position:
            table.report(position, column, "duplicate", value=key, first=table.rows[earlier])


def _in_file_units(column: Column, factor: float) -> Column:
    if factor == 1:
        return column
    return replace(column, low=column.low / factor, high=column.high / factor)


def _converted(values: np.ndarray, factor: float) -> np.ndarray:
    """Rounded as a spreadsheet would, so that 0.07 km² is exactly 7 ha."""
    return np.array([float(f"{value:.15g}") for value in (values * factor).tolist()])


def _value(text: str) -> Number:
    number = float(text)
    # Past 2**53 a float no longer holds every whole number, and an id must stay exact.
    return int(Decimal(text)) if 2**53 <= abs(number) < 1e19 else number


def _fits(column: Column, value: Number) -> bool:
    return column.low <= value <= column.high and not (column.whole and value % 1)


def _votes(column: Column, cells: list[dict[str, Number]]) -> Counter[str]:
    """How many cells can be read with only one of the two marks."""
    votes = Counter(mark for cell in cells if len(cell) == 1 for mark in cell if mark)
    if not votes:
        fitting = ([m for m in cell if _fits(column, cell[m])] for cell in cells if len(cell) == 2)
        votes = Counter(marks[0] for marks in fitting if len(marks) == 1)
    return votes


def _has_comma(table: Table) -> bool:
    return any(isinstance(c, str) and "," in c for cells in table.cells.values() for c in cells)


def _column(
    table: Table, column: Column, parsed: list[dict[str, Number]], mark: str | None
) -> np.ndarray:
    values = np.full(len(table), -1, np.int64) if column.whole else np.full(len(table), np.nan)
    for position, (cell, options) in enumerate(zip(table.cells[column.name], parsed, strict=True)):
        value = options.get("", options.get(mark or ""))
        if value is None and mark is None and len(options) == 1:
            (value,) = options.values()
        if value is not None and _fits(column, value):
            values[position] = value + 0  # −0.0 would change the data's digest
        elif cell is not SKIPPED and not (column.may_be_empty and is_empty(cell)):
            kind, details = _fault(column, cell, options, value)
            table.report(position, column.name, kind, value=quoted(cell), **details)
    return values


def _fault(
    column: Column, cell: Any, options: dict[str, Number], value: Number | None
) -> tuple[str, dict[str, Number]]:
    if not options:
        return "missing" if is_empty(cell) else "not_number", {}
    if value is None and len(options) == 1:
        return "mixed", {}
    if value is None:
        small, large = sorted(options.values(), key=abs)
        if _fits(column, small) or _fits(column, large):
            return "ambiguous", {"small": small, "large": large}
        value = small
    if value < 0 <= column.low:
        return "negative", {}
    if column.whole and value % 1:
        return "not_whole", {}
    return "range", {"low": column.low, "high": column.high}
