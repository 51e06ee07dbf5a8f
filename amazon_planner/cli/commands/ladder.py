"""`amazon-planner ladder` and `supply-curve`: what each transfer buys."""

from typing import Annotated

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.outcomes import Years, carbon_price_line, warn_if_transfer_given
from amazon_planner.cli.output import VALUE_ROWS, number, print_json, print_table, progress_bar
from model.scenario import Scenario

Transfers = Annotated[
    str | None,
    typer.Option(metavar="LIST", help="The transfers to try in US$/t, such as 0,12.5,25."),
]


@app.command()
@scenario_flags()
def ladder(
    scenario: Scenario,
    transfers: Transfers = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """The value and transfer-cost tables at b = 0, 10, 15, 20 and 25."""
    from model.analysis.ladder import LADDER_TRANSFERS, ladder

    levels = LADDER_TRANSFERS if transfers is None else transfers
    with progress_bar("Solving") as progress:
        result = ladder(scenario, not no_cache, transfers=levels, data=data, progress=progress)
    warn_if_transfer_given(scenario)
    if json:
        return print_json(result.to_dict())
    print(carbon_price_line(result.scenario))
    print_table(
        "Present value in US$ billion, at each transfer b in US$/t",
        ["b", *(name.replace(" ", "\n") for name in VALUE_ROWS.values())],
        (
            [f"{transfer:g}", *(number(getattr(run.value, name)) for name in VALUE_ROWS)]
            for transfer, run in result.runs.items()
        ),
    )
    for costs in zip(*map(result.costs, result.runs), strict=True):
        print_table(
            f"Transfer cost over {costs[0].years} years",
            ["Transfer, US$/t", "Net capture, Gt", "Discounted transfers, US$ billion", "US$/t"],
            (
                [
                    f"{transfer:g}",
                    *map(number, (c.net_capture_gt, c.discounted_transfers, c.effective_cost)),
                ]
                for transfer, c in zip(result.runs, costs, strict=True)
            ),
        )
    print("The last column is the effective cost: what is paid for each extra tonne.")


@app.command()
@scenario_flags()
def supply_curve(
    scenario: Scenario,
    transfers: Transfers = None,
    years: Years = 30,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Tonnes, budget, effective cost and Brazil's gain against the transfer."""
    from model.analysis.ladder import SUPPLY_TRANSFERS, supply_curve

    levels = SUPPLY_TRANSFERS if transfers is None else transfers
    with progress_bar("Solving") as progress:
        curve = supply_curve(
            scenario, not no_cache, transfers=levels, years=years, data=data, progress=progress
        )
    warn_if_transfer_given(scenario)
    if json:
        return print_json(curve.to_dict())
    columns = {
        "net_capture_gt": "Net capture, Gt",
        "extra_capture_gt": "Extra capture, Gt",
        "discounted_transfers": "Budget, US$ billion",
        "effective_cost": "Effective cost, US$/t",
        "gain": "Brazil's gain, US$ billion",
    }
    print(carbon_price_line(curve.scenario))
    print_table(
        f"Capture and budget (in present value) over {min(years, scenario.horizon)} years",
        ["Transfer, US$/t", *columns.values()],
        (
            [f"{transfer:g}", *(number(getattr(point, name)) for name in columns)]
            for transfer, point in curve.points.items()
        ),
    )
