"""`amazon-planner fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.output import number, print_json, print_table, progress_bar
from model.scenario import Scenario

_TITLES = {"gamma": "Carbon density γ", "theta": "Cattle productivity θ"}


@app.command()
@scenario_flags("sites", "seed")
def fit(
    scenario: Scenario,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help="The sampler: gibbs, or stan (needs CmdStan).")
    ] = "gibbs",
    chains: Annotated[int, typer.Option(help="Independent chains.")] = 4,
    draws: Annotated[int, typer.Option(help="Draws kept from each chain.")] = 1500,
    warmup: Annotated[int, typer.Option(help="Draws dropped at the start of each chain.")] = 500,
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where the draws and tables go.")
    ] = Path("baseline-fit"),
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Fit the baseline distribution of γ, and of θ if the data has the municipal files."""
    from model.analysis.uncertainty import fitting

    with progress_bar("Chains") as progress:
        fitted = fitting.fit(
            scenario,
            not no_cache,
            data=data,
            engine=engine,
            chains=chains,
            draws=draws,
            warmup=warmup,
            progress=progress,
        )
    fitted.save(out)
    result = fitted.to_dict()
    if json:
        print_json(result)
        return
    for name in fitted.parameters:
        _print_parameter(f"{_TITLES[name]}, by {engine}", result[name])
    if fitted.theta is None:
        print("θ was not fitted: without the municipal files its spread is reconstructed.")
    print(f"Wrote fit.json, site_means.csv, quantiles.csv and draws.nc to {out}")
    for warning in fitted.warnings:
        print(warning)


def _print_parameter(title: str, result: dict[str, Any]) -> None:
    bands = result["quantiles"] | {"Bayesian R²": result["r_squared"]}
    print_table(
        f"{title}: {result['observations']} {result['source']} observations "
        f"in {result['groups']} groups",
        ("Term", "10%", "50%", "90%"),
        ((term, *(number(each, 4) for each in band.values())) for term, band in bands.items()),
    )
    checks = result["diagnostics"]
    print(
        f"Worst R-hat {number(checks['r_hat'], 3)}; least effective sample size "
        f"{number(checks['ess_bulk'], 0)} (bulk), {number(checks['ess_tail'], 0)} (tail); "
        f"{checks['divergences']} divergences\n"
    )
