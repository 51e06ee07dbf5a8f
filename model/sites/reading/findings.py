"""What is wrong with a user's files, each thing with its place."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from model.errors import InputError

# The everyday problems, by kind.
WORDING = {
    "missing": "the value is missing",
    "not_number": "{value} is not a number",
    "not_whole": "{value} is not a whole number",
    "negative": "{value} is negative",
    "range": "{value} is not from {low} to {high}",
    "ambiguous": "{value} could mean {small} or {large}, and nothing else in the file tells "
    "which: write it without a thousands mark, or with one more decimal",
    "mixed": "{value} has another decimal mark than the rest of its column",
    "not_date": "{value} is not a date: write it like 1995-02",
    "date_order": "{value} is in another order than the other dates: write it like 1995-02",
    "day_or_month": "{value} could have the day or the month first: write it as year-month, "
    "like 1995-02",
    "duplicate": "{value} is a duplicate of row {first}",
    "above": "{value} is above {other} ({bound})",
    "ragged": "the row has {cells} cells and the header {width}: is there a decimal comma, "
    "or text that needs quotes?",
    "no_columns": "required columns are missing: {names}",
    "lengths": "the files have different lengths: this one has {rows} rows, and {other} {count}",
    "unmatched": "id {value} is not in {other}",
    "too_large": "it is larger than the limit of {limit} MB",
    "too_large_unzipped": "once unzipped it is larger than the limit of {limit} MB",
    "too_long": "it has more rows than the limit of {limit:,}",
}


@dataclass(frozen=True)
class DataProblem:
    """`row` counts from 1 as a spreadsheet does; in a file of polygons it counts features."""

    file: str
    row: int | None
    column: str | None
    message: str
    kind: str = "other"

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}{row}{column}: {self.message}"

    def to_dict(self) -> dict[str, Any]:
        return {"file": self.file, "row": self.row, "column": self.column, "message": self.message}


def problem(
    file: str, what: str, row: int | None = None, column: str | None = None, **details: object
) -> DataProblem:
    """`what` is a kind of problem with its details, or else the message itself."""
    if what in WORDING:
        return DataProblem(file, row, column, WORDING[what].format(**details), what)
    return DataProblem(file, row, column, what)


class Unreadable(InputError):
    """A problem that ends the reading of one file."""

    def __init__(
        self,
        file: str,
        what: str,
        row: int | None = None,
        column: str | None = None,
        **details: Any,
    ) -> None:
        self.problem = problem(file, what, row, column, **details)
        super().__init__(str(self.problem))

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args  # when it crosses between processes


@dataclass
class Findings:
    """Problems stop the data from being used; notes say what was left out."""

    problems: list[DataProblem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Record a file that cannot be read, and go on to the next."""
        try:
            yield
        except Unreadable as error:
            self.problems.append(error.problem)

    def in_order(self) -> tuple[DataProblem, ...]:
        files = list(dict.fromkeys(each.file for each in self.problems))
        return tuple(sorted(self.problems, key=lambda p: (files.index(p.file), p.row or 0)))

    def refuse_problems(self, advice: str = ": amazon-planner check-data lists them all") -> None:
        """Raise an InputError with the first problem, if there is any."""
        if problems := self.in_order():
            more = f" (and {len(problems) - 1:,} more{advice})"
            raise InputError(f"{problems[0]}{more if problems[1:] else ''}")


def printable(text: object, length: int = 80) -> str:
    """A user's text on one short line, with nothing that a terminal would act on."""
    shown = "".join(each if each.isprintable() else " " for each in str(text)[: length + 1])
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def quoted(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return f"'{printable(cell.strip(), 40)}'" if isinstance(cell, str) else printable(cell, 40)
