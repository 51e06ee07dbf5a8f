"""`amazon-planner calibrate`."""

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.output import number, print_json, print_table
from model.scenario import Scenario


@app.command()
@scenario_flags("sites", "xi", "discount_rate", "zeta_u", "zeta_v", "pooled_adjustment")
def calibrate(
    scenario: Scenario, data: DataPath = None, no_cache: NoCache = False, as_json: Json = False
) -> None:
    """Find the carbon price at which the planner repeats the clearing of 1995 to 2008."""
    from model import calibration

    result = calibration.calibrate(scenario, not no_cache, data=data)
    if as_json:
        calibrated = scenario.replace(carbon_price=result.carbon_price)
        print_json(result.to_dict() | {"scenario": calibrated.to_dict()})
        return
    print_table(
        "The shadow price of carbon",
        ("", "Value"),
        (
            ("Carbon price, US$/t CO2e", number(result.carbon_price)),
            ("Exact root, US$/t CO2e", number(result.root, 3)),
            ("Miss on the farmland of 2008", f"{result.miss:+.3%}"),
        ),
    )
