"""Remakes the files in data/derived, which are slow to make: `python -m model.derived`."""

import json

from model import calibration
from model.ambiguity import posterior
from model.analysis.price_risk import remake as price_risk
from model.atomic import save_bytes
from model.parameters import PARAMETERS, TODAY, XI_STOPS
from model.scenario import Scenario
from model.sites.source import sites_for


def calibrated_scenarios() -> dict[str, Scenario]:
    """Both grids and starts at each stop of the ξ slider, by their keys in the shipped file."""
    backtest = {"protected_areas": True}
    worlds = [({}, XI_STOPS), (TODAY, XI_STOPS), (backtest, XI_STOPS[:1])]
    scenarios = (
        Scenario.from_dict({"sites": grid, "xi": xi, **world})
        for world, stops in worlds
        for grid in PARAMETERS["sites"].choices
        for xi in stops
    )
    return {calibration.calibration_key(each, sites_for(each)): each for each in scenarios}


def remake_carbon_prices() -> None:
    found = {
        key: {
            "scenario": scenario.changes(),
            "result": calibration.calibrate(scenario, cache=False).to_dict(),
        }
        for key, scenario in calibrated_scenarios().items()
    }
    content = {"format": calibration.SHIPPED_FORMAT, "prices": found}
    save_bytes(calibration.SHIPPED_FILE, (json.dumps(content, indent=1) + "\n").encode())


if __name__ == "__main__":
    # The carbon prices at finite ξ rest on the posterior, so it comes first.
    posterior.remake()
    remake_carbon_prices()
    price_risk.main()
