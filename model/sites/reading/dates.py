"""Days from dates, however they are spelled."""

import datetime
import re
from typing import Any

from model.sites.reading.findings import quoted
from model.sites.reading.layout import plain_name
from model.sites.reading.numbers import is_empty, readings
from model.sites.reading.tables import SKIPPED, Table

Day = tuple[int, int, int]  # year, month and day; the day is 0 in a date that has none

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_YEAR_POINT_MONTH = re.compile(r"(\d{4})[.,](0[1-9]|1[0-2]?)")
_TIME = re.compile(r"[T,\s]+\d{1,2}:\d{2}.*$")
_FILLER = re.compile(
    r"de|of|m|o|st|nd|rd|th|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
    r"|segunda|terca|quarta|quinta|sexta|sabado|domingo|feira"
)


def month_number(cell: Any) -> int | None:
    """1 to 12 from a month's number or name."""
    if isinstance(cell, datetime.date):
        return cell.month
    if len(values := list(readings(cell).values())) == 1:
        return int(values[0]) if values[0] in range(1, 13) else None
    return _MONTHS.get(plain_name(cell))


def is_date(cell: Any) -> bool:
    """Whether a cell could be a date or a year."""
    return any(_readings(cell, by_point=True)) or bool(
        re.fullmatch(r"(19|20)\d\d(\.0)?", str(cell))
    )


def read_days(table: Table, column: str) -> list[Day | None]:
    """Each date; None where a problem has been reported.

    Whether 01/02/1995 is in January or February is settled for the whole column: by a number
    above 12, by the order that gives each date a month of its own, or by the order of the rows.
    """
    cells = table.cells[column]
    # 1995.1 could be a tenth of the year, but beside 1995.09 it is October.
    by_point = any(re.fullmatch(r"\d{4}[.,](0[1-9]|1[12])", str(cell).strip()) for cell in cells)
    options = [_readings(cell, by_point=by_point) for cell in cells]
    dates = [pair for pair in options if any(pair)]
    merits = [_merit([pair[order] for pair in dates]) for order in (0, 1)]
    undecided = merits[0] == merits[1]
    chosen = [pair[merits[1] > merits[0]] for pair in options]
    for position, (cell, pair) in enumerate(zip(cells, options, strict=True)):
        if cell is SKIPPED:
            continue
        if is_empty(cell):
            table.report(position, column, "missing")
        elif undecided and pair[0] != pair[1]:
            chosen[position] = None
            table.report(position, column, "day_or_month", value=quoted(cell))
        elif chosen[position] is None:
            kind = "date_order" if any(pair) else "not_date"
            table.report(position, column, kind, value=quoted(cell))
    return chosen


def _merit(days: list[Day | None]) -> tuple[int, bool, bool]:
    known = [day for day in days if day]
    is_monthly = len({day[:2] for day in known}) == len(set(known))
    return len(known), is_monthly, not is_monthly and sorted(known) in (known, known[::-1])


def _readings(cell: Any, *, by_point: bool) -> tuple[Day | None, Day | None]:
    """The date if the day comes first, and if the month does."""
    if isinstance(cell, datetime.date):
        return (cell.year, cell.month, cell.day), (cell.year, cell.month, cell.day)
    text = _TIME.sub("", str(cell)[:60].strip()).removesuffix(".0")
    if by_point and (point := _YEAR_POINT_MONTH.fullmatch(text)):
        text = f"{point[1]}-{point[2]:0<2}"
    if re.fullmatch("[1-9][0-9]{4}", text):  # a date that lost its format in a spreadsheet
        return _readings(_SPREADSHEET_EPOCH + datetime.timedelta(int(text)), by_point=False)
    tokens = re.findall(r"[0-9]+|[a-z]+", plain_name(text))
    tokens = [token for token in tokens if not _FILLER.fullmatch(token)]
    named = [_MONTHS.get(token, 0) for token in tokens if token.isalpha()]
    parts = [token for token in tokens if token.isdigit()]
    if len(parts) == 1 and len(parts[0]) in (6, 8) and not named:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:] or "0"]
    if len(named) == 1 and len(parts) in (1, 2):
        year, *rest = parts if len(parts[0]) == 4 else parts[::-1]
        day = _day(year, named[0], *map(int, rest))
    elif named or len(parts) not in (2, 3) or re.fullmatch(r"\d{4}[.,]\d", text):
        day = None
    elif len(parts[0]) == 4:
        day = _day(parts[0], *map(int, parts[1:]))
    elif len(parts) == 2:
        day = None if isinstance(cell, float) else _day(parts[1], int(parts[0]))
    else:
        first, second = int(parts[0]), int(parts[1])
        if not first * second:
            return None, None
        return _day(parts[2], second, first), _day(parts[2], first, second)
    return day, day


def _day(year: str, month: int, day: int = 0) -> Day | None:
    if not 1 <= month <= 12 or day > 31 or len(year) not in (2, 4):
        return None
    # Two digits are how spreadsheets show a month; POSIX reads them as 1969 to 2068.
    return (int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100), month, day
