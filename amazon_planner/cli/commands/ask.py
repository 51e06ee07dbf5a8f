"""`amazon-planner ask`: from a target to the transfer that meets it."""

from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.outcomes import Years, outcome_rows, warn_if_transfer_given
from amazon_planner.cli.output import print_json, print_table, progress_bar
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.questions import Answer

_SENTENCES = {
    ("capture", "reached"): "A transfer of US$ {transfer:.2f} a tonne captures a net {target:g} Gt "
    "in {years} years.",
    ("capture", "already_met"): "No transfer is needed to capture a net {target:g} Gt in {years} "
    "years.",
    ("capture", "out_of_reach"): "Out of reach: the most that a transfer of up to US$ {highest:g} "
    "a tonne captures in {years} years is about {net_capture_gt:.2f} Gt.",
    ("farmland", "reached"): "A transfer of US$ {transfer:.2f} a tonne keeps farmland at or under "
    "{target:.1%} of the land.",
    ("farmland", "already_met"): "No transfer is needed: farmland peaks at {peak_share:.1%} of "
    "the land.",
    ("farmland", "out_of_reach"): "Out of reach: with a transfer of up to US$ {highest:g} a tonne, "
    "farmland still peaks at {peak_share:.1%} of the land.",
    ("break-even", "reached"): "From US$ {transfer:.2f} a tonne up, Brazil is no worse off than "
    "under business as usual.",
    ("break-even", "already_met"): "No transfer leaves Brazil worse off.",
    ("break-even", "out_of_reach"): "Out of reach: Brazil is worse off even at US$ {highest:g} a "
    "tonne.",
    ("budget", "reached"): "US$ {target:g} billion, in present value, pays US$ {transfer:.2f} a "
    "tonne for {years} years and buys {extra_capture_gt:.2f} Gt more than business as usual.",
    ("budget", "out_of_reach"): "That budget cannot be spent: no transfer of up to US$ {highest:g} "
    "a tonne costs so much in {years} years.",
}


@app.command()
@scenario_flags()
def ask(
    scenario: Scenario,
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
    years: Years = 30,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Find the transfer that meets a target, or what a budget buys."""
    from model.analysis.questions import ask

    with progress_bar("Searching") as progress:
        answer = ask(
            scenario,
            not no_cache,
            question=question,
            target=target,
            years=years,
            data=data,
            progress=progress,
        )
    warn_if_transfer_given(scenario)
    if json:
        return print_json(answer.to_dict())
    print(_sentence(answer))
    if answer.transfer and answer.outcome.gain < -0.005:
        print("At this transfer Brazil is worse off than under business as usual.")
    rows = outcome_rows([answer.outcome], answer.outcome.years)
    print_table("", ["", f"At US$ {answer.scenario.transfer:.2f} a tonne"], rows)


def _sentence(answer: "Answer") -> str:
    from model.analysis.questions import HIGHEST_TRANSFER

    if answer.starts_above_target:
        first = answer.run.agricultural_share[0]
        return f"Out of reach: farmland is already {first:.1%} of the land in 2017."
    return _SENTENCES[answer.question, answer.status].format(
        transfer=answer.transfer,
        target=answer.target,
        highest=HIGHEST_TRANSFER,
        **answer.outcome.to_dict(),
    )
