"""What the negotiating commands share: options, and the way they print a result."""

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.console import printable
from amazon_planner.cli.output import print_table
from model.messages import Message
from model.scenario import Scenario

if TYPE_CHECKING:
    from reporting.tables import Table

Years = Annotated[int, typer.Option(help="The years over which capture and payments are counted.")]
Plain = Annotated[
    bool, typer.Option("--plain", help="In a .csv, put the header on line 1, with no # lines.")
]

_LINE = 80
_LONG_HEADINGS_ACROSS = 3


def print_result(sentences: Iterable[str], tables: Iterable["Table"]) -> None:
    """A table with many columns of long headings is printed in parts."""
    from reporting.words import Words

    say(*sentences)
    for table in tables:
        header, rows = table.cells(Words())
        is_wide = not table.transposed and sum(map(len, header)) > 3 * _LINE
        across = _LONG_HEADINGS_ACROSS if is_wide else len(header)
        for first in range(1, len(header), across):
            heading, *part = ([row[0], *row[first : first + across]] for row in (header, *rows))
            print_table(table.title if first == 1 else "", heading, part)
        say(*table.notes)


def say(*paragraphs: str) -> None:
    for paragraph in paragraphs:
        print(textwrap.fill(printable(paragraph), _LINE), end="\n\n")


def own_price(scenario: Scenario) -> str:
    from reporting.describe import describe
    from reporting.words import Words

    return describe(Words(), scenario, ["carbon_price"])


def unused_amount(scenario: Scenario, payment: str = "transfer") -> list[str]:
    """A warning, if a command that sets this payment was given an amount of it."""
    is_given = getattr(scenario, payment) or (payment == "transfer" and scenario.transfer_table)
    return [Message("analysis.amount_replaced", payment=payment)] if is_given else []
