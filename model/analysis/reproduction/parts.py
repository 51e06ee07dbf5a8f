"""The study's computations. Each part stands alone, and gives rows of plain numbers by table."""

import json
import math
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from model.ambiguity.gibbs import sample_gibbs
from model.ambiguity.inputs import gamma_inputs
from model.analysis.commitment.check import commitment
from model.analysis.price_risk.planning import price_risk
from model.analysis.social_cost import climate
from model.analysis.transfer_cost import Purchase, purchase
from model.analysis.uncertainty.doubt import doubt
from model.analysis.uncertainty.fitting import fit
from model.analysis.uncertainty.parameter_fit import ParameterFit
from model.calibration import calibrate
from model.climate.choices import DEFAULT_LAMBDA
from model.planner.value import Value
from model.prices.calibration import Past
from model.prices.chain import PriceChain, fit_price_chain
from model.prices.settings import PRICE_XI_STOPS, Settings
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.solving import solve

Row = dict[str, Any]
Rows = dict[str, list[Row]]

GRIDS, TRANSFERS, XIS = (1043, 78), (0, 10, 15, 20, 25), (2.0, 1.0, 0.5)
OTHER_DISCOUNT_RATE = 0.03
PARTS_OF_VALUE = (
    "agricultural_output",
    "net_transfers",
    "forest_services",
    "adjustment_costs",
    "planner_value",
)
# The authors' own inputs, so that a table differs from theirs only by what it computes.
AMBIGUOUS_PRICES = {1.0: 4.8, 0.5: 2.8}
RISKY_PRICES = {math.inf: 6.9, 1.0: 6.5, 0.5: 6.1}
CHAIN = PriceChain((35.76, 44.32), ((0.707, 0.293), (0.174, 0.826)))
FUNDED_TRANSFER, FUNDS = 25, ((0.0, 0), (3.75, 0), (3.75, 15))  # US$/t, and years of interest
LAMBDAS = (DEFAULT_LAMBDA, 1.0, 5.0, math.inf)
PATHS, QUICK_PATHS = 20, 2


@dataclass(frozen=True)
class Part:
    compute: Callable[..., Rows]
    options: dict[str, Any] = field(default_factory=dict)

    def as_json(self) -> str:
        return json.dumps(self.compute(**self.options))


def parts(quick: bool, engine: str) -> list[Part]:
    """The longest first, so that the workers finish together."""
    paths = QUICK_PATHS if quick else PATHS
    # The published means are simulated throughout; the transfer cost needs only 30 years.
    years = {each: 30 if quick else 200 if each == math.inf else 50 for each in PRICE_XI_STOPS}
    risky = ({"price_xi": each, "paths": paths, "years": years[each]} for each in PRICE_XI_STOPS)
    return [
        *(Part(under_price_risk, options) for options in risky),
        *(Part(under_ambiguity, {"xi": xi, "engine": engine}) for xi in XIS),
        *(Part(risky_price, {"price_xi": each}) for each in PRICE_XI_STOPS),
        *(Part(trusting, {"sites": grid}) for grid in GRIDS),
        *(Part(compute) for compute in (shadow_prices, chains, baseline, fund, climate_paths)),
    ]


def shadow_prices() -> Rows:
    cases = [*((xi, 0.02) for xi in (math.inf, *XIS)), (math.inf, OTHER_DISCOUNT_RATE)]
    rows = []
    for sites, (xi, rate) in product(GRIDS, cases):
        found = calibrate(Scenario(sites=sites, xi=xi, discount_rate=rate), cache=False)
        case = {"sites": sites, "xi": xi, "discount_rate": rate}
        rows.append(case | {"carbon_price": found.carbon_price, "root": found.root})
    return {"shadow_prices": rows}


def trusting(sites: int) -> Rows:
    tables: Rows = defaultdict(list)
    for rate, ending in ((0.02, ""), (OTHER_DISCOUNT_RATE, "_impatient")):
        scenario = Scenario(sites=sites, discount_rate=rate)
        values, costs = _ladder(scenario, {"sites": sites})
        tables["value" + ending] += values
        tables["cost" + ending] += costs
    return tables


def under_ambiguity(xi: float, engine: str) -> Rows:
    scenario = Scenario(xi=xi, engine=engine, carbon_price=AMBIGUOUS_PRICES.get(xi))
    values, costs = _ladder(scenario, {"xi": xi})
    return {"value_ambiguous": values, "cost_ambiguous": costs}


