"""`price-risk` and `price-chain`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import print_result
from amazon_planner.cli.output import progress_bar
from model.errors import InputError
from model.messages import Message
from model.prices.settings import SETTINGS, Settings
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.price_risk.result import PriceRisk
    from model.prices.chain import PriceChain


def _setting(name: str) -> Any:
    """Taken as text, so that Settings alone decides what is valid and how to say so."""
    return typer.Option(SETTINGS[name].flag, metavar="VALUE", help=SETTINGS[name].help)


Variance = Annotated[str, _setting("variance")]
Rule = Annotated[str, _setting("rule")]
SeriesFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Your own monthly cattle prices, to fit the chain to."),
]

_SECONDS_WITHOUT_BAR = 5


@command("workers", "scheduler", "time_limit", name="price-risk")
def price_risk_command(
    scenario: Scenario,
    job: Job,
    variance: Variance = Settings.variance,
    tau: Annotated[str, _setting("tau")] = str(Settings.tau),
    price_xi: Annotated[str, _setting("price_xi")] = str(Settings.price_xi),
    paths: Annotated[str, _setting("paths")] = str(Settings.paths),
    years: Annotated[str, _setting("years")] = str(Settings.years),
    start_price: Annotated[str, _setting("start_price")] = Settings.start_price,
    rule: Rule = Settings.rule,
    price_series: SeriesFile = None,
    prices: Annotated[
        str | None, typer.Option(metavar="LOW,HIGH", help="Your own chain's two prices.")
    ] = None,
    transition: Annotated[
        str | None,
        typer.Option(metavar="LL,LH,HL,HH", help="Your own chain's yearly probabilities, by row."),
    ] = None,
    usual_paths: Annotated[
        bool,
        typer.Option(
            "--usual-paths",
            help="Follow business as usual along the same paths too, for their transfer cost.",
        ),
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the result as NetCDF (.nc).")
    ] = None,
) -> None:
    """Plan when the cattle price is uncertain.

    --cattle-price scales both prices of the chain, by its ratio to 41.11. A finite --xi sets the
    carbon and cattle yields to their worst case at the constant price.
    """
    text: dict[str, Any] = {"tau": tau, "price_xi": price_xi, "paths": paths, "years": years}
    settings = Settings(variance=variance, rule=rule, start_price=start_price, **text)
    if out is not None and (out.suffix != ".nc" or not out.parent.is_dir()):
        raise InputError(Message("prices.not_netcdf", path=str(out)))
    chain = _own_chain(prices, transition)
    from model.analysis.price_risk.planning import price_risk

    began = time.monotonic()
    with progress_bar("Price paths" if settings.paths else "Solving") as bar:

        def progress(done: int, total: int) -> None:
            if settings.paths or time.monotonic() - began > _SECONDS_WITHOUT_BAR:
                bar(done, total)

        given: dict[str, Any] = {"chain": chain, "series": price_series, **vars(settings)}
        risk = job.run(price_risk, scenario, usual_paths=usual_paths, progress=progress, **given)
    if out is not None:
        risk.save(out)
    job.show(risk, lambda: _print_risk(risk))


@command(name="price-chain")
def price_chain_command(
    job: Job,
    variance: Variance = Settings.variance,
    rule: Rule = Settings.rule,
    price_series: SeriesFile = None,
) -> None:
    """Fit the two-state Markov chain of the cattle price."""
    from model.prices.chain import fit_price_chain
    from reporting.results.price_chain import tables
    from reporting.words import Words

    fit = job.run(fit_price_chain, variance, rule, series=price_series)
    job.show(fit, lambda: print_result([], tables(fit, Words())))


def _own_chain(prices: Any, transition: Any) -> "PriceChain | None":
    if prices is None and transition is None:
        return None
    from model.prices.chain import PriceChain

    # Each is checked first, so that a mistake in it is named before the other is asked for.
    chain = PriceChain(
        (1, 1) if prices is None else prices, ((1, 0), (0, 1)) if transition is None else transition
    )
    if prices is None or transition is None:
        raise InputError(Message("prices.half_a_chain"))
    return chain


def _print_risk(risk: "PriceRisk") -> None:
    from reporting.results.price_risk import sentence, tables
    from reporting.results.price_risk.headline import key_figures
    from reporting.words import Words

    words = Words(section="price_risk")
    *along_paths, price = key_figures(risk, words)
    said = [sentence(risk, words)]
    for figure in [*along_paths, price] if risk.simulation else [price]:
        said.append(f"{figure.label}: {figure.number} {figure.unit} ({figure.remark}).")
    if risk.simulation:
        said.append(words("headline.seed", seed=risk.scenario.seed))
    print_result(said, tables(risk, words))
