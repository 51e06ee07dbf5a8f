"""`amazon-planner fit`."""

from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import print_result
from model.scenario import Scenario


@command(only=["sites", "seed"])
def fit(
    scenario: Scenario,
    job: Job,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help="The sampler: gibbs, or stan (needs CmdStan).")
    ] = "gibbs",
    group_effects: Annotated[
        bool,
        typer.Option(help="Without them it is the 2023 draft's regression, in closed form."),
    ] = True,
    chains: Annotated[int, typer.Option(help="Independent chains.")] = 4,
    draws: Annotated[int, typer.Option(help="Draws kept from each chain.")] = 1500,
    warmup: Annotated[int, typer.Option(help="Draws dropped at the start of each chain.")] = 500,
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where the draws and tables go.")
    ] = Path("baseline-fit"),
) -> None:
    """Fit the baseline distribution of γ, and of θ if the data has the municipal files."""
    from model.analysis.uncertainty import fitting
    from reporting.results.fit import sentence, tables
    from reporting.words import Words

    sampling = {"engine": engine, "chains": chains, "draws": draws, "warmup": warmup}
    fitted = job.run(fitting.fit, scenario, doing="Chains", group_effects=group_effects, **sampling)
    fitted.save(out)

    def readable() -> None:
        print_result([sentence(fitted, Words())], tables(fitted, Words()))
        print(f"Wrote fit.json, site_means.csv, quantiles.csv and draws.nc to {out}")

    job.show(fitted, readable)
