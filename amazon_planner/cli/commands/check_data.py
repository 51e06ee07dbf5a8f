"""`amazon-planner check-data`: every problem in a user's files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, scenario_flags
from amazon_planner.cli.output import print_json
from model.errors import InputError
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.sites.own import DataReport


def _file(flag: str, holding: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar="FILE", help=f"Check this file of {holding}.")


@app.command("check-data")
@scenario_flags("sites")
def check_data(
    scenario: Scenario,
    path: Annotated[Path | None, typer.Argument(help="The same as --data.")] = None,
    data: DataPath = None,
    series: Annotated[Path | None, _file("--price-series", "monthly cattle prices")] = None,
    price_path: Annotated[Path | None, _file("--cattle-price-file", "yearly cattle prices")] = None,
    transfers: Annotated[Path | None, _file("--transfer-file", "transfers by year")] = None,
    json: Json = False,
) -> None:
    """List every problem in your own files, with its row and column."""
    from model.sites import own
    from model.sites import series as readers
    from model.sites.reading.files import on_disk
    from model.sites.reading.findings import Findings

    if path and data:
        raise InputError("give the data once: as PATH or with --data")
    if not any((source := path or data, series, price_path, transfers)):
        raise InputError("name what to check: amazon-planner check-data PATH")
    report = own.check_data(source, scenario.sites) if source else own.DataReport((), (), None)
    findings = Findings(list(report.problems), list(report.notes))
    for file, read in (
        (series, readers.read_cattle_prices),
        (price_path, readers.read_cattle_price_path),
        (transfers, readers.read_transfer_table),
    ):
        if file:
            with findings.reading():
                read(on_disk(file), findings)
    report = own.DataReport(findings.in_order(), tuple(findings.notes), report.sites)

    if json:
        print_json(report.to_dict())
    else:
        _print(report)
    if count := len(report.problems):
        raise InputError(
            f"{count:,} problems, the first in {report.problems[0]}"
            if count > 1
            else str(report.problems[0])
        )


def _print(report: "DataReport") -> None:
    from model.sites.needs import lacking

    for problem in report.problems:
        print(problem)
    if report.ok:
        print("No problems.")
    if (sites := report.sites) is not None:
        print(
            f"{sites.name}: {len(sites):,} sites{' with polygons' if sites.shapes else ''}, "
            f"{sites.land.sum():,.0f} ha of land, {sites.farmland.sum() / sites.land.sum():.1%} "
            "of it farmed in 2017."
        )
    for feature, columns in report.unavailable.items():
        print(f"Not available. {lacking(feature, columns)}")
    for note in report.notes:
        print(f"Note. {note}")
