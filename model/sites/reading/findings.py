"""What is wrong with a user's files, each thing with its place, and what was made of them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from model.errors import InputError
from model.messages import Message

_TOLD_APART = 3  # one cause in more places than this is told once
_LISTED = 8


def said(key: str, /, **values: Any) -> Message:
    """A message about a file, worded in messages/reading.toml."""
    return Message(f"file.{key}", **values)


@dataclass(frozen=True)
class DataProblem:
    """One cause that stops a file from being used.

    `row` counts from 1 as a spreadsheet does; in a file of polygons it counts features. Where the
    cause is in many places, `row` and `column` are the first, and `rows` lists every row.
    """

    file: str
    row: int | None
    column: str | None
    message: str
    kind: str = "other"
    rows: tuple[int, ...] = ()

    def __str__(self) -> str:
        return str(self.placed)

    @property
    def placed(self) -> Message:
        """The message, after its file, row and column."""
        row = said("at_row", row=self.row) if self.row else ""
        column = said("at_column", column=self.column) if self.column else ""
        return said("placed", file=self.file, row=row, column=column, cause=self.message)

    def to_dict(self) -> dict[str, Any]:
        place = {"file": self.file, "row": self.row, "column": self.column}
        return place | {"message": self.message} | ({"rows": list(self.rows)} if self.rows else {})


def problem(
    file: str, kind: str, row: int | None = None, column: str | None = None, /, **values: Any
) -> DataProblem:
    return DataProblem(file, row, column, said(kind, **values), kind)


class Unreadable(InputError):
    """A problem that ends the reading of one file."""

    def __init__(
        self,
        file: str,
        kind: str,
        row: int | None = None,
        column: str | None = None,
        /,
        **values: Any,
    ) -> None:
        self.problem = problem(file, kind, row, column, **values)
        super().__init__(self.problem.placed)

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args  # when it crosses between processes


@dataclass
class Findings:
    problems: list[DataProblem] = field(default_factory=list)  # stop the data from being used
    notes: list[str] = field(default_factory=list)  # what was left out
    warnings: list[str] = field(default_factory=list)  # doubts, which follow it into every result
    understood: list[str] = field(default_factory=list)  # units, totals and joins, said back

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Record a file that cannot be read, and go on to the next."""
        try:
            yield
        except Unreadable as error:
            self.problems.append(error.problem)

    def in_order(self) -> tuple[DataProblem, ...]:
        """By file and row, with one message for a cause that repeats."""
        files = list(dict.fromkeys(each.file for each in self.problems))
        causes = _grouped([[each] for each in self.problems], lambda p: (p.file, p.kind, p.column))
        causes = _grouped(causes, lambda p: (p.file, p.kind))
        merged = map(_as_one, causes)
        return tuple(sorted(merged, key=lambda p: (files.index(p.file), p.row or 0)))

    def refuse_problems(self, more: str = "and_more_checked") -> None:
        """Raise an InputError with the first problem, if there is any."""
        if problems := self.in_order():
            first, others = problems[0].placed, len(problems) - 1
            raise InputError(said(more, first=first, count=others) if others else first)


def _grouped(
    causes: list[list[DataProblem]], key: Callable[[DataProblem], Hashable]
) -> list[list[DataProblem]]:
    alike = defaultdict(list)
    for cause in causes:
        alike[key(cause[0]) if cause[0].row else id(cause)].append(cause)
    kept = []
    for cause in causes:
        group = alike[key(cause[0]) if cause[0].row else id(cause)]
        if len(group) <= _TOLD_APART:
            kept.append(cause)
        elif cause is group[0]:
            kept.append([place for each in group for place in each])
    return kept


def _as_one(places: list[DataProblem]) -> DataProblem:
    first = min(places, key=lambda each: each.row or 0)
    if len(places) == 1:
        return first
    rows = sorted({each.row or 0 for each in places})
    columns = list(dict.fromkeys(each.column for each in places))
    message = said(
        "likewise_columns" if columns[1:] else "likewise",
        cause=first.message,
        count=len(places) - 1,
        rows=a_few(rows if columns[1:] else rows[1:]),
        columns=a_few(columns),
    )
    return DataProblem(first.file, first.row, first.column, message, first.kind, tuple(rows))


def a_few(items: Sequence[Any], most: int = _LISTED) -> list[str]:
    """The first of `items`, as text for a message."""
    return [printable(item, 60) for item in items[:most]] + ["…"] * (len(items) > most)


def printable(text: object, length: int = 80) -> str:
    """A user's text on one short line, with nothing that a terminal would act on."""
    shown = "".join(each if each.isprintable() else " " for each in str(text)[: length + 1])
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def quoted(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return f"'{printable(cell.strip(), 40)}'" if isinstance(cell, str) else printable(cell, 40)
