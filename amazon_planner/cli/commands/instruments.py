"""`amazon-planner instruments`: cost against effect, and the cheapest way to a target."""

from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years
from amazon_planner.cli.output import print_table
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.instruments.frontier import InstrumentComparison


@command()
def instruments(
    scenario: Scenario,
    job: Job,
    target: Annotated[
        float | None,
        typer.Option(help="Find the cheapest way to capture this many Gt CO2e more than usual."),
    ] = None,
    years: Years = 30,
    discounted: Annotated[
        bool,
        typer.Option("--discounted", help="The target is discounted capture over the horizon."),
    ] = False,
) -> None:
    """Compare a carbon price, a tax, a fee, a quota and protection."""
    from model.analysis.instruments.frontier import compare_instruments

    goal = {"target": target, "years": years, "discounted": discounted}
    result = job.run(compare_instruments, scenario, doing="Sweeping", **goal)
    job.show(result, lambda: _print(result))


def _print(result: "InstrumentComparison") -> None:
    from reporting.results.instrument_comparison import answer_table, sentence, sweep_table
    from reporting.words import Words

    words = Words("en", "policy")
    for tabled in (sweep_table, answer_table) if result.target else (sweep_table,):
        table = tabled(result, words)
        print_table(table.title, *table.cells(words))
    print(sentence(result, words), words("frontier.cost"), sep="\n")
