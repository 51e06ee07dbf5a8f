"""Filled examples of the files that a user can supply."""

import csv
import io
import math
import re
from typing import Any

from model.constants import DATA_CREDIT, FIRST_YEAR, MEAN_CATTLE_PRICE
from model.errors import InputError
from model.messages import Message, worded
from model.sites.bundled import monthly_cattle_prices
from model.sites.columns import MUNICIPALITY, SITE_TABLE
from model.sites.table import Sites

KINDS = ("sites", "cattle-prices", "cattle-price-path", "transfers")

Rows = list[list[Any]]


def template(
    sites: Sites, kind: str = "sites", *, excel: bool = False, language: str = "en"
) -> bytes:
    """A CSV file, or a workbook, that reads back as what it was filled from."""
    rows = _rows(sites, kind)
    if excel:
        return _workbook(kind, rows, language)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to show the credit's accents


def _rows(sites: Sites, kind: str) -> Rows:
    match kind:
        case "sites":
            return _site_rows(sites)
        case "cattle-prices":
            prices = [list(map(_cell, row)) for row in monthly_cattle_prices(sites).tolist()]
            credit = sites.credit if "cattle_prices" in sites.attachments else DATA_CREDIT
            return _credited(["year", "month", "price"], prices, credit)
        case "cattle-price-path":
            return [["year", "price"], *([FIRST_YEAR + n, MEAN_CATTLE_PRICE] for n in range(10))]
        case "transfers":
            return [["year", "transfer"], [FIRST_YEAR, 0], [2030, 15], [2050, 25]]
    raise InputError(Message("file.template_kind", names=KINDS, given=repr(kind)))


def _site_rows(sites: Sites) -> Rows:
    names = {MUNICIPALITY.name: sites.place_names} if sites.place_names != sites.labels else {}
    columns: dict[str, Any] = {"id": sites.labels or sites.ids.tolist(), **names}
    columns |= {name: list(map(_cell, values.tolist())) for name, values in sites.columns.items()}
    header = [each.name for each in SITE_TABLE.columns if columns.get(each.name)]
    body = [list(row) for row in zip(*(columns[name] for name in header), strict=True)]
    return _credited(header, body, f"{sites.credit} {sites.observed_credit}".strip())


def _guide() -> Rows:
    names = {re.sub(r"cleared_\d+", "cleared_YEAR", c.name): c.required for c in SITE_TABLE.columns}
    del names["unit"]
    return [
        [Message(f"file.guide.{word}") for word in ("column", "required", "meaning")],
        *(
            [
                name,
                Message(f"file.guide.{'yes' if needed else 'no'}"),
                Message(f"file.about.{name}"),
            ]
            for name, needed in names.items()
        ),
    ]


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula. Reading takes the space off."""
    return f" {value}" if isinstance(value, str) and value.startswith(tuple("=+-@")) else value


def _credited(header: list[str], body: Rows, credit: str) -> Rows:
    """The credit goes in a column of its own, where it troubles no program that reads the file."""
    return [[*header, "source"], [*body[0], credit], *([*row, None] for row in body[1:])]


def _cell(value: float) -> float | None:
    if math.isnan(value):
        return None
    return int(value) if value == int(value) else value


def _workbook(kind: str, rows: Rows, language: str) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    def stored(value: Any) -> Any:
        # Excel keeps 15 digits of a number, so a longer id goes as text; and text is no formula.
        if not (isinstance(value, str) or (isinstance(value, int) and value >= 10**15)):
            return value
        cell = WriteOnlyCell(sheet, str(value))
        cell.data_type = "s"
        return cell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(kind)
    sheet.freeze_panes = "A2"
    for row in rows:
        sheet.append(list(map(stored, row)))
    if kind == "sites":
        guide = book.create_sheet("columns")
        guide.column_dimensions["A"].width, guide.column_dimensions["C"].width = 22, 64
        for row in _guide():
            guide.append(
                [worded(c.key, {}, language) if isinstance(c, Message) else c for c in row]
            )
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
