"""`amazon-planner climate`: the social cost of carbon, and a share of it as a transfer."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache
from amazon_planner.cli.output import number, print_json, print_table, warn
from model.climate.choices import DEFAULT_LAMBDA
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.validation import checked_number

if TYPE_CHECKING:
    from model.analysis.social_cost import Climate


@app.command()
def climate(
    lambda_: Annotated[
        str | None,
        typer.Option(
            "--lambda",
            metavar="RATE",
            help="How fast warming follows emissions, a year; inf is the one-state model. "
            "Default: ln 2 / 6.",
        ),
    ] = None,
    jump: Annotated[
        str,
        typer.Option(
            metavar="WHEN",
            help="When the damage curvature is revealed: random, or threshold (at 2 °C).",
        ),
    ] = "random",
    ensemble: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="One column of climate sensitivities, in °C per 1000 Gt of carbon. "
            "Default: a normal with the source's mean and spread.",
        ),
    ] = None,
    share: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="Also give this share (0 to 1) as a transfer path."),
    ] = None,
    transfer_out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write that path as a CSV file for --transfer-file."),
    ] = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Emissions, temperature and the social cost of carbon for years 0 to 110."""
    fraction = None if share is None else checked_number("share", share, 0, 1)
    if transfer_out is not None and fraction is None:
        raise InputError("--transfer-out needs --share, such as --share 0.25")
    if transfer_out is not None and transfer_out.suffix.lower() != ".csv":
        raise InputError(f"--transfer-out writes CSV: {transfer_out.name} must end in .csv")
    from model.analysis import social_cost as paths
    from model.atomic import save_bytes
    from model.climate.choices import checked_lambda

    rate = DEFAULT_LAMBDA if lambda_ is None else checked_lambda(lambda_)
    result = paths.climate(rate, not no_cache, jump=jump, ensemble=ensemble)
    transfer = None if fraction is None else result.transfer(fraction)
    if transfer_out is not None and transfer is not None:
        rows = (f"{year},{price:f}\n" for year, price in enumerate(transfer, FIRST_YEAR))
        save_bytes(transfer_out, "".join(["year,price\n", *rows]).encode())

    if data is not None:
        warn("the climate model is global, so --data has no effect on it")
    if result.off_grid_from is not None:
        warn(
            f"from year {result.off_grid_from} the path is past the model's grid, "
            "and emissions are those at its edge"
        )
    if fraction:
        warn("a transfer that rises this fast can reward clearing now and regrowing later")
    if json:
        print_json(result.to_dict() | {"share": fraction, "transfer": transfer})
    else:
        _print_paths(result, transfer)
        print(paths.UNIT_ASSUMPTION)


def _print_paths(result: "Climate", transfer: tuple[float, ...] | None) -> None:
    columns = {
        "Year": (result.year, 0),
        "Emissions\nGt C": (result.emissions, 3),
        "Temp.\n°C": (result.temperature, 3),
        "Warming\n°C a year": (result.warming_rate, 5),
        "SCC": (result.scc, 2),
        "SCC\nUS$/t CO2": (result.scc_per_tonne_co2, 2),
    } | ({} if transfer is None else {"Transfer\nUS$/t CO2": (transfer, 2)})
    cells = [[number(each, decimals) for each in values] for values, decimals in columns.values()]
    model = "one state" if result.lambda_ == math.inf else f"λ = {result.lambda_:g}"
    title = f"Climate model: {model}, {result.jump} jump, ensemble: {result.ensemble}"
    print_table(title, list(columns), zip(*cells, strict=True))
