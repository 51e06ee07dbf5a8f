"""`price-risk` and `price-chain`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import (
    DataPath,
    Json,
    NoCache,
    Scheduler,
    TimeLimit,
    Workers,
    scenario_flags,
)
from amazon_planner.cli.output import (
    MEMO_ROWS,
    VALUE_ROWS,
    number,
    print_json,
    print_table,
    progress_bar,
)
from model.errors import InputError
from model.prices.settings import SETTINGS, STATE_NAMES, Settings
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


@app.command("price-risk")
@scenario_flags()
def price_risk_command(
    scenario: Scenario,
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
    time_limit: TimeLimit = 600,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the result as NetCDF (.nc).")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Plan when the cattle price is uncertain.

    --cattle-price scales both prices of the chain, by its ratio to 41.11. A finite --xi sets the
    carbon and cattle yields to their worst case at the constant price.
    """
    text: dict[str, Any] = {"tau": tau, "price_xi": price_xi, "paths": paths, "years": years}
    settings = Settings(variance=variance, rule=rule, start_price=start_price, **text)
    if out is not None and (out.suffix != ".nc" or not out.parent.is_dir()):
        raise InputError(f"--out must name a .nc file in a folder that exists, not {out}")
    chain = _own_chain(prices, transition)
    from model.analysis.price_risk.planning import price_risk

    began = time.monotonic()
    with progress_bar("Price paths" if settings.paths else "Solving") as bar:

        def progress(done: int, total: int) -> None:
            if settings.paths or time.monotonic() - began > _SECONDS_WITHOUT_BAR:
                bar(done, total)

        risk = price_risk(
            scenario,
            not no_cache,
            **vars(settings),
            chain=chain,
            series=price_series,
            data=data,
            workers=workers,
            scheduler=scheduler,
            time_limit=time_limit,
            progress=progress,
        )
    if out is not None:
        risk.save(out)
    if json:
        print_json(risk.to_dict())
    else:
        _print_risk(risk)


@app.command("price-chain")
def price_chain_command(
    variance: Variance = Settings.variance,
    rule: Rule = Settings.rule,
    price_series: SeriesFile = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Fit the two-state Markov chain of the cattle price."""
    from model.prices.chain import fit_price_chain

    fit = fit_price_chain(variance, rule, series=price_series, data=data, cache=not no_cache)
    if json:
        print_json(fit.to_dict())
        return
    first, last = fit.series[[0, -1], 0]
    how = f"hidden Markov model, {fit.variance} variance" if fit.variance else "quartile rule"
    shares = fit.stationary_probabilities or (None, None)
    rows = [
        ["Price, US$/arroba", *(number(price, 2) for price in fit.prices)],
        ["Stays another year", *(number(fit.transition[each][each], 3) for each in (0, 1))],
        ["Long-run share of years", *(number(share, 3) for share in shares)],
    ]
    if fit.log_price_sd is not None:
        rows.append(["Sd of the log price", *(number(sd, 3) for sd in fit.log_price_sd)])
    print_table(f"Cattle price, {first:.0f} to {last:.0f}: {how}", ["", *STATE_NAMES], rows)
    print(f"Stationary price {number(fit.stationary_price, 2)} US$/arroba")
    if fit.log_likelihood is not None:
        print(f"Log likelihood {fit.log_likelihood:.2f}, AIC {fit.aic:.2f}, BIC {fit.bic:.2f}")


def _own_chain(prices: Any, transition: Any) -> "PriceChain | None":
    if prices is None and transition is None:
        return None
    from model.prices.chain import PriceChain

    # Each is checked first, so that a mistake in it is named before the other is asked for.
    chain = PriceChain(
        (1, 1) if prices is None else prices, ((1, 0), (0, 1)) if transition is None else transition
    )
    if prices is None or transition is None:
        raise InputError("your own chain needs both --prices and --transition")
    return chain


def _print_risk(risk: "PriceRisk") -> None:
    scenario, settings, simulation = risk.scenario, risk.settings, risk.simulation
    low, high = risk.chain.prices
    print(
        f"The cattle price moves between {low:.2f} and {high:.2f}, from the "
        f"{settings.start_price} one. Years in which it branches: {settings.tau}."
    )
    if scenario.cattle_price != Scenario.cattle_price:
        print("Both prices are multiplied by the scenario's cattle price over 41.11.")
    if risk.constant_price.worst_case is not None:
        print("Carbon and cattle yields are held at their worst case for the constant price.")
    if risk.calibration is not None:
        print(
            f"The carbon price, calibrated under this risk, is {scenario.carbon_price} US$/t CO2e."
        )

    columns = {"First year": risk.value, "No risk": risk.constant_price.value}
    if simulation is not None:
        columns["Path mean"] = simulation.value
        columns |= {f"{percent}%": simulation.value_percentile(percent) for percent in (10, 90)}
    asides = {
        part: label
        for part, label in MEMO_ROWS.items()
        if any(getattr(value, part) for value in columns.values())
    }
    rows = (
        [label, *(number(getattr(value, part)) for value in columns.values())]
        for part, label in (VALUE_ROWS | asides).items()
    )
    if simulation is not None:
        print(f"{settings.paths} paths of {settings.years} years, from seed {scenario.seed}.")
    print_table("\nPresent value, US$ billion", ["", *columns], rows)

    values = risk.value_by_tau
    rows = (
        [str(tau), number(value, 2), number(value - values[tau - 1], 2) if tau else ""]
        for tau, value in enumerate(values)
    )
    print_table("Is the tree long enough?", ["τ", "V(τ)", "V(τ) − V(τ−1)"], rows)
    if risk.value.uncertainty_cost:
        rows = (
            [name.replace("_", " "), number(risk.chain.transition[each][each], 3), number(stay, 3)]
            for each, (name, stay) in enumerate(risk.worst_case.items())
        )
        print_table("Probabilities at the last branching", ["", "Chain", "Worst case"], rows)
    print(f"Certified relative gap {risk.gap:.1e}; {risk.seconds:.2f} s")
