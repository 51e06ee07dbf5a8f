"""`amazon-planner offers`: the offers on the table, side by side."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years
from amazon_planner.cli.output import print_table
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.offers.comparison import OfferComparison


@command(today=True)
def offers(
    scenario: Scenario,
    job: Job,
    offers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own offers, in place of the bundled ones."),
    ] = None,
    years: Years = 30,
) -> None:
    """Compare the offers on the table, and any payments given, from today."""
    from model.analysis.offers.comparison import compare_offers

    result = job.run(
        compare_offers, scenario, doing="Solving", offers=offers, years=years, from_today=False
    )
    job.show(result, lambda: _print(result))


def _print(result: "OfferComparison") -> None:
    from reporting.results.offer_comparison import assumptions, sentence, tables
    from reporting.words import Words

    words = Words()
    print(sentence(result, words), end="\n\n")
    for table in tables(result, words):
        print_table(table.title, *table.cells(words))
        print(*table.notes, "", sep="\n")
    for name, text in assumptions(result, words):
        print(f"{name} ({words.of('offers')('stylised')}). {text}")
