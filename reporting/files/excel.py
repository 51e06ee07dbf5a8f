"""Tables as an Excel workbook, followed by the sheets Scenario and About."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.validation import as_text
from reporting.describe import label
from reporting.files.header import PRODUCT, Header, one_line
from reporting.tables import Table

_LONGEST_TITLE = 28  # Excel allows 31, and openpyxl numbers a repeated title
_MOST_ROWS = 2**20 - 1
_NUMBER_FORMATS = {"fraction": "0.0", "%": "0.0", "ha": "#,##0", "t CO2e": "#,##0", "year": "0"}
_BOLD = Font(bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def excel_bytes(tables: Sequence[Table], header: Header) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = PRODUCT
    book.properties.description = header.credit
    for table in tables:
        _add_table(book, table, header)
    _add_scenarios(book, header)
    _add_about(book, tables, header)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _add_table(book: Workbook, table: Table, header: Header) -> None:
    frame = table.flat
    if len(frame) > _MOST_ROWS:
        raise InputError(Message("files.too_many_rows", rows=len(frame)))
    # A heading that says % stands over percentages, on every sheet.
    shares = [name for name in frame if table.units.get(name) == "fraction"]
    frame = frame.assign(**{name: 100 * frame[name] for name in shares})
    headings = [table.heading(column, header.words) for column in frame]
    sheet = _add_sheet(book, table.title, headings, frame.itertuples(index=False))
    for name, cells in zip(frame, sheet.iter_cols(min_row=2), strict=False):
        if pd.api.types.is_float_dtype(frame[name]):
            small = 0 < frame[name].abs().max() < 0.1
            usual = "General" if small else "#,##0.00"
            for cell in cells:
                cell.number_format = _NUMBER_FORMATS.get(table.units.get(name, ""), usual)


def _add_scenarios(book: Workbook, header: Header) -> None:
    words = header.words
    rows = []
    for name, parameter in PARAMETERS.items():
        values = [getattr(subject.scenario, name) for subject in header.subjects]
        cells = [v if type(v) in (int, float) else as_text(parameter, v) for v in values]
        rows.append([label(words, name), name, words.unit(parameter.unit), *cells])
    headings = [words(f"column.{key}") for key in ("parameter", "key", "unit")]
    names = [subject.name for subject in header.subjects]
    _add_sheet(book, words("table.scenario"), [*headings, *names], rows)


def _add_about(book: Workbook, tables: Sequence[Table], header: Header) -> None:
    words = header.words
    units = {column: unit for table in tables for column, unit in table.units.items()}
    units = {column: "%" if unit == "fraction" else unit for column, unit in units.items()}
    headings = [words("column.key"), words("column.value")]
    sheet = _add_sheet(book, words("table.about"), headings, header.rows(units).items())
    sheet.column_dimensions["B"].width = 120
    for row in sheet.iter_rows():
        for cell in row:
            cell.alignment = _WRAPPED


def _add_sheet(
    book: Workbook, title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]
) -> Worksheet:
    title = re.sub(r"[\[\]:*?/\\']", " ", one_line(title))[:_LONGEST_TITLE].strip()
    sheet: Worksheet = book.create_sheet(title or None)
    widths = [16] * len(headings)
    for row, values in enumerate([headings, *rows], 1):
        for column, value in enumerate(values):
            cell = sheet.cell(row, column + 1, _storable(value))
            if isinstance(cell.value, str):
                # openpyxl takes "=…" for a formula; the prefix keeps it text after an edit too.
                cell.data_type, cell.quotePrefix = "s", True
                if row > 1:
                    widths[column] = max(widths[column], min(len(cell.value) + 2, 44))
    for column, (cell, width) in enumerate(zip(sheet[1], widths, strict=True), 1):
        cell.font, cell.alignment = _BOLD, _WRAPPED
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = "A2"
    return sheet


def _storable(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, int | float) and math.isfinite(value):
        return value
    return one_line(value)
