"""`amazon-planner tornado`: which assumption matters most."""

from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Years, print_result
from model.errors import InputError
from model.messages import Message
from model.scenario import Scenario


@command()
def tornado(
    scenario: Scenario,
    job: Job,
    measure: Annotated[
        str,
        typer.Option(
            help="What to rank by: net_capture_gt, extra_capture_gt, extra_held_gt, transfers, "
            "discounted_transfers, effective_cost, planner_value, gain, share_2050 or peak_share."
        ),
    ] = "net_capture_gt",
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=LOW:HIGH",
            help="Your own range for an assumption, such as cattle_price=30:50. May be repeated.",
        ),
    ] = None,
    years: Years = 30,
) -> None:
    """Move each assumption down and up, and rank them by their effect."""
    from model.analysis.sensitivity import tornado
    from reporting.results.tornado import sentence, tables
    from reporting.words import Words

    ranges, words = dict(map(_range, vary or [])), Words()
    found = job.run(tornado, scenario, doing="Varying", measure=measure, ranges=ranges, years=years)
    job.show(found, lambda: print_result([sentence(found, words)], tables(found, words)))


def _range(text: str) -> tuple[str, list[str]]:
    name, _, ends = text.partition("=")
    if ends.count(":") != 1:
        raise InputError(Message("analysis.range_form", given=f"{text!r:.40}"))
    return name.strip().replace("-", "_"), ends.split(":")
