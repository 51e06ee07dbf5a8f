import dataclasses

import pytest

from amazon_planner import Scenario, solve
from model.sites.geography import BOX_COLUMNS


@pytest.fixture(scope="session")
def run():
    return solve(Scenario(sites=78, carbon_price=6.7, transfer=15))


@pytest.fixture(scope="session")
def usual(run):
    return solve(run.scenario.business_as_usual())


@pytest.fixture(scope="session")
def ending():
    """A deal from today that ends, and so has a warning."""
    return solve(Scenario.today(sites=78, transfer=15, transfer_end=2047))


@pytest.fixture(scope="session")
def bare_run(run):
    """Three years on own data that has only the required columns."""
    dropped = (*BOX_COLUMNS, "z_1995", "z_2008")
    columns = {name: values for name, values in run.sites.columns.items() if name not in dropped}
    sites = dataclasses.replace(run.sites, name="mine", columns=columns, credit="Data: <mine>.")
    return solve(run.scenario.replace(horizon=3), data=sites)
