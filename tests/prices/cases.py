"""The published chain, and problems small enough to solve many times."""

import numpy as np

from model.analysis.price_risk.planning import price_risk
from model.prices.chain import PriceChain
from model.scenario import Scenario
from model.sites.table import Sites

PUBLISHED = PriceChain((35.76, 44.32), ((0.707, 0.293), (0.174, 0.826)))
# Wide enough that the plan turns with the price.
WIDE = PriceChain((20, 70), ((0.6, 0.4), (0.3, 0.7)))
SHORT = Scenario(carbon_price=3, transfer=1, horizon=14)


def few_sites(seed=0, count=5):
    random = np.random.default_rng(seed)
    land = random.uniform(2e6, 8e6, count)
    columns = {
        "zbar_2017": land,
        "z_2017": land * random.uniform(0.2, 0.8, count),
        "gamma_fit": random.uniform(100, 400, count),
        "theta_fit": random.uniform(0.3, 3, count),
    }
    return Sites("a few sites", np.arange(1, count + 1), columns)


def small_risk(scenario=SHORT, cache=False, **options):
    defaults = {"chain": WIDE, "data": few_sites(), "tau": 2, "workers": 1}
    return price_risk(scenario, cache, **defaults | options)
