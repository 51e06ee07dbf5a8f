"""Finds the header in rows of text or of a workbook, and keeps the columns that are wanted."""

import difflib
import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from model.sites.reading.files import File
from model.sites.reading.findings import Findings, Unreadable, printable, problem
from model.sites.reading.limits import HEADER_ROWS, MAX_COLUMNS
from model.sites.reading.text import DELIMITERS, Rows, as_utf8, text_rows
from model.sites.reading.workbook import is_workbook, sheets

# A unit in a heading is dropped only if it is the one expected: "z_2017 (km2)" must not pass.
_UNIT = re.compile(r"[(\[]\s*(ha|hectares?|us\s?\$[^)\]]*|usd[^)\]]*|t\s?co2e?/ha)\s*[)\]]$")
_FOOTER = re.compile(r"(grand |sub)?(totals?|totais|sum|soma)( geral)?:?", re.IGNORECASE)

SKIPPED = object()  # stands for each cell of a row that has been reported as a whole


@dataclass(frozen=True)
class Column:
    name: str
    low: float = -math.inf
    high: float = math.inf
    required: bool = False
    whole: bool = False
    may_be_empty: bool = False
    aliases: tuple[str, ...] = ()  # tried when no column has the name itself
    preferred: str | None = None  # tried before the name

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.preferred, self.name, *self.aliases)))


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    max_rows: int

    @cached_property
    def headings(self) -> frozenset[str]:
        return frozenset(name for each in self.columns for name in each.names)

    def lacking(self, header: Sequence[Any]) -> list[str]:
        names = set(map(plain_name, header))
        required = (column for column in self.columns if column.required)
        return [each.name for each in required if names.isdisjoint(each.names)]

    def positions(self, file: str, header: Sequence[Any], row: int | None) -> dict[str, int]:
        """Where each wanted column is in the header."""
        names = [plain_name(cell) for cell in header]
        if lacking := self.lacking(header):
            spare = [name for name in names if name not in self.headings]
            shown = ", ".join(_with_near_miss(name, spare) for name in lacking)
            raise Unreadable(file, "no_columns", row, names=shown)
        found = {}
        for column in self.columns:
            exact = [name for name in (column.preferred, column.name) if name in names]
            accepted = exact[:1] or column.aliases
            places = [place for place, name in enumerate(names) if name in accepted]
            if len(places) > 1:
                one, other = (f"{p + 1} ({printable(header[p], 30)})" for p in places[:2])
                message = f"columns {one} and {other} could both be it"
                raise Unreadable(file, message, row, column.name)
            if places:
                found[column.name] = places[0]
        return found


@dataclass
class Table:
    """Cells as the file has them: text, numbers, dates or None."""

    file: str
    layout: Layout
    rows: list[int]
    cells: dict[str, list[Any]]
    findings: Findings
    point_is_usual: bool = False  # as in a comma-separated file
    unused: list[str] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)  # where the file has its own name
    shapes: Any = None  # from a file of polygons: one shapely geometry a row, in degrees

    def __len__(self) -> int:
        return len(self.rows)

    def report(self, position: int, column: str | None, what: str, **details: Any) -> None:
        row, column = self.rows[position], column and self.headings.get(column, column)
        self.findings.problems.append(problem(self.file, what, row, column, **details))


@dataclass(frozen=True)
class _Header:
    sheet: str | None
    delimiter: str | None
    row: int
    cells: list[Any]
    matches: int
    rest: Rows


def plain_name(cell: Any) -> str:
    """A heading without its case, accents, spacing and unit."""
    text = unicodedata.normalize("NFKD", "" if cell is None else str(cell)[:200]).casefold().strip()
    text = "".join(each for each in _UNIT.sub("", text) if not unicodedata.combining(each))
    return re.sub(r"[\W_]+", "_", text).strip("_")


def read_table(file: File, layout: Layout, findings: Findings) -> Table:
    """The wanted columns of a CSV file or a workbook."""
    header = _find_header(file, layout)
    positions = layout.positions(file.name, header.cells, header.row)
    unused = [cell for place, cell in enumerate(header.cells) if place not in positions.values()]
    table = Table(
        file.name,
        layout,
        [],
        {name: [] for name in positions},
        findings,
        point_is_usual=header.delimiter in (",", " "),
        unused=[printable(cell, 40).strip() for cell in unused if plain_name(cell)],
        headings={name: plain_name(header.cells[place]) for name, place in positions.items()},
    )
    _fill(table, header, positions)
    if not table.rows:
        raise Unreadable(file.name, "there are no rows under the header", header.row)
    return table


