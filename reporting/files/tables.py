"""Any table as CSV (for programs) or Excel (for people), under its scenario's header."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from model.errors import InputError
from model.messages import Message
from reporting.files.header import Header, one_line
from reporting.tables import Table

# A spreadsheet runs a cell that starts like this. Where the decimal mark is a comma, it also
# starts a cell at each semicolon, quoted or not.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')
# In a longer table the header is written once for each scenario, or it would dwarf the numbers.
_MOST_ROWS_REPEATED = 10_000


def table_bytes(
    tables: Table | Sequence[Table], suffix: str, header: Header, *, plain: bool = False
) -> bytes:
    """A .xlsx file with a sheet for each table; a .csv of the first, or an image of its figure."""
    tables = [tables] if isinstance(tables, Table) else tables
    match suffix.lower().removeprefix("."):
        case "csv":
            return csv_bytes(tables[0], _with_notes(header, tables[:1]), plain)
        case "xlsx":
            from reporting.files.excel import excel_bytes

            return excel_bytes(tables, _with_notes(header, tables))
        case "png" | "svg" | "pdf" as image if tables[0].figure:
            from reporting.files.images import image_bytes

            return image_bytes(tables[0].figure, image, header, units=tables[0].units)
    raise InputError(Message("files.not_for_tables", suffix=suffix))


def csv_bytes(table: Table, header: Header, plain: bool = False) -> bytes:
    """The header is in lines that start with #, above the table; with `plain`, in its columns."""
    text, frame = io.StringIO(), table.flat
    if plain:
        frame = _with_header_columns(frame, header, table.units)
    else:
        quoted = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
        for key, value in (header.rows(table.units) | {"table": table.title}).items():
            text.write(f"# {key},")
            quoted.writerow([inert(value)])
    frame = frame.rename(columns=inert)
    for column in frame.select_dtypes(exclude=["number", "bool", "boolean"]):
        texts = {cell: inert(cell) for cell in frame[column].unique() if isinstance(cell, str)}
        frame[column] = frame[column].astype(object).replace(texts)
    # Text is quoted, so that a # in a name does not start a comment.
    frame.to_csv(text, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _with_header_columns(
    frame: pd.DataFrame, header: Header, units: Mapping[str, str]
) -> pd.DataFrame:
    """Each row states the scenario that it names, or else the first, with the others as `pins`."""
    own = {each.name: replace(header, subjects=(each,)) for each in header.subjects}
    if "scenario" in frame and frame["scenario"].isin(list(own)).all():
        names = frame["scenario"]
    else:
        own = {header.subjects[0].name: header}
        names = pd.Series(header.subjects[0].name, frame.index)
    about = pd.DataFrame([each.rows(units) for each in own.values()], list(own))
    about = about.rename(columns={"scenario": "parameters"}).rename(columns={"name": "scenario"})
    about = about.drop(columns=["product", *frame], errors="ignore").loc[names]
    if len(frame) > _MOST_ROWS_REPEATED:
        about = about.mask(pd.Series(about.index.duplicated(), about.index), "", axis=0)
    return pd.concat([each.reset_index(drop=True) for each in (frame, about)], axis=1)


def _with_notes(header: Header, tables: Sequence[Table]) -> Header:
    notes = [*header.notes, *(note for table in tables for note in table.notes)]
    return replace(header, notes=tuple(dict.fromkeys(notes)))


def inert(text: object) -> str:
    """`text` with an apostrophe wherever a spreadsheet would start a formula."""
    return _FORMULA_START.sub(r"\1'", one_line(text))
