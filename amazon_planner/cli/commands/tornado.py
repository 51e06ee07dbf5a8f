"""`amazon-planner tornado`: which assumption matters most."""

from typing import Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.outcomes import Years, cell, label, price_text
from amazon_planner.cli.output import print_json, print_table, progress_bar, warn
from model.errors import InputError
from model.scenario import Scenario


@app.command()
@scenario_flags()
def tornado(
    scenario: Scenario,
    measure: Annotated[
        str,
        typer.Option(
            help="What to rank by: net_capture_gt, extra_capture_gt, transfers, "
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
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Move each assumption down and up, and rank them by their effect."""
    from model.analysis.sensitivity import tornado

    ranges = dict(map(_range, vary or []))
    with progress_bar("Varying") as progress:
        result = tornado(
            scenario,
            not no_cache,
            measure=measure,
            ranges=ranges,
            years=years,
            data=data,
            progress=progress,
        )
    for assumption, reason in result.skipped.items():
        warn(f"{assumption} is left out: {reason}")
    if json:
        return print_json(result.to_dict())
    base = cell(measure, getattr(result.base, measure))
    print_table(
        f"{label(measure, result.base.years)}: {base} in the scenario itself",
        ["Assumption", "Low", "High", "At low", "At high", "Swing"],
        (
            [
                bar.assumption,
                *(price_text(case.value) for case in (bar.low, bar.high)),
                *(cell(measure, getattr(case.outcome, measure)) for case in (bar.low, bar.high)),
                cell(measure, result.swing(bar)),
            ]
            for bar in result.bars
        ),
    )
    print("The ranges are assumed, not estimated. That of carbon_density is a factor on γ.")


def _range(text: str) -> tuple[str, list[str]]:
    name, _, ends = text.partition("=")
    if ends.count(":") != 1:
        raise InputError(f"--vary takes NAME=LOW:HIGH, as in cattle_price=30:50, not {text!r:.40}")
    return name.strip().replace("-", "_"), ends.split(":")
