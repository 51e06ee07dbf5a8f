"""`amazon-planner climate`: the social cost of carbon, and a share of it as a transfer."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.output import print_table
from model.climate.choices import DEFAULT_LAMBDA, MOST_REFINED, checked_lambda
from model.errors import InputError
from model.messages import Message
from model.validation import checked_number

if TYPE_CHECKING:
    from model.analysis.social_cost import Climate


@command()
def climate(
    job: Job,
    lambda_: Annotated[
        str | None,
        typer.Option(
            "--lambda",
            metavar="RATE",
            help="How fast warming follows emissions, a year; inf is at once. "
            "Default: 0.1155, at which half of it arrives in six years.",
        ),
    ] = None,
    jump: Annotated[
        str,
        typer.Option(
            metavar="WHEN",
            help="When the world learns how steep the damage is: random, or threshold (at 2 °C).",
        ),
    ] = "random",
    ensemble: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="One column of climate sensitivities, in °C per 1000 Gt of carbon. "
            "Default: a normal with the mean and spread of 144 climate models.",
        ),
    ] = None,
    refine: Annotated[
        int,
        typer.Option(
            metavar="TIMES",
            help=f"Divide the published grid's temperature step, and so its error, by 1 to "
            f"{MOST_REFINED}.",
        ),
    ] = 1,
    share: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="Also give this share (0 to 1) as a transfer path."),
    ] = None,
    transfer_out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write that path as a CSV file for --transfer-file."),
    ] = None,
) -> None:
    """Emissions, temperature and the social cost of carbon from 2017 to 2127."""
    fraction = None if share is None else checked_number("share", share, 0, 1)
    if transfer_out is not None and fraction is None:
        raise InputError(Message("climate.needs_share"))
    if transfer_out is not None and transfer_out.suffix.lower() != ".csv":
        raise InputError(Message("climate.needs_csv", name=transfer_out.name))
    from model.analysis import social_cost
    from model.atomic import save_bytes

    rate = DEFAULT_LAMBDA if lambda_ is None else checked_lambda(lambda_)
    result = social_cost.climate(rate, job.cache, jump=jump, ensemble=ensemble, refine=refine)
    transfer = None if fraction is None else result.transfer(fraction)
    if transfer_out is not None and transfer is not None:
        rows = (f"{year},{price:f}\n" for year, price in transfer.as_table())
        save_bytes(transfer_out, "".join(["year,price\n", *rows]).encode())
    job.show(
        result,
        lambda: _print(result, transfer or ()),
        extra={"share": fraction, "transfer": transfer},
        warnings=[Message("climate.no_data")] if job.data else [],
    )


def _print(result: "Climate", transfer: tuple[float, ...]) -> None:
    from reporting.results.climate import table
    from reporting.words import Words

    paths = table(result, Words(), transfer=transfer)
    print_table(paths.title, *paths.cells(Words()))
    print(*paths.notes, sep="\n")
