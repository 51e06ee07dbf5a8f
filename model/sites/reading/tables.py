"""Finds the header in rows of text or of a workbook, and keeps the columns that are wanted."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from model.sites.reading.files import File
from model.sites.reading.findings import Findings, Unreadable, a_few, printable, problem, said
from model.sites.reading.frames import frame_rows
from model.sites.reading.layout import Layout, Place, plain_name
from model.sites.reading.limits import HEADER_ROWS, MAX_COLUMNS
from model.sites.reading.text import DELIMITERS, Rows, as_utf8, text_rows
from model.sites.reading.workbook import is_workbook, sheets

_FOOTER = re.compile(r"(grand |sub)?(totals?|totais|sum|soma)( geral)?:?", re.IGNORECASE)
_NUMBER = re.compile(r"(?!.*=)\W*\d[\d\W]*(e[+-]?\d+)?", re.IGNORECASE)
_QUOTED_START = re.compile(rb'"[^\n]*"\r?\n"[^"\n]*",')

SKIPPED = object()  # stands for each cell of a row that has been reported as a whole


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
    places: dict[str, Place] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # titles and notes, which may state a unit
    factors: dict[str, float] = field(default_factory=dict)  # to the model's units
    shapes: Any = None  # from a file of polygons: one shapely geometry a row, in degrees

    def __len__(self) -> int:
        return len(self.rows)

    def heading(self, column: str) -> str:
        """What the file calls a column."""
        own = plain_name(self.places[column].heading)[:60] if column in self.places else column
        return column if own.startswith(f"{column}_") and self.places[column].unit else own

    def report(self, position: int, column: str | None, kind: str, /, **values: Any) -> None:
        row, column = self.rows[position], column and self.heading(column)
        self.findings.problems.append(problem(self.file, kind, row, column, **values))

    def keep(self, positions: list[int]) -> None:
        self.rows = [self.rows[at] for at in positions]
        self.cells = {name: [cells[at] for at in positions] for name, cells in self.cells.items()}


@dataclass(frozen=True)
class _Header:
    sheet: str | None
    delimiter: str | None
    row: int
    cells: list[Any]
    matches: int
    titles: list[str]
    rest: Rows


def read_table(file: File, layout: Layout, findings: Findings) -> Table:
    """The wanted columns of a text file, a workbook, or a Parquet or Stata table."""
    header = _find_header(file, layout)
    first = list(itertools.islice(header.rest, 2))
    is_units = bool(first) and _is_row_of_units(first[0][1], header, layout)
    places = layout.places(file.name, header.cells, header.row, first.pop(0)[1] if is_units else ())
    taken = {place.index for place in places.values()}
    unused = [cell for index, cell in enumerate(header.cells) if index not in taken]
    table = Table(
        file.name,
        layout.found(places),
        [],
        {name: [] for name in places},
        findings,
        point_is_usual=header.delimiter in (",", " "),
        unused=[printable(cell, 40).strip() for cell in unused if plain_name(cell)],
        places=places,
        remarks=header.titles,
    )
    skipped = int(_has_row_names(file, [cells for _, cells in first], header))
    _fill(table, header, ((n, cells[skipped:]) for n, cells in itertools.chain(first, header.rest)))
    if not table.rows:
        raise Unreadable(file.name, "no_rows", header.row)
    if skipped:
        findings.understood.append(said("row_names", file=file.name))
    if header.sheet:
        findings.understood.append(said("sheet", file=file.name, sheet=header.sheet))
    return table


def has_table(file: File, layout: Layout) -> bool:
    """Whether `file` has a header with the required columns."""
    try:
        return not layout.lacking(_find_header(file, layout).cells)
    except Unreadable:
        return False


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_words(cell: Any) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not _NUMBER.fullmatch(cell[:200])


def chosen_layer(file: str, names: list[str], wanted: str) -> str:
    """The sheet or layer that the user named."""
    if found := [name for name in names if plain_name(name) == plain_name(wanted)]:
        return wanted if wanted in found else found[0]
    raise Unreadable(file, "no_layer", name=printable(wanted), names=a_few(names))


def _readings(
    file: File, layout: Layout
) -> list[tuple[str | None, str | None, Callable[[], Rows]]]:
    """Each sheet, or each delimiter, with the rows that it gives."""
    content = file.read()
    if rows := frame_rows(file, content, layout.max_rows):
        return [(None, None, rows)]
    if is_workbook(content):
        by_title = sheets(file, content)
        titles = list(by_title)
        titles = [chosen_layer(file.name, titles, layout.sheet)] if layout.sheet else titles
        return [(title, None, by_title[title]) for title in titles]
    text = as_utf8(file.name, content)
    used = [each for each in DELIMITERS if each == "," or each.encode() in text[: 2**20]]
    return [(None, each, partial(text_rows, file.name, text, each)) for each in used]


def _find_header(file: File, layout: Layout) -> _Header:
    headers, errors, seen = [], [], []
    for sheet, delimiter, rows in _readings(file, layout):
        try:
            top = list(itertools.islice(rest := rows(), 3))
            seen += [cells[:MAX_COLUMNS] for _, cells in top[:1] if delimiter != " "]
            prepared = layout.prepared(itertools.chain(top, rest))
            headers += _best_row(file.name, layout, sheet, delimiter, prepared)
        except Unreadable as error:
            errors.append(error)  # perhaps only the wrong delimiter
    complete = [each for each in headers if not layout.lacking(each.cells)]
    if len(complete) > 1 and complete[0].sheet is not None:
        raise Unreadable(file.name, "two_sheets", one=complete[0].sheet, other=complete[1].sheet)
    if errors and not complete:
        raise errors[0]
    if not headers:
        first = [cell for cell in max(seen, key=len, default=[]) if not is_blank(cell)]
        raise Unreadable(file.name, "no_header", names=layout.lacking([]), found=a_few(first))
    return max(
        complete or headers,
        key=lambda each: (each.delimiter != " ", each.matches, each.delimiter != ","),
    )


def _best_row(
    name: str, layout: Layout, sheet: str | None, delimiter: str | None, rows: Rows
) -> list[_Header]:
    """The row most like a header, if any is. Titles above it may mention the columns too."""
    best: tuple[tuple[bool, int], int] | None = None
    top: list[tuple[int, list]] = []
    for number, cells in itertools.islice(rows, HEADER_ROWS):
        if len(cells) > MAX_COLUMNS and any(itertools.islice(cells, MAX_COLUMNS, None)):
            raise Unreadable(name, "too_wide", number, limit=MAX_COLUMNS)
        top.append((number, cells := cells[:MAX_COLUMNS]))
        matches = layout.matches(cells)
        score = (matches > 0 and not layout.lacking(cells), matches)
        if matches and (best is None or score > best[0]):
            best = score, len(top) - 1
        elif best and best[0][0] and sum(not is_blank(cell) for cell in cells) > 1:
            break
    if best is None:
        return []
    (_, matches), at = best
    titles, rest = [_text(cells) for _, cells in top[:at]], itertools.chain(top[at + 1 :], rows)
    return [_Header(sheet, delimiter, *top[at], matches, titles, rest)]


def _is_row_of_units(cells: list[Any], header: _Header, layout: Layout) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    is_text = all(isinstance(cell, str) and not _NUMBER.fullmatch(cell[:200]) for cell in filled)
    stated = [cell for cell in filled if is_text and layout.is_unit(cell)]
    return cells != header.cells and any(not re.search(r"\d[\d.,]|\s\d", cell) for cell in stated)


def _has_row_names(file: File, first: list[list[Any]], header: _Header) -> bool:
    """R's write.table begins each row with a name that has no heading.

    One cell too many could also be a stray delimiter, so the names must be quoted as R quotes
    them, or else commas must not be the delimiter.
    """
    if not header.delimiter or not first:
        return False
    if any(len(cells) != len(header.cells) + 1 or is_blank(cells[-1]) for cells in first):
        return False
    return header.delimiter != "," or _QUOTED_START.match(file.read()) is not None


def _fill(table: Table, header: _Header, rows: Rows) -> None:
    width, limit, left_out = len(header.cells), table.layout.max_rows, []
    for count, (number, cells) in enumerate(rows):
        if len(table) > limit or count > limit + 10 * HEADER_ROWS:
            raise Unreadable(table.file, "too_long", limit=limit)
        if cells == header.cells or all(map(_is_filler, cells)):
            continue
        if _is_remark(cells) or (not table.rows and table.layout.is_subheading(cells)):
            left_out.append(number)
            table.remarks += [_text(cells)] * (len(left_out) < HEADER_ROWS)
            continue
        if header.delimiter and not all(map(is_blank, cells[width:])):
            ragged = problem(table.file, "ragged", number, cells=len(cells), width=width)
            table.findings.problems.append(ragged)
            cells = [SKIPPED] * width
        table.rows.append(number)
        for name, place in table.places.items():
            table.cells[name].append(cells[place.index] if place.index < len(cells) else None)
    if len(table) > limit:
        raise Unreadable(table.file, "too_long", limit=limit)
    if left_out:
        kind = "rows_left_out" if left_out[1:] else "row_left_out"
        table.findings.notes.append(said(kind, file=table.file, rows=a_few(left_out)))


def _is_filler(cell: Any) -> bool:
    """As in a rule under the header, or a row of units that states none."""
    return cell is None or (isinstance(cell, str) and not cell.strip(" -–—:()[]"))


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


def _text(cells: list[Any]) -> str:
    return " ".join(str(cell)[:400] for cell in cells[:20] if not is_blank(cell))
