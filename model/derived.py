"""Remakes the files in data/derived, which are slow to make: `python -m model.derived`."""

import json
from functools import partial

from model import calibration
from model.ambiguity import posterior
from model.analysis.price_risk import remake as price_risk
from model.atomic import save_bytes
from model.parallel import map_ordered
from model.parameters import TODAY, XI_POSITIONS, XI_STOPS
from model.scenario import Scenario
from model.sites.source import sites_for


def calibrated_scenarios() -> dict[str, Scenario]:
    """What the page's ξ slider and the backtest can ask for, by their keys in the shipped file."""
    scenarios = [
        Scenario.from_dict({"sites": grid, "xi": xi, **start})
        for grid, xis in ((1043, XI_POSITIONS), (78, XI_STOPS))
        for start in ({}, TODAY)
        for xi in xis
    ]
    scenarios += [Scenario(sites=grid, protected_areas=True) for grid in (1043, 78)]
    return {calibration.calibration_key(each, sites_for(each)): each for each in scenarios}


def remake_carbon_prices() -> None:
    scenarios = calibrated_scenarios()
    found = map_ordered(partial(calibration.calibrate, cache=False), scenarios.values())
    rows = ",\n".join(
        f'"{key}": ' + json.dumps({"scenario": scenario.changes(), "result": result.to_dict()})
        for (key, scenario), result in zip(scenarios.items(), found, strict=True)
    )
    content = f'{{"format": {calibration.SHIPPED_FORMAT}, "prices": {{\n{rows}\n}}}}\n'
    save_bytes(calibration.SHIPPED_FILE, content.encode())


if __name__ == "__main__":
    # The carbon prices at finite ξ rest on the posterior, so it comes first.
    posterior.remake()
    remake_carbon_prices()
    price_risk.main()
