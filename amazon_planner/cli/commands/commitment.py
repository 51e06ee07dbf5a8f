"""`amazon-planner commitment`: will the deal hold?"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, TimeLimit, scenario_flags
from amazon_planner.cli.output import number, print_json, print_table, progress_bar
from model.errors import InputError
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.commitment.check import Commitment

_SUFFIXES = (".csv", ".xlsx", ".png", ".svg", ".pdf")
_COLUMNS = {"staying": "Staying", "walking_away": "Walking away", "fund_balance": "Fund"}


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
    time_limit: TimeLimit = 600,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the yearly values: .csv, .xlsx, .png, .svg, .pdf."),
    ] = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Find when Brazil would walk away, and the smallest fund that prevents it."""
    from model.analysis.commitment.check import commitment

    if out is not None:
        from reporting.files.export import check_path

        if out.suffix.lower() not in _SUFFIXES:
            raise InputError(f"cannot write {out}: end it in {', '.join(_SUFFIXES)}")
        check_path(out)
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
    if out is not None:
        _save(result, out, data)
    if json:
        return print_json(result.to_dict())
    print(_verdict(result))
    columns = [getattr(result, name) for name in _COLUMNS]
    shown = {*range(0, len(result.years), 10), result.defects_after_years or 0}
    print_table(
        "\nUS$ billion of each year",
        ["Year", *_COLUMNS.values()],
        ([str(result.years[t]), *(number(each[t]) for each in columns)] for t in sorted(shown)),
    )


def _save(result: "Commitment", path: Path, data: Path | None) -> None:
    from model.atomic import save_bytes
    from reporting.files.header import header_for
    from reporting.files.tables import Plot, Table, table_bytes

    table = Table(
        "Will the deal hold?",
        result.table(),
        units=dict.fromkeys(_COLUMNS, "US$ billion"),
        labels={"year": "Year", **_COLUMNS},
        plot=Plot("year", tuple(_COLUMNS), y_label="US$ billion"),
    )
    header = header_for(result.scenario, data, notes=_verdict(result).splitlines())
    save_bytes(path, table_bytes(table, path.suffix, header))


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
