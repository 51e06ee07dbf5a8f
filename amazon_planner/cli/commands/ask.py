"""`amazon-planner ask`: from a target to the payment that meets it."""

from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years, print_result, unused_amount
from model.scenario import Scenario


@command()
def ask(
    scenario: Scenario,
    job: Job,
    question: Annotated[
        str, typer.Argument(metavar="QUESTION", help="capture, farmland, break-even or budget.")
    ],
    target: Annotated[
        float | None,
        typer.Option(
            help="capture: net Gt CO2e. farmland: the highest share allowed (default 0.2). "
            "budget: US$ billion, in present value."
        ),
    ] = None,
    payment: Annotated[
        str,
        typer.Option(
            help="What to solve for: transfer, forest_payment, or avoided_clearing_payment "
            "(with --reference-clearing)."
        ),
    ] = "transfer",
    years: Years = 30,
) -> None:
    """Find the payment that meets a target, or what a budget buys."""
    from model.analysis.questions import ask
    from reporting.results import answer as shown
    from reporting.words import Words

    asked = {"question": question, "target": target, "payment": payment, "years": years}
    answer, words = job.run(ask, scenario, doing="Searching", **asked), Words()
    job.show(
        answer,
        lambda: print_result(shown.sentences(answer, words), shown.tables(answer, words)),
        warnings=unused_amount(scenario, answer.payment),
    )