def _ladder(scenario: Scenario, case: Row) -> tuple[list[Row], list[Row]]:
    runs = [solve(scenario.replace(transfer=each), cache=False) for each in TRANSFERS]
    values, costs = [], []
    for transfer, run in zip(TRANSFERS, runs, strict=True):
        place = case | {"transfer": transfer}
        value = {"carbon_price": run.scenario.carbon_price} | _parts(run.value)
        if run.worst_case is not None:
            value["uncertainty_cost"] = run.value.uncertainty_cost
        values.append(place | value)
        bought = _bought(purchase(run, runs[0], 15)) | _bought(purchase(run, runs[0], 30))
        costs.append(place | bought | {"farmland_50": float(run.agricultural_share[50])})
    return values, costs


def _parts(value: Value) -> Row:
    return {name: getattr(value, name) for name in PARTS_OF_VALUE}


def _bought(found: Purchase) -> Row:
    names = ("net_capture_gt", "discounted_transfers", "effective_cost")
    return {f"{name}_{found.years}": getattr(found, name) for name in names}


def chains() -> Rows:
    fitted = {each: fit_price_chain(each, cache=False) for each in ("distinct", "common")}
    fitted["quartile"] = fit_price_chain(rule="quartile", cache=False)
    rows = []
    for name, chain in fitted.items():
        row = {"chain": name, "low": chain.prices[0], "high": chain.prices[1]}
        row |= dict(zip(("low_sd", "high_sd"), chain.log_price_sd or (None, None), strict=True))
        row |= {"low_to_low": chain.transition[0][0], "high_to_high": chain.transition[1][1]}
        rows.append(row | {"stationary_price": chain.stationary_price})
    return {"chain": rows}


def risky_price(price_xi: float) -> Rows:
    chain, settings = fit_price_chain(cache=False), Settings(price_xi=price_xi)
    past = Past(Scenario(sites=78), bundled_sites(78), chain, settings, chain.series)
    found = json.loads(str(past.search()["json"]))
    row = {"price_xi": price_xi, "carbon_price": found["carbon_price"], "root": found["root"]}
    return {"shadow_prices_risky": [row]}


def under_price_risk(price_xi: float, paths: int, years: int) -> Rows:
    scenario, tables = Scenario(sites=78, carbon_price=RISKY_PRICES[price_xi]), defaultdict(list)
    settings: dict[str, Any] = {"chain": CHAIN, "price_xi": price_xi, "paths": paths}
    with tempfile.TemporaryDirectory() as shared:  # business as usual is followed just once
        for transfer in TRANSFERS:
            deal = scenario.replace(transfer=transfer)
            risk = price_risk(deal, shared, **settings, years=years, usual_paths=True, workers=1)
            assert risk.simulation is not None
            place = {"price_xi": price_xi, "transfer": transfer}
            doubt_cost = {"uncertainty_cost": risk.value.uncertainty_cost}
            tables["value_risky"].append(place | _parts(risk.value) | doubt_cost)
            tables["value_simulated"].append(place | _parts(risk.simulation.value))
            short, long = (_bought(risk.transfer_cost(each, True)) for each in (15, 30))
            tables["cost_simulated"].append(place | short | long)
            if price_xi < math.inf:
                tables["worst_odds"].append(place | risk.worst_case)
    return tables


def baseline() -> Rows:
    inputs = gamma_inputs(bundled_sites(1043))
    # Sampled here, since `fit` would ask for ArviZ to check the draws.
    grouped = ParameterFit(inputs, sample_gibbs(inputs.regression), np.empty(0), None)
    summaries = {
        "gamma": grouped.summary,
        "gamma_draft": fit(cache=False, group_effects=False).gamma.summary,
        "theta": doubt(solve(Scenario(xi=1, transfer=25), cache=False), "theta").summary,
    }
    rows = [
        {"regression": name, "term": term} | band
        for name, summary in summaries.items()
        for term, band in summary.bands.items()
        if name != "theta" or term.startswith("sigma")  # its slopes are not known
    ]
    return {"baseline": rows}


def fund() -> Rows:
    checked, rows = commitment(Scenario(transfer=FUNDED_TRANSFER), cache=False), []
    for held, interest_years in FUNDS:
        defects = checked.with_fund(held, interest_years).defects_after_years
        kept = len(checked.staying) if defects is None else defects
        rows.append({"fund": held, "interest_years": interest_years, "years_kept": kept})
    return {"fund": rows}


def climate_paths() -> Rows:
    rows = []
    for lambda_ in LAMBDAS:
        path = climate(lambda_, cache=False)
        emissions = {f"emissions_{year}": float(path.emissions[year]) for year in (0, 50, 100)}
        rows.append({"lambda": round(lambda_, 3)} | emissions | {"scc": float(path.scc[0])})
    return {"climate": rows}
