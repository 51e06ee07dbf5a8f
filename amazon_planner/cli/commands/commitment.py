"""`amazon-planner commitment`: will the deal hold?"""

from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Plain, print_result
from model.errors import InputError
from model.messages import Message
from model.scenario import Scenario

_SUFFIXES = (".csv", ".xlsx", ".png", ".svg", ".pdf")


@command("time_limit")
def commitment(
    scenario: Scenario,
    job: Job,
    fund: Annotated[
        float, typer.Option(help="US$ of each tonne's transfer held in a fund, lost on defection.")
    ] = 0.0,
    interest_years: Annotated[
        int, typer.Option(help="For how many years the fund earns the discount rate.")
    ] = 15,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the yearly values: .csv, .xlsx, .png, .svg, .pdf."),
    ] = None,
    plain: Plain = False,
) -> None:
    """Find when Brazil would walk away, and the smallest fund that prevents it."""
    from model.analysis.commitment.check import commitment
    from model.atomic import save_bytes
    from reporting.files.export import check_path
    from reporting.files.header import header_for
    from reporting.files.tables import table_bytes
    from reporting.results import commitment as shown
    from reporting.words import Words

    if out is not None:
        if out.suffix.lower() not in _SUFFIXES:
            raise InputError(Message("analysis.wrong_suffix", path=str(out), suffixes=_SUFFIXES))
        check_path(out)
    terms, words = {"fund": fund, "interest_years": interest_years}, Words()
    result = job.run(commitment, scenario, doing="Checking each year", **terms)
    verdict = shown.sentences(result, words)
    if out is not None:
        header = header_for(result.scenario, job.data, notes=verdict, warnings=result.warnings)
        table = shown.every_year(result, words)
        save_bytes(out, table_bytes(table, out.suffix, header, plain=plain))
    job.show(result, lambda: print_result(verdict, shown.tables(result, words)))
