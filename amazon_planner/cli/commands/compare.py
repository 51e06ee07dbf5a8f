"""`amazon-planner compare`: named scenarios in one table."""

from typing import Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.outcomes import Years, outcome_rows, price_text
from amazon_planner.cli.output import VALUE_ROWS, number, print_json, print_table, progress_bar
from model.errors import InputError
from model.scenario import Scenario


@app.command()
@scenario_flags()
def compare(
    scenario: Scenario,
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="NAME [PARAMETER=VALUE]...",
            help="Each scenario's name, then what it changes from the flags: "
            "Low transfer=10 Cautious transfer=10 xi=1",
        ),
    ],
    years: Years = 30,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Set named scenarios side by side."""
    from model.analysis.comparison import compare

    scenarios = {name: scenario.replace(**changes) for name, changes in _named(words).items()}
    with progress_bar("Solving") as progress:
        result = compare(scenarios, not no_cache, years=years, data=data, progress=progress)
    if json:
        return print_json(result.to_dict())
    runs = list(result.runs.values())
    rows = [["Carbon price, US$/t", *(price_text(run.scenario.carbon_price) for run in runs)]]
    rows += [
        [f"{label}, US$ billion", *(number(getattr(run.value, name), 2) for run in runs)]
        for name, label in VALUE_ROWS.items()
        if name != "planner_value"
    ]
    spans = {each.years for each in result.outcomes.values()}
    rows += outcome_rows(list(result.outcomes.values()), max(spans))
    print_table("Each against its own business as usual", ["", *result.runs], rows)
    if len(spans) > 1:
        print(f"A scenario whose horizon is under {max(spans)} years is counted over its horizon.")


def _named(words: list[str]) -> dict[str, dict[str, str]]:
    named: dict[str, dict[str, str]] = {}
    for word in words:
        key, is_setting, value = word.partition("=")
        if not is_setting and word in named:
            raise InputError(f"two scenarios are named {word!r:.40}")
        if not is_setting:
            named[word] = {}
        elif named:
            named[next(reversed(named))][key.replace("-", "_")] = value
        else:
            raise InputError(f"give the scenario a name before {word!r:.40}")
    return named
