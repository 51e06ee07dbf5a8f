"""Rows of an Excel workbook."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from model.sites.reading.files import File, members
from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.limits import MAX_COLUMNS, MAX_LINES, MAX_SHEETS
from model.sites.reading.text import Rows

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROW = re.compile(rb"<(?:\w{1,9}:)?row[\s>/]")
# openpyxl holds a sheet one row at a time, but other parts whole, at about 100 bytes a tag.
_MAX_SHEET_ELEMENTS = 6_000_000
_MAX_ROW_TAGS = 100_000
_MAX_STRING_TAGS = 5_000_000
_MAX_OTHER_TAGS = 500_000


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def sheets(file: File, content: bytes) -> dict[str, Callable[[], Rows]]:
    """For each sheet's title, a function that goes through its rows that are not empty."""
    import openpyxl

    if content.startswith(_OLD_EXCEL):
        raise Unreadable(
            file.name, "it is an old (.xls) or password-protected workbook: save it as .xlsx or CSV"
        )
    with _refusing_damage(file.name), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that openpyxl does not keep
        book = openpyxl.load_workbook(
            _checked_copy(file, content), read_only=True, data_only=True, keep_links=False
        )
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(visible) > MAX_SHEETS:
        raise Unreadable(file.name, f"it has more sheets than the limit of {MAX_SHEETS}")
    return {printable(sheet.title): partial(_rows, file.name, sheet) for sheet in visible}


def _rows(name: str, sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs write a wrong size
    with _refusing_damage(name):
        rows = itertools.islice(sheet.iter_rows(values_only=True), MAX_LINES)
        for number, row in enumerate(rows, 1):
            if row.count(None) < len(row):
                cells = list(row if any(row[MAX_COLUMNS:]) else row[:MAX_COLUMNS])
                if any(cell is not None and str(cell).strip() for cell in cells):
                    yield number, cells


def _checked_copy(file: File, content: bytes) -> io.BytesIO:
    """The workbook's parts, unzipped within the limits: openpyxl itself would set none."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for part, _ in members(file, content):
            name = str(part.path.relative_to(file.path))
            if part.suffix in (".xml", ".rels") or name.endswith(".rels"):
                xml = part.read()
                if b"<!DOCTYPE" in xml or b"\x00" in xml or _too_many_tags(name, xml):
                    raise Unreadable(file.name, "the workbook is too complex: save it as CSV")
                # With no size stated, openpyxl would parse the whole sheet just to look for one.
                sized = xml.replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1)
                archive.writestr(name, sized)
        if "[Content_Types].xml" not in archive.namelist():
            raise Unreadable(file.name, "it is not an Excel workbook: save it as .xlsx or CSV")
    return copy


def _too_many_tags(name: str, xml: bytes) -> bool:
    if "worksheets/" not in name:
        strings = "sharedstrings" in name.lower()
        return xml.count(b"<") > (_MAX_STRING_TAGS if strings else _MAX_OTHER_TAGS)
    if xml.count(b"<") - xml.count(b"</") > _MAX_SHEET_ELEMENTS:
        return True
    starts = [row.start() for row in itertools.islice(_ROW.finditer(xml), MAX_LINES + 1)]
    spans = itertools.pairwise([0, *starts, len(xml)])
    return len(starts) > MAX_LINES or any(xml.count(b"<", *span) > _MAX_ROW_TAGS for span in spans)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise Unreadable(name, "the workbook is damaged: open it and save it again") from error
