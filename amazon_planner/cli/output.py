"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from amazon_planner.cli.console import printable
from model.errors import Progress


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False, default=lambda array: array.tolist()))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column is aligned left and the rest right. No cell is read as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for position, name in enumerate(header):
        table.add_column(printable(name), justify="right" if position else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(printable, row))
    print(printable(title))
    Console(markup=False, highlight=False, emoji=False).print(table)


def number(value: float | None, decimals: int = 1) -> str:
    return "n/a" if value is None else f"{value:z,.{decimals}f}"


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar that appears when the job first reports."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        *progress.Progress.get_default_columns(),
        progress.MofNCompleteColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
    )
    task = bar.add_task(description)

    def report(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
