"""`amazon-planner ladder` and `supply-curve`: what each transfer buys."""

from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years, own_price, print_result, unused_amount
from model.scenario import Scenario

Transfers = Annotated[
    str | None,
    typer.Option(metavar="LIST", help="The transfers to try in US$/t, such as 0,12.5,25."),
]


@command()
def ladder(scenario: Scenario, job: Job, transfers: Transfers = None) -> None:
    """The paper's value and cost tables, at transfers of 0, 10, 15, 20 and 25 US$/t."""
    from model.analysis.ladder import LADDER_TRANSFERS, ladder
    from reporting.results.ladder import tables
    from reporting.words import Words

    levels = LADDER_TRANSFERS if transfers is None else transfers
    steps = job.run(ladder, scenario, doing="Solving", transfers=levels)
    job.show(
        steps,
        lambda: print_result([own_price(steps.scenario)], tables(steps, Words())),
        warnings=unused_amount(scenario),
    )


@command()
def supply_curve(
    scenario: Scenario, job: Job, transfers: Transfers = None, years: Years = 30
) -> None:
    """Tonnes, the donor's bill, the cost of a tonne and Brazil's gain against the transfer."""
    from model.analysis.ladder import SUPPLY_TRANSFERS, supply_curve
    from reporting.results.supply_curve import tables
    from reporting.words import Words

    levels = SUPPLY_TRANSFERS if transfers is None else transfers
    curve = job.run(supply_curve, scenario, doing="Solving", transfers=levels, years=years)
    job.show(
        curve,
        lambda: print_result([own_price(curve.scenario)], tables(curve, Words())),
        warnings=unused_amount(scenario),
    )
