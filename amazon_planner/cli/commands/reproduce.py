"""`amazon-planner reproduce`: the paper's whole study."""

from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.output import print_table


@command("workers", "scheduler", without=["data"])
def reproduce(
    job: Job,
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where the report, tables and figures go.")
    ] = Path("study"),
    quick: Annotated[
        bool, typer.Option("--quick", help="Follow only two short price paths, and skip Stan.")
    ] = False,
    language: Annotated[str, typer.Option(help="Of the report: en or pt.")] = "en",
) -> None:
    """Run the paper's study, and set it beside the published figures. Run it again to resume."""
    from reporting.files.reproduction import reproduce
    from reporting.results.reproduction import sentence, tables
    from reporting.words import Words

    study = job.run(reproduce, out, doing="Reproducing", quick=quick, language=language)

    def readable() -> None:
        for table in tables(study, Words()):
            print_table(table.title, *table.cells(Words()))
        print(sentence(study, Words()), f"The report is {study.report}", sep="\n")

    job.show(study, readable)
