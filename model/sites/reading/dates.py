"""Years and months from dates, however they are spelled."""

import datetime
import re
from typing import Any

from model.sites.reading.findings import quoted
from model.sites.reading.numbers import is_empty, readings
from model.sites.reading.tables import SKIPPED, Table, plain_name

Month = tuple[int, int]  # the year, and the month from 1 to 12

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


def read_months(table: Table, column: str) -> list[Month | None]:
    """The month of each date; None where a problem has been reported.

    Whether 01/02/1995 is in January or February is settled for the whole column: by a number
    above 12, or else by the order that gives no month twice.
    """
    cells = table.cells[column]
    options = [_readings(cell) for cell in cells]
    dates = [pair for pair in options if any(pair)]
    day_first, month_first = ([pair[order] for pair in dates] for order in (0, 1))
    merits = [(-each.count(None), len(set(each))) for each in (day_first, month_first)]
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


def _readings(cell: Any) -> tuple[Month | None, Month | None]:
    """The month if the day comes first, and if the month does."""
    if isinstance(cell, datetime.date):
        return (cell.year, cell.month), (cell.year, cell.month)
    if isinstance(cell, float) and not cell.is_integer():
        return None, None  # 1995.1 could be January, October or a tenth of the year
    text = _TIME.sub("", str(int(cell) if isinstance(cell, float) else cell)[:60].strip())
    if re.fullmatch("[1-9][0-9]{4}", text):  # a date that lost its format in a spreadsheet
        return _readings(_SPREADSHEET_EPOCH + datetime.timedelta(int(text)))
    tokens = re.findall(r"[0-9]+|[a-z]+", plain_name(text))
    tokens = [token for token in tokens if not _FILLER.fullmatch(token)]
    named = [_MONTHS.get(token, 0) for token in tokens if token.isalpha()]
    parts = [token for token in tokens if token.isdigit()]
    if len(parts) == 1 and len(parts[0]) in (6, 8) and not named:
        parts = [parts[0][:4], parts[0][4:6]]
    if len(named) == 1 and len(parts) in (1, 2):
        month = _month(parts[0] if len(parts[0]) == 4 else parts[-1], named[0])
    elif named or len(parts) not in (2, 3) or re.fullmatch(r"\d{4}[.,]\d", text):
        month = None
    elif len(parts[0]) == 4:
        month = _month(parts[0], int(parts[1]))
    elif len(parts) == 2:
        month = _month(parts[1], int(parts[0]))
    else:
        first, second = int(parts[0]), int(parts[1])
        if not 1 <= min(first, second) <= max(first, second) <= 31:
            return None, None
        return _month(parts[2], second), _month(parts[2], first)
    return month, month


def _month(year: str, month: int) -> Month | None:
    if not 1 <= month <= 12 or len(year) not in (2, 4):
        return None
    # Two digits are how spreadsheets show a month; POSIX reads them as 1969 to 2068.
    return (int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100), month