def has_table(file: File, layout: Layout) -> bool:
    """Whether `file` has a header with the required columns."""
    try:
        return not layout.lacking(_find_header(file, layout).cells)
    except Unreadable:
        return False


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _find_header(file: File, layout: Layout) -> _Header:
    content = file.read()
    readings: list[tuple[str | None, str | None, Callable[[], Rows]]]
    if is_workbook(content):
        readings = [(title, None, rows) for title, rows in sheets(file, content).items()]
    else:
        text = as_utf8(file.name, content)
        used = [each for each in DELIMITERS if each == "," or each.encode() in text[: 2**20]]
        readings = [(None, each, partial(text_rows, file.name, text, each)) for each in used]

    headers, errors = [], []
    for sheet, delimiter, rows in readings:
        try:
            headers += _best_row(file.name, layout, sheet, delimiter, rows())
        except Unreadable as error:
            errors.append(error)  # perhaps only the wrong delimiter
    complete = [each for each in headers if not layout.lacking(each.cells)]
    if len(complete) > 1 and complete[0].sheet is not None:
        one, other = (f"'{each.sheet}'" for each in complete[:2])
        message = f"sheets {one} and {other} could both be the table: keep only one"
        raise Unreadable(file.name, message)
    if errors and not complete:
        raise errors[0]
    if not headers:
        names = ", ".join(each.name for each in layout.columns if each.required)
        raise Unreadable(file.name, f"no header was found: a row must name the columns {names}")
    return max(complete or headers, key=lambda each: (each.delimiter != " ", each.matches))


def _best_row(
    name: str, layout: Layout, sheet: str | None, delimiter: str | None, rows: Rows
) -> list[_Header]:
    """The row most like a header, if any is. Titles above it may mention the columns too."""
    best: tuple[tuple[bool, int], int, list[Any]] | None = None
    below: list[tuple[int, list]] = []
    for number, cells in itertools.islice(rows, HEADER_ROWS):
        if len(cells) > MAX_COLUMNS and any(itertools.islice(cells, MAX_COLUMNS, None)):
            raise Unreadable(name, f"it has more columns than the limit of {MAX_COLUMNS:,}", number)
        cells = cells[:MAX_COLUMNS]
        matches = len(layout.headings.intersection(map(plain_name, cells)))
        score = (matches > 0 and not layout.lacking(cells), matches)
        if matches and (best is None or score > best[0]):
            best, below = (score, number, cells), []
        else:
            below.append((number, cells))
            if best and best[0][0] and sum(not is_blank(cell) for cell in cells) > 1:
                break
    if best is None:
        return []
    (_, matches), number, cells = best
    return [_Header(sheet, delimiter, number, cells, matches, itertools.chain(below, rows))]


def _fill(table: Table, header: _Header, positions: dict[str, int]) -> None:
    width, limit = len(header.cells), table.layout.max_rows
    for count, (number, cells) in enumerate(header.rest):
        if len(table) > limit or count > limit + 10 * HEADER_ROWS:
            raise Unreadable(table.file, "too_long", limit=limit)
        if cells == header.cells:
            continue
        if _is_remark(cells):
            table.findings.notes.append(f"{table.file}, row {number}: left out, as a note or total")
            continue
        if header.delimiter and not all(map(is_blank, cells[width:])):
            ragged = problem(table.file, "ragged", number, cells=len(cells), width=width)
            table.findings.problems.append(ragged)
            cells = [SKIPPED] * width
        table.rows.append(number)
        for name, place in positions.items():
            table.cells[name].append(cells[place] if place < len(cells) else None)
    if len(table) > limit:
        raise Unreadable(table.file, "too_long", limit=limit)


def _is_remark(cells: list[Any]) -> bool:
    """A comment, a row of totals, or words alone such as a source line."""
    filled = (cell for cell in cells if not is_blank(cell))
    first = next(filled)
    if not isinstance(first, str) or (first := first.strip())[0].isdigit():
        return False
    if _FOOTER.fullmatch(first) or first == "#" or first.startswith("# "):
        return True
    if any(not isinstance(cell, str) or re.search(r"\d", cell) for cell in filled):
        return False
    # One word, or a date in words, could be a row that lost its values.
    words = len(re.findall(r"[^\W\d]{2,}", first[:200]))
    return ": " in first or words > (2 if re.search(r"\d", first) else 1)


def _with_near_miss(name: str, others: Iterable[str]) -> str:
    near = difflib.get_close_matches(name, list(others), 1, 0.7)
    return f"{name} (the file has {printable(near[0], 40)})" if near else name
