"""`amazon-planner instruments`: cost against effect, and the cheapest way to a target."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.outcomes import Years
from amazon_planner.cli.output import number, print_json, print_table, progress_bar, warn
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.instruments.frontier import InstrumentComparison
    from model.analysis.instruments.trials import Trial

_NAMES = {
    "uniform_price": "Uniform carbon price",
    "cattle_tax": "Cattle tax",
    "clearing_fee": "Clearing fee",
    "clearing_quota": "Clearing quota",
    "protected_states": "Protected states",
    "protected_sites": "Protected sites",
    "current": "This scenario",
}


@app.command()
@scenario_flags()
def instruments(
    scenario: Scenario,
    target: Annotated[
        float | None,
        typer.Option(help="Find the cheapest way to capture this many Gt CO2e more than usual."),
    ] = None,
    years: Years = 30,
    discounted: Annotated[
        bool,
        typer.Option("--discounted", help="The target is discounted capture over the horizon."),
    ] = False,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Compare a carbon price, a tax, a fee, a quota and protection."""
    from model.analysis.instruments.frontier import compare_instruments

    with progress_bar("Sweeping") as progress:
        result = compare_instruments(
            scenario,
            not no_cache,
            target=target,
            years=years,
            discounted=discounted,
            data=data,
            progress=progress,
        )
    for name, reason in result.skipped.items():
        warn(f"{name} is left out: {reason}")
    if json:
        return print_json(result.to_dict())
    swept = [(name, trial) for name, sweep in result.sweeps.items() for trial in sweep[1:]]
    if scenario != scenario.business_as_usual():
        swept.append(("current", result.current))
    _print_trials("Each instrument alone, against business as usual", swept, result.years)
    if result.target is not None:
        _print_target(result)
    print("Cost: the fall in farm output + forest services − adjustment costs, in present value.")


def _print_target(result: "InstrumentComparison") -> None:
    when = "discounted" if result.discounted else f"in {result.years} years"
    goal = f"{result.target:g} Gt CO2e more, {when}"
    if result.cheapest is None:
        print(f"No instrument captures {goal}.")
    else:
        title = f"The cheapest way to capture {goal}: {_NAMES[result.cheapest].lower()}"
        _print_trials(title, result.reaching.items(), result.years)
    if result.out_of_reach:
        _print_trials("Cannot reach it, even at best", result.out_of_reach.items(), result.years)


def _print_trials(title: str, trials: Iterable[tuple[str, "Trial"]], years: int) -> None:
    print_table(
        title,
        [
            "Instrument",
            "Setting",
            "Cost\nUS$ bn",
            f"Extra Gt\n{years} years",
            "Extra Gt\ndiscounted",
        ],
        (
            [
                _NAMES[name],
                _setting(name, trial.scenario),
                number(trial.cost, 2),
                number(trial.extra_capture_gt, 2),
                number(trial.discounted_capture_gt, 2),
            ]
            for name, trial in trials
        ),
    )


def _setting(name: str, scenario: Scenario) -> str:
    match name:
        case "uniform_price":
            return f"+{scenario.transfer:g} US$/t"
        case "cattle_tax":
            return f"{100 * scenario.cattle_tax:g}%"
        case "clearing_fee":
            return f"{scenario.clearing_fee:,g} US$/ha"
        case "clearing_quota" if scenario.clearing_quota == 0:
            return "moratorium"
        case "clearing_quota":
            return f"{scenario.clearing_quota:,.0f} ha a year"
        case "protected_states":
            return " ".join(scenario.protected_states) or "none"
        case "protected_sites":
            return f"{len(scenario.protected_sites):,} sites"
    return ""
