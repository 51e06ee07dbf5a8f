"""Rows of a workbook: .xlsx, .xls or .ods. Its size is checked before a library opens it."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from model.sites.reading.files import File, members
from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_LINES, MAX_SHEETS
from model.sites.reading.text import Rows

_Sheet = Callable[[], Iterable[Sequence[Any]]]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ROW = re.compile(rb"<(?:\w{1,9}:)?row[\s>/]")
# openpyxl holds a sheet one row at a time, but other parts whole, at about 100 bytes a tag.
_MAX_SHEET_ELEMENTS = 6_000_000
_MAX_ROW_TAGS = 100_000
_MAX_STRING_TAGS = 5_000_000
_MAX_OTHER_TAGS = 500_000
# Power Query's parts, pivot tables and the like hold no cell, and may be large or in UTF-16.
_UNREAD = re.compile(r"customXml/|xl/(connections|queryTables|pivot|calcChain|model|externalL)")
_OPEN_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<]*)")
_REPEATED = re.compile(rb"-repeated\s*=\s*.([^\"']*)")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def sheets(file: File, content: bytes) -> dict[str, Callable[[], Rows]]:
    """For each sheet's title, a function that goes through its rows that are not empty."""
    if content.startswith(_OLD_EXCEL):
        found = _old_excel_sheets(file.name, content)
    else:
        parts = {str(p.path.relative_to(file.path)): p for p, _ in members(file, content)}
        found = (_open_sheets if "content.xml" in parts else _excel_sheets)(file.name, parts)
    if len(found) > MAX_SHEETS:
        raise Unreadable(file.name, "too_many_sheets", limit=MAX_SHEETS)
    return {printable(title): partial(_filled, file.name, rows) for title, rows in found.items()}


def _filled(name: str, rows: _Sheet) -> Rows:
    with _refusing_damage(name):
        for number, row in enumerate(itertools.islice(rows(), MAX_LINES), 1):
            if row.count(None) < len(row):
                cells = list(row if any(row[MAX_COLUMNS:]) else row[:MAX_COLUMNS])
                if any(cell is not None and str(cell).strip() for cell in cells):
                    yield number, cells


def _excel_sheets(name: str, parts: dict[str, File]) -> dict[str, _Sheet]:
    import openpyxl

    with _refusing_damage(name), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions that openpyxl does not keep
        book = openpyxl.load_workbook(
            _checked_copy(name, parts), read_only=True, data_only=True, keep_links=False
        )
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        sheet.reset_dimensions()  # some programs write a wrong size
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in visible}


def _old_excel_sheets(name: str, content: bytes) -> dict[str, _Sheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(index: int) -> Iterator[list[Any]]:
        sheet = book.sheet_by_index(index)
        book.unload_sheet(index)  # one sheet at a time is held
        if not sheet.visibility:
            yield from (list(map(value, row)) for row in sheet.get_rows())

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Unreadable(name, "password")
    with _refusing_damage(name):
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # publishers' generated files have a harmless flaw
        )
    return {title: partial(rows, index) for index, title in enumerate(book.sheet_names())}


def _open_sheets(name: str, parts: dict[str, File]) -> dict[str, _Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    copy = io.BytesIO()
    with _refusing_damage(name):
        with zipfile.ZipFile(copy, "w") as archive:
            for part in ("mimetype", "META-INF/manifest.xml", "content.xml"):
                archive.writestr(part, xml := parts[part].read())
                if b"encryption-data" in xml:
                    raise Unreadable(name, "password")
        if b"<!DOCTYPE" in xml or _unfolds_too_far(xml):
            raise Unreadable(name, "workbook_complex")
        book = CalamineWorkbook.from_filelike(io.BytesIO(copy.getvalue()))
        return {
            each.name: partial(book.get_sheet_by_name(each.name).to_python, skip_empty_area=False)
            for each in book.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible
        }


def _unfolds_too_far(xml: bytes) -> bool:
    """In .ods one tag can stand for any number of rows, cells or spaces, which calamine makes."""
    cells = row = column = height = width = 0
    repeated_text = sum(map(int, re.findall(rb"text:c\s*=\s*.(\d+)", xml)))
    times_down = 1
    for tag in _OPEN_TAG.finditer(xml):
        times = int(found[1]) if (found := _REPEATED.search(tag[2])) else 1
        if tag[1] == b"table":
            cells, row, height, width = cells + height * width, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column, times_down = row + times, 0, times
        else:
            column += times
            if b"value" in tag[2] or b"formula" in tag[2]:
                height, width = row, max(width, column)
                if times * times_down > 1:
                    length = xml.find(b"table-cell", tag.end()) - tag.start()
                    repeated_text += times * times_down * max(length, len(tag[0]))
    return cells + height * width > MAX_CELLS / 4 or repeated_text > MAX_BYTES


def _checked_copy(name: str, parts: dict[str, File]) -> io.BytesIO:
    """The parts that hold cells, unzipped within the limits: openpyxl itself would set none."""
    if "[Content_Types].xml" not in parts or "xl/workbook.bin" in parts:
        raise Unreadable(name, "not_workbook")
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for path, part in parts.items():
            if path.lower().endswith((".xml", ".rels")) and not _UNREAD.match(path):
                xml = part.read()
                if b"\x00" in xml:
                    continue  # Excel writes the cells in UTF-8, and only that can be checked
                if b"<!DOCTYPE" in xml or _too_many_tags(path, xml):
                    raise Unreadable(name, "workbook_complex")
                # With no size stated, openpyxl would parse the whole sheet just to look for one.
                sized = xml.replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1)
                archive.writestr(path, sized)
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
    except Exception as error:  # the libraries let through whatever their parsers raise
        raise Unreadable(name, "workbook_damaged") from error
