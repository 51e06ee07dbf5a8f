"""`amazon-planner template`: a filled example of a file that a user can supply."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from model.errors import InputError
from model.messages import Message
from model.scenario import Scenario


@command(without=["cache", "json"], only=["sites"])
def template(
    scenario: Scenario,
    job: Job,
    kind: Annotated[
        str, typer.Option(help="sites, cattle-prices (monthly), cattle-price-path or transfers.")
    ] = "sites",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .csv or .xlsx file. Default: CSV on standard output."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a table to fill with your own data. It starts as the bundled grid, or as --data."""
    from model.atomic import save_bytes
    from model.sites.source import sites_for
    from model.sites.template import template as filled

    suffix = out.suffix.lower() if out else ".csv"
    if suffix not in (".csv", ".xlsx"):
        raise InputError(Message("file.template_suffix", path=str(out)))
    content = filled(sites_for(scenario, job.data), kind, excel=suffix == ".xlsx")
    if out is None:
        sys.stdout.buffer.write(content.decode("utf-8-sig").encode())
    elif out.exists() and not force:
        raise InputError(Message("file.template_exists", path=str(out)))
    else:
        save_bytes(out, content)
        print(f"Wrote {out}", file=sys.stderr)
