"""The shadow price: the carbon price at which the planner repeats what Brazil did.

The planner starts in 1995, with no transfer and the cattle prices that followed. The *miss* is its
farmland in 2008 over the observed farmland, less one; it falls as the carbon price rises.
"""

import json
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache as memoised
from functools import lru_cache
from typing import Any

import numpy as np

from model.arrays import Floats
from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.errors import InputError
from model.parameters import PARAMETERS
from model.paths import DATA_DIR
from model.planner.accounts import totals
from model.planner.problem import Problem
from model.planner.setup import build_problem, price_path
from model.planner.structured import solve_problem
from model.scenario import Scenario
from model.sites.bundled import monthly_cattle_prices
from model.sites.source import Data, sites_for
from model.sites.table import HISTORY_COLUMNS, Sites
from model.storage.cache import Cache, CacheChoice, cache_key, open_cache

START_YEAR, TARGET_YEAR = 1995, 2008
SHIPPED_FILE = DATA_DIR / "derived" / "carbon_prices.json"
SHIPPED_FORMAT = 1
# What the price depends on, besides the data. It follows no slider but ξ.
_DEPENDS_ON = ("xi", "discount_rate", "zeta_u", "zeta_v", "pooled_adjustment")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Calibration:
    carbon_price: float  # the multiple of 0.1 beside the root that misses least
    root: float | None  # None if no allowed price repeats 2008; carbon_price is then the nearest
    miss: float  # at carbon_price

    def to_dict(self) -> dict[str, Any]:
        return {"carbon_price": self.carbon_price, "root": self.root, "miss": self.miss}


def calibrate(
    scenario: Scenario | None = None, cache: CacheChoice = True, *, data: Data = None
) -> Calibration:
    """The shadow price for the scenario's grid, ξ, discount rate and adjustment costs.

    With `cache=False` it is worked out afresh, even where the product ships the answer.
    """
    scenario = scenario or Scenario()
    sites, store = sites_for(scenario, data), open_cache(cache)
    if store.folder is None:
        return _search(_essentials(scenario), sites)
    return known_calibration(scenario, sites, store)


def known_calibration(scenario: Scenario, sites: Sites, store: Cache) -> Calibration:
    """As `calibrate`, but always glad of a shipped or remembered answer."""
    return _known(_essentials(scenario), sites, store)


def calibration_key(scenario: Scenario, sites: Sites) -> str:
    inputs = {name: value for name, value in scenario.to_dict().items() if name in _DEPENDS_ON}
    return cache_key("calibration", scenario=inputs, data=sites.digest)


def find_price(miss: Callable[[float], float], guess: float = 6.0) -> Calibration:
    """The root of a falling `miss`, and the multiple of 0.1 beside it that misses least."""
    from scipy.optimize import brentq

    miss, highest = memoised(miss), PARAMETERS["carbon_price"].high
    low = high = guess
    step = 1.0
    while miss(high) > 0 and high < highest:
        low, high, step = high, min(high + step, highest), 2 * step
    while miss(low) < 0 and low > 0:
        low, high, step = max(low - step, 0.0), low, 2 * step
    if miss(high) > 0 or miss(low) < 0:
        nearest = float(high if miss(high) > 0 else low)
        logger.warning(
            "No carbon price from 0 to %g repeats the farmland of %d; %g misses it by %+.1f%%",
            *(highest, TARGET_YEAR, nearest, 100 * miss(nearest)),
        )
        return Calibration(nearest, None, miss(nearest))
    root = low if low == high else float(brentq(miss, low, high, xtol=2e-4))
    beside = (math.floor(10 * root) / 10, math.ceil(10 * root) / 10)
    price = min(beside, key=lambda each: abs(miss(each)))
    return Calibration(price, root, miss(price))


def historical_cattle_prices(sites: Sites, years: int) -> Floats:
    """The yearly means from 1995 to 2017, and then the long-run mean."""
    year, _, price = monthly_cattle_prices(sites).T
    calendar = range(START_YEAR, FIRST_YEAR + 1)
    if lacking := [each for each in calendar if each not in year]:
        raise InputError(f"calibration needs cattle prices for {lacking[0]}, which the data lacks")
    means = [float(price[year == each].mean()) for each in calendar]
    return price_path((*means, MEAN_CATTLE_PRICE), years)


def _essentials(scenario: Scenario) -> Scenario:
    return Scenario(carbon_price=0, **{name: getattr(scenario, name) for name in _DEPENDS_ON})


@lru_cache(maxsize=32)
def _known(scenario: Scenario, sites: Sites, store: Cache) -> Calibration:
    key = calibration_key(scenario, sites)
    if key in _shipped():
        return Calibration(**_shipped()[key]["result"])
    entry = store.fetch(key, lambda: {"json": json.dumps(_search(scenario, sites).to_dict())})
    return Calibration(**json.loads(str(entry["json"])))


@memoised
def _shipped() -> dict[str, Any]:
    """Keys hold the data's hash and the model's version, so a stale price is never found."""
    if not SHIPPED_FILE.is_file():
        return {}
    content = json.loads(SHIPPED_FILE.read_text("utf-8"))
    return content["prices"] if content["format"] == SHIPPED_FORMAT else {}


def historical_problem(scenario: Scenario, sites: Sites, carbon_price: float) -> Problem:
    """The problem that the planner of 1995 faces."""
    advice = "; give a carbon price instead"
    sites.require("calibrating the carbon price", *HISTORY_COLUMNS, advice=advice)
    if not sites.columns["z_2008"].any():
        raise InputError("calibrating the carbon price needs some farmland in z_2008")
    scenario = _essentials(scenario).replace(carbon_price=carbon_price)
    return build_problem(scenario, sites).replace(
        land=sites.columns["zbar_1995"],
        farmland=sites.columns["z_1995"],
        cattle_price=historical_cattle_prices(sites, scenario.horizon),
    )


def farmland_miss(sites: Sites, farmland: float) -> float:
    """The miss of a plan with `farmland` hectares in 2008."""
    return float(farmland / sites.columns["z_2008"].sum() - 1)


def _search(scenario: Scenario, sites: Sites) -> Calibration:
    history = historical_problem(scenario, sites, 0.0)

    def miss(price: float) -> float:
        problem = history.replace(emission_price=np.full(scenario.horizon, price))
        if scenario.xi == math.inf:
            solution = solve_problem(problem)
        else:
            from model.ambiguity.fast import solve_robust

            solution, _ = solve_robust(problem, sites, scenario.xi)
        farmland = totals(problem, solution.plan).farmland
        return farmland_miss(sites, farmland[TARGET_YEAR - START_YEAR - 1])

    return find_price(miss)
