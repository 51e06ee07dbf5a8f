"""Filled examples of the files that a user can supply."""

import csv
import io
import math
from typing import Any

from model.constants import DATA_CREDIT, FIRST_YEAR, MEAN_CATTLE_PRICE
from model.errors import InputError
from model.sites.bundled import monthly_cattle_prices
from model.sites.columns import MEANINGS, SITE_TABLE
from model.sites.table import Sites

KINDS = ("sites", "cattle-prices", "cattle-price-path", "transfers")

Rows = list[list[Any]]


def template(sites: Sites, kind: str = "sites", *, excel: bool = False) -> bytes:
    """A CSV file, or a workbook, that reads back as what it was filled from."""
    rows = _rows(sites, kind)
    if excel:
        return _workbook(kind, rows)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to show the credit's accents


def _rows(sites: Sites, kind: str) -> Rows:
    match kind:
        case "sites":
            names = [name for name in MEANINGS if name in sites.columns]
            columns = (sites.columns[name].tolist() for name in names)
            body = zip(sites.ids.tolist(), *columns, strict=True)
            return _credited(["id", *names], [list(map(_cell, row)) for row in body], sites.credit)
        case "cattle-prices":
            prices = [list(map(_cell, row)) for row in monthly_cattle_prices(sites).tolist()]
            credit = sites.credit if "cattle_prices" in sites.attachments else DATA_CREDIT
            return _credited(["year", "month", "price"], prices, credit)
        case "cattle-price-path":
            return [["year", "price"], *([FIRST_YEAR + n, MEAN_CATTLE_PRICE] for n in range(10))]
        case "transfers":
            return [["year", "transfer"], [FIRST_YEAR, 0], [2030, 15], [2050, 25]]
    raise InputError(f"the template must be one of {', '.join(KINDS)}, not {kind!r}")


def _credited(header: list[str], body: Rows, credit: str) -> Rows:
    """The credit goes in a column of its own, where it troubles no program that reads the file."""
    return [[*header, "source"], [*body[0], credit], *([*row, None] for row in body[1:])]


def _cell(value: float) -> float | None:
    if math.isnan(value):
        return None
    return int(value) if value == int(value) else value


def _workbook(kind: str, rows: Rows) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(kind)
    sheet.freeze_panes = "A2"
    for row in rows:
        # Excel keeps 15 digits of a number, so a longer id goes as text.
        sheet.append([str(c) if isinstance(c, int) and c >= 10**15 else c for c in row])
    if kind == "sites":
        guide = book.create_sheet("columns")
        guide.column_dimensions["A"].width, guide.column_dimensions["C"].width = 22, 64
        guide.append(["column", "required", "meaning"])
        for column in SITE_TABLE.columns:
            guide.append([column.name, "yes" if column.required else "no", MEANINGS[column.name]])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
