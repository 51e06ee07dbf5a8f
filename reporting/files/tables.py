"""Any table as CSV (for programs) or Excel (for people), under its scenario's header."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

from model.errors import InputError
from reporting import tables
from reporting.files.header import Header, one_line

# A spreadsheet runs a cell that starts like this. Where the decimal mark is a comma, it also
# starts a cell at each semicolon, quoted or not.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')


@dataclass(frozen=True)
class Plot:
    """How to draw a table: the columns `y` against `x`, with a line for each value of `by`."""

    x: str
    y: tuple[str, ...]
    by: str | None = None
    bars: bool = False  # horizontal bars, one group for each row, named by `x`
    y_label: str = ""  # with its unit; the first column's heading if left out


@dataclass(frozen=True, eq=False)
class Table(tables.Table):
    """For pages that have yet to move to reporting.tables."""

    plot: Plot | None = None


def table_bytes(tables: Table | Sequence[Table], suffix: str, header: Header) -> bytes:
    """A .xlsx file with a sheet for each table; a .csv, .png, .svg or .pdf of the first."""
    tables = [tables] if isinstance(tables, Table) else tables
    match suffix.lower().removeprefix("."):
        case "csv":
            return csv_bytes(tables[0], header)
        case "xlsx":
            from reporting.files.excel import excel_bytes

            return excel_bytes(tables, header)
        case "png" | "svg" | "pdf" as image if getattr(tables[0], "plot", None):
            from reporting.files.charts import table_image

            return table_image(tables[0], tables[0].plot, image, header)
    raise InputError(f"this table can be saved as .csv or .xlsx, not as {suffix!r}")


def csv_bytes(table: Table, header: Header) -> bytes:
    """Lines that start with # hold the header: `pandas.read_csv(path, comment="#")` skips them."""
    text = io.StringIO()
    quoted = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    for key, value in (header.rows(table.units) | {"table": table.title}).items():
        text.write(f"# {key},")
        quoted.writerow([inert(value)])
    frame = table.flat.rename(columns=inert)
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        texts = {cell: inert(cell) for cell in frame[column].unique() if isinstance(cell, str)}
        frame[column] = frame[column].astype(object).replace(texts)
    # Text is quoted, so that a # in a name does not start a comment.
    frame.to_csv(text, index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def inert(text: object) -> str:
    """`text` with an apostrophe wherever a spreadsheet would start a formula."""
    return _FORMULA_START.sub(r"\1'", one_line(text))
