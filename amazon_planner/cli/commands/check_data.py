"""`amazon-planner check-data`: what a user's files were understood to say, and every problem."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.reading import hints_for
from model.errors import InputError
from model.messages import Message
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.sites.report import DataReport


def _file(flag: str, holding: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar="FILE", help=f"Check this file of {holding}.")


@command(without=["cache"], only=["sites", "start_year", "protected_areas", "calibration_period"])
def check_data(
    scenario: Scenario,
    job: Job,
    hints: dict[str, Any],
    path: Annotated[Path | None, typer.Argument(help="The same as --data.")] = None,
    series: Annotated[Path | None, _file("--price-series", "monthly cattle prices")] = None,
    price_path: Annotated[Path | None, _file("--cattle-price-file", "yearly cattle prices")] = None,
    transfers: Annotated[Path | None, _file("--transfer-file", "transfers by year")] = None,
) -> None:
    """Say back what your own files hold, and list every problem with its row and column."""
    from model.sites import series as prices
    from model.sites.own import read_sites
    from model.sites.reading.files import on_disk
    from model.sites.reading.findings import Findings
    from model.sites.report import DataReport

    if path and job.data:
        raise InputError(Message("file.data_twice"))
    data = path or job.data
    files = {"series": series, "cattle_price_file": price_path, "transfer_file": transfers}
    if not (data or any(files.values())):
        raise InputError(Message("file.nothing_to_check"))
    about, findings, sites = hints_for(hints, files | {"data": data}), Findings(), None
    if data:
        sites = read_sites(data, scenario.sites, hints.get("polygons"), about["data"], findings)
    readers: tuple[Any, ...] = (
        prices.read_cattle_prices,
        partial(prices.read_cattle_price_path, start_year=scenario.start_year),
        prices.read_transfer_table,
    )
    for (name, file), read in zip(files.items(), readers, strict=True):
        if file:
            with findings.reading():
                read(on_disk(file), findings, about[name])

    report = DataReport.of(findings, sites)
    job.show(report, lambda: _print(report))
    if count := len(report.problems):
        first = report.problems[0].placed
        many = Message("file.several_problems", count=count, first=first)
        raise InputError(many if count > 1 else first)


def _print(report: "DataReport") -> None:
    from model.sites.needs import lacking
    from reporting.words import Words

    words = Words("en", "upload")
    for problem in report.problems:
        print(problem)
    if report.ok:
        print(words("doubtful" if report.warnings else "sound"), *report.understood, sep="\n")
    for feature, columns in report.unavailable.items():
        print(f"{words('unavailable')}. {lacking(feature, columns)}")
    for note in report.notes:
        print(f"Note. {note}")
