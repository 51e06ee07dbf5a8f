"""The shadow price: the carbon price at which the planner repeats what Brazil did.

The planner starts in the period's first year, with no transfer. The *miss* is its farmland in the
last year over the observed farmland, less one; it falls as the carbon price rises.
"""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache as memoised
from functools import lru_cache, partial
from typing import Any

import numpy as np

from model.ambiguity.fast import solve_robust
from model.arrays import Floats
from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.conveniences import Shown
from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.paths import DATA_DIR
from model.planner.accounts import totals
from model.planner.problem import Problem
from model.planner.setup import build_problem, price_path
from model.planner.structured import solve_problem
from model.scenario import Scenario, checked_scenario
from model.sites.bundled import monthly_cattle_prices
from model.sites.recent import cleared_columns, farmland_in, protected_forest
from model.sites.source import Data, sites_for
from model.sites.table import HISTORY_COLUMNS, Sites
from model.storage.cache import Cache, CacheChoice, cache_key, open_cache

SHIPPED_FILE = DATA_DIR / "derived" / "carbon_prices.json"
SHIPPED_FORMAT = 1
_HIGHEST = PARAMETERS["carbon_price"].high
# What the price depends on, besides the data. It follows no slider but ξ.
_DEPENDS_ON = (
    "xi",
    "discount_rate",
    "zeta_u",
    "zeta_v",
    "pooled_adjustment",
    "protected_areas",
    "calibration_period",
)


@dataclass(frozen=True)
class Calibration(Shown):
    """The shadow price, in US$/t CO2e, and by what share it misses the farmland of `year`."""

    carbon_price: float  # the multiple of 0.1 beside the root that misses least
    root: float | None  # None if no allowed price fits; carbon_price is then the nearest
    miss: float  # at carbon_price
    year: int = 2008  # whose farmland is repeated

    @property
    def warnings(self) -> list[str]:
        if self.root is not None:
            return []
        found = {"year": self.year, "price": self.carbon_price, "percent": 100 * self.miss}
        return [Message("calibration.no_root", highest=_HIGHEST, **found)]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class History:
    """What the planner faced in the period's first year, and where Brazil was in its last."""

    problem: Problem
    years: range  # of decision
    farmland: float  # observed at the end, ha

    def miss(self, farmland: float) -> float:
        return float(farmland / self.farmland - 1)


def calibrate(
    scenario: Scenario | None = None, cache: CacheChoice = True, *, data: Data = None
) -> Calibration:
    """The carbon price at which the planner, with no deal, repeats the clearing of the past.

    Args:
        scenario: Its grid, ξ, discount rate, adjustment costs, protected areas and calibration
            period count; its prices and its deal do not.
        cache: True, a folder, or False to work it out afresh even where the answer is shipped.
        data: Your own sites, or their path.

    Returns:
        The price in US$/t CO2e, with the exact root and the miss.
    """
    scenario = checked_scenario(scenario)
    sites, store = sites_for(scenario, data), open_cache(cache)
    if store.folder is None:
        return _search(_essentials(scenario), sites)
    return known_calibration(scenario, sites, store)


def known_calibration(scenario: Scenario, sites: Sites, store: Cache) -> Calibration:
    """As `calibrate`, but always glad of a shipped or remembered answer."""
    return _known(_essentials(scenario), sites, store)


def calibration_key(scenario: Scenario, sites: Sites) -> str:
    inputs = {name: value for name, value in scenario.to_dict().items() if name in _DEPENDS_ON}
    observed = scenario.protected_areas or scenario.calibration_period != "1995-2008"
    data = sites.digest if observed else sites.digest_2017
    return cache_key("calibration", scenario=inputs, data=data)


def find_price(miss: Callable[[float], float], guess: float = 6.0, year: int = 2008) -> Calibration:
    """The root of a falling `miss`, and the multiple of 0.1 beside it that misses least."""
    from scipy.optimize import brentq

    miss, highest = memoised(miss), _HIGHEST
    low = high = guess
    step = 1.0
    while miss(high) > 0 and high < highest:
        low, high, step = high, min(high + step, highest), 2 * step
    while miss(low) < 0 and low > 0:
        low, high, step = max(low - step, 0.0), low, 2 * step
    if miss(high) > 0 or miss(low) < 0:
        nearest = float(high if miss(high) > 0 else low)
        return Calibration(nearest, None, miss(nearest), year)
    root = low if low == high else float(brentq(miss, low, high, xtol=2e-4))
    beside = (math.floor(10 * root) / 10, math.ceil(10 * root) / 10)
    price = min(beside, key=lambda each: abs(miss(each)))
    return Calibration(price, root, miss(price), year)


def historical_cattle_prices(sites: Sites, years: int) -> Floats:
    """The yearly means from 1995 to 2017, and then the long-run mean."""
    year, _, price = monthly_cattle_prices(sites).T
    calendar = range(1995, FIRST_YEAR + 1)
    if lacking := [each for each in calendar if each not in year]:
        raise InputError(Message("calibration.no_prices", year=lacking[0]))
    means = [float(price[year == each].mean()) for each in calendar]
    return price_path((*means, MEAN_CATTLE_PRICE), years)


def _essentials(scenario: Scenario) -> Scenario:
    kept = {name: getattr(scenario, name) for name in _DEPENDS_ON}
    return Scenario(carbon_price=0, accounting="paper", **kept)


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


def history(scenario: Scenario, sites: Sites, carbon_price: float) -> History:
    """The scenario's calibration period, on the paper's equations."""
    first, last = map(int, scenario.calibration_period.split("-"))
    scenario = _essentials(scenario).replace(carbon_price=carbon_price)
    feature, advice = Message("calibration.feature"), Message("calibration.advice")
    if first == FIRST_YEAR:
        sites.require(feature, *cleared_columns(last), advice=advice)
        problem, observed = build_problem(scenario, sites), farmland_in(sites, last)
    else:
        sites.require(feature, *HISTORY_COLUMNS, advice=advice)
        land, farmland, observed = (
            sites.columns[name] for name in ("zbar_1995", "z_1995", "z_2008")
        )
        problem = build_problem(scenario, sites).replace(
            land=land,
            farmland=farmland,
            reserved=protected_forest(sites, land, farmland) if scenario.protected_areas else None,
            cattle_price=historical_cattle_prices(sites, scenario.horizon),
        )
    if not observed.any():
        raise InputError(Message("calibration.no_farmland", year=last))
    return History(problem, range(first, last), float(observed.sum()))


def no_root_at(scenario: Scenario, sites: Sites) -> Calibration | None:
    """The calibration, if it has no root and so stops at the scenario's own carbon price."""
    price = scenario.carbon_price
    if price not in (0, _HIGHEST) or calibration_key(scenario, sites) in _shipped():
        return None
    past = history(scenario, sites, 0.0)
    miss = _miss(past, sites, scenario.xi, price)
    return Calibration(price, None, miss, past.years.stop) if (miss > 0) == (price > 0) else None


def _miss(past: History, sites: Sites, xi: float, price: float) -> float:
    problem = past.problem.replace(emission_price=np.full(past.problem.node_count, price))
    solution = solve_problem(problem) if xi == math.inf else solve_robust(problem, sites, xi)[0]
    return past.miss(totals(problem, solution.plan).farmland[len(past.years) - 1])


def _search(scenario: Scenario, sites: Sites) -> Calibration:
    past = history(scenario, sites, 0.0)
    return find_price(partial(_miss, past, sites, scenario.xi), year=past.years.stop)
