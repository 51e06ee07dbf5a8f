"""`amazon-planner template`: a filled example of a file that a user can supply."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, scenario_flags
from model.errors import InputError
from model.scenario import Scenario


@app.command()
@scenario_flags("sites")
def template(
    scenario: Scenario,
    kind: Annotated[
        str, typer.Option(help="sites, cattle-prices (monthly), cattle-price-path or transfers.")
    ] = "sites",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .csv or .xlsx file. Default: CSV on standard output."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    data: DataPath = None,
) -> None:
    """Write a table to fill with your own data. It starts as the bundled grid, or as --data."""
    from model.atomic import save_bytes
    from model.sites.source import sites_for
    from model.sites.template import template as filled

    suffix = out.suffix.lower() if out else ".csv"
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"--out must end in .csv or .xlsx, not {out}")
    content = filled(sites_for(scenario, data), kind, excel=suffix == ".xlsx")
    if out is None:
        sys.stdout.buffer.write(content.decode("utf-8-sig").encode())
    elif out.exists() and not force:
        raise InputError(f"{out} exists, and may hold your own data: add --force to replace it")
    else:
        save_bytes(out, content)
        print(f"Wrote {out}", file=sys.stderr)
