"""`amazon-planner calibrate`."""

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import print_result
from model.parameters import TODAY
from model.scenario import Scenario


@command(only=["sites", "xi", "discount_rate", "zeta_u", "zeta_v", "pooled_adjustment", *TODAY])
def calibrate(scenario: Scenario, job: Job) -> None:
    """Find the carbon price at which the planner repeats the clearing of the calibration period."""
    from model.calibration import calibrate
    from reporting.results.calibration import tables
    from reporting.words import Words

    result = job.run(calibrate, scenario)
    calibrated = {"scenario": scenario.replace(carbon_price=result.carbon_price).to_dict()}
    job.show(result, lambda: print_result([], tables(result, Words())), extra=calibrated)
