"""A file that is only a list of numbers."""

import itertools
import re
from typing import Any

from model.arrays import Floats
from model.sites.reading.files import File
from model.sites.reading.findings import Findings, Unreadable
from model.sites.reading.layout import Column, Layout
from model.sites.reading.limits import HEADER_ROWS, MAX_SITES
from model.sites.reading.numbers import is_empty, read_numbers, readings
from model.sites.reading.tables import Table, is_blank
from model.sites.reading.text import as_utf8, text_rows
from model.sites.reading.workbook import is_workbook, sheets

_MAX_NUMBERS = MAX_SITES
_LAYOUT = Layout((Column("1", required=True),), _MAX_NUMBERS)
_SPOILT_NUMBER = re.compile(r"^[-+−.,]?\d|^[-+]?inf(inity)?$|^#\S+[!?]$|\d[.,]\d+$", re.IGNORECASE)


def read_list(file: File, what: str, findings: Findings) -> Floats:
    """The numbers in one column or one row, under any heading."""
    content = file.read()
    if is_workbook(content):
        filled = [rows for rows in sheets(file, content).values() if next(rows(), None)]
        if len(filled) != 1:
            raise Unreadable(file.name, "list_sheets", what=what)
        source = filled[0]()
    else:
        text = as_utf8(file.name, content)
        delimiter = "\t" if b"\t" in text else ";"  # never a comma, which may be the decimal mark
        source = text_rows(file.name, text, delimiter)

    rows = []
    for number, row in itertools.islice(source, _MAX_NUMBERS + HEADER_ROWS + 1):
        cells = [_trimmed(cell) for cell in row if not is_blank(cell)]
        if (cells := [cell for cell in cells if cell != ""]) and not str(cells[0]).startswith("# "):
            rows.append((number, cells))
    rows = list(itertools.dropwhile(lambda row: _is_heading(row[1][0]), rows))
    if not rows:
        raise Unreadable(file.name, "list_empty", what=what)
    if len(rows) == 1:
        number, cells = rows[0]
        if len(cells) == 1 and isinstance(cells[0], str) and not readings(cells[0]):
            cells = re.split(
                r",\s+|\s+" if " " in cells[0] else ",", cells[0], maxsplit=_MAX_NUMBERS
            )
        rows = [(number, [cell]) for cell in cells[: _MAX_NUMBERS + 1]]
    if len(rows) > _MAX_NUMBERS:
        raise Unreadable(file.name, "too_long", limit=_MAX_NUMBERS)
    for number, cells in rows:
        if len(cells) > 1:
            raise Unreadable(file.name, "list_columns", number, what=what)
    column = {"1": [cells[0] for _, cells in rows]}
    table = Table(file.name, _LAYOUT, [row[0] for row in rows], column, findings, True)
    return read_numbers(table)["1"]


def _trimmed(cell: Any) -> Any:
    return cell.strip().strip(",").strip() if isinstance(cell, str) else cell


def _is_heading(cell: Any) -> bool:
    if not isinstance(cell, str) or is_empty(cell) or readings(cell):
        return False
    return not _SPOILT_NUMBER.search(cell[:200])
