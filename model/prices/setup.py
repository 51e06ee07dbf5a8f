"""From a Scenario and a chain to the policy, and from the policy's plans back to values."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from model.arrays import Floats
from model.constants import MEAN_CATTLE_PRICE
from model.errors import InputError
from model.parameters import PARAMETERS
from model.planner.accounts import totals
from model.planner.problem import Plan, Problem
from model.planner.setup import price_path
from model.planner.value import Value, decompose
from model.prices.chain import PriceChain
from model.prices.doubt import TreePlan
from model.prices.receding import Policy
from model.prices.settings import Settings
from model.scenario import Scenario
from model.storage.cache import Entry, cache_key


def price_level(scenario: Scenario) -> Floats:
    """What multiplies the chain's prices each year: the scenario's cattle price over its mean."""
    return price_path(scenario.cattle_price, scenario.horizon) / MEAN_CATTLE_PRICE


def without_risk(scenario: Scenario, chain: PriceChain, settings: Settings) -> Scenario:
    """`scenario` at the chain's long-run price."""
    prices = price_level(scenario) * chain.long_run_price(settings.start_state)
    if prices.max() > (highest := PARAMETERS["cattle_price"].high):
        raise InputError(
            f"cattle_price scales the chain to a long-run price of {prices.max():.0f}, and at "
            f"most {highest:g} is accepted"
        )
    return scenario.reset("solver").replace(cattle_price=prices)


def stored_plan(entry: Entry) -> Plan:
    """The plan whose `vars` a cache entry holds."""
    return Plan(entry["site"], entry["node"], entry["cleared"], entry["abandoned"])


@dataclass(frozen=True, eq=False)
class Case:
    """All that a worker needs. `riskless` has the γ and θ to plan for, the worst if ξ is finite."""

    scenario: Scenario
    riskless: Problem
    ambiguity_cost: float  # ξ × the relative entropy of that worst case, US$ billion
    data_digest: str
    chain: PriceChain
    settings: Settings

    @cached_property
    def policy(self) -> Policy:
        scenario, settings = self.scenario, self.settings
        line = self.riskless.replace(cattle_price=price_level(scenario) * (1 - scenario.cattle_tax))
        return Policy(line, self.chain, settings.tau, settings.price_xi, scenario.discount_rate)

    def key(self, kind: str, **inputs: Any) -> str:
        scenario = self.scenario
        if scenario.xi == math.inf or scenario.engine == "fast":
            scenario = scenario.reset("engine", "seed")
        return cache_key(
            kind,
            scenario=scenario.to_dict(),
            data=self.data_digest,
            chain=[self.chain.prices, self.chain.transition],
            tree=[self.settings.tau, self.settings.price_xi, self.settings.start_price],
            **inputs,
        )

    def value(
        self, solved: TreePlan, weights: Floats, year: int = 0, uncertainty_cost: float = 0.0
    ) -> Value:
        """The sum over the nodes of a tree rooted in `year`, each counted `weights` times."""
        problem, years = solved.problem.replace(discount=weights), year + solved.tree.year
        prices = price_level(self.scenario)[years] * np.take(self.chain.prices, solved.tree.state)
        summed = totals(problem, solved.solution.plan)
        return decompose(self.scenario, problem, summed, years, prices, uncertainty_cost)
