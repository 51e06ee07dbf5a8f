"""`amazon-planner commitment`: will the deal hold?"""

from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.output import number, print_json, print_table, progress_bar
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.policy.commitment import Commitment


@app.command()
@scenario_flags()
def commitment(
    scenario: Scenario,
    fund: Annotated[
        float, typer.Option(help="US$ of each tonne's transfer held in a fund, lost on defection.")
    ] = 0.0,
    interest_years: Annotated[
        int, typer.Option(help="For how many years the fund earns the discount rate.")
    ] = 15,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each solve by a Pyomo solver.")
    ] = 600.0,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Find when Brazil would walk away, and the smallest fund that prevents it."""
    from model.policy.commitment import commitment

    with progress_bar("Checking each year") as progress:
        result = commitment(
            scenario,
            not no_cache,
            fund=fund,
            interest_years=interest_years,
            data=data,
            time_limit=time_limit,
            progress=progress,
        )
    if json:
        return print_json(result.to_dict())
    print(_verdict(result))
    columns = (result.staying, result.walking_away, result.fund_balance)
    shown = {*range(0, len(result.years), 10), result.defects_after_years or 0}
    print_table(
        "\nUS$ billion of each year",
        ["Year", "Staying", "Walking away", "Fund"],
        ([str(result.years[t]), *(number(each[t]) for each in columns)] for t in sorted(shown)),
    )


def _verdict(result: "Commitment") -> str:
    if result.years_in_force == 0:
        return "There is no deal to walk away from: give a --transfer or an instrument."
    terms = f"with interest for {result.interest_years} years"
    fund = f"With a fund of US$ {result.fund:g} a tonne, {terms}" if result.fund else "With no fund"
    if result.defection_year is None:
        last = result.years[result.years_in_force - 1]
        verdict = f"the deal holds in every year to {last}"
    else:
        verdict = (
            f"Brazil walks away in {result.defection_year} (year {result.defects_after_years})"
        )
    if result.smallest_fund is None:
        remedy = "No fund prevents defection, even one that holds the whole transfer."
    elif result.smallest_fund == 0:
        remedy = "It needs no fund."
    else:
        remedy = (
            f"The smallest fund that holds it is US$ {result.smallest_fund:g} a tonne, {terms}."
        )
    return f"{fund}, {verdict}.\n{remedy}"
