import numpy as np

from amazon_planner import Scenario, Sites
from model.sites.bundled import bundled_sites

COARSE = Scenario(sites=78, carbon_price=6.7)
DEAL = COARSE.replace(transfer=10)
TODAY = Scenario.today(sites=78)
FLAGS = ("--sites", 78, "--carbon-price", 6.7, "--transfer", 10)
AVOIDED = {"avoided_clearing_payment": 1847, "reference_clearing": 714_600}


def own_sites(**columns):
    """Two sites with no outlines: good pasture under poor forest, and the reverse."""
    values = {"z_2017": [100, 300], "zbar_2017": [1000, 400], "gamma_fit": [100, 600]}
    values |= {"theta_fit": [3, 0.1]} | columns
    return Sites("two", np.array([7, 20]), {k: np.array(v, float) for k, v in values.items()})


def coarse_with(*dropped, **columns):
    """The coarse grid as a user's own table, without the columns whose names start so."""
    whole = bundled_sites(78)
    kept = {name: each for name, each in whole.columns.items() if not name.startswith(dropped)}
    return Sites("mine", whole.ids, kept | columns)
