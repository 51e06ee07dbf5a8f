"""From a Scenario and a chain to the policy, and from the policy's plans back to values."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.constants import MEAN_CATTLE_PRICE
from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.planner.accounts import Totals, totals
from model.planner.payments import payments
from model.planner.problem import Plan, Problem
from model.planner.setup import price_path, transfer_path
from model.planner.value import Value, decompose
from model.prices.chain import PriceChain
from model.prices.doubt import TreePlan
from model.prices.receding import Policy
from model.prices.settings import Settings
from model.scenario import Scenario
from model.storage.cache import Entry, cache_key

_PLAN_COLUMNS = ("site", "node", "cleared", "abandoned")


def price_level(scenario: Scenario) -> Floats:
    """What multiplies the chain's prices each year: the scenario's cattle price over its mean."""
    return price_path(scenario.cattle_price, scenario.horizon) / MEAN_CATTLE_PRICE


def without_risk(scenario: Scenario, chain: PriceChain, settings: Settings) -> Scenario:
    """`scenario` at the chain's long-run price, and on the paper's equations, as the trees are."""
    prices = price_level(scenario) * chain.long_run_price(settings.start_state)
    if prices.max() > (highest := PARAMETERS["cattle_price"].high):
        raise InputError(Message("prices.too_high", price=float(prices.max()), highest=highest))
    plain = scenario.reset("solver", "regrowth_cutoff")
    return plain.replace(cattle_price=prices, accounting="paper")


def plan_entry(*plans: Plan) -> dict[str, np.ndarray]:
    """The rows of `plans`, for the cache."""
    return {name: np.concatenate([getattr(plan, name) for plan in plans]) for name in _PLAN_COLUMNS}


def stored_plan(entry: Entry) -> Plan:
    return Plan(*(entry[name] for name in _PLAN_COLUMNS))


class Course(NamedTuple):
    """What a deal's donor sees, by year of decision or by node."""

    net_capture: Floats  # t CO2e
    paid: Floats  # US$ from abroad, not discounted
    carbon_gained: Floats  # t CO2e in the forest since the start


class Beliefs(NamedTuple):
    """The problem at the constant price, with γ and θ at a worst case if ξ is finite."""

    problem: Problem
    cost: float  # ξ × the relative entropy of that worst case, US$ billion


@dataclass(frozen=True, eq=False)
class Case:
    """All that a worker needs.

    Plans are made on `planned` and compared on `judged`, which differs under a cattle tax: it is
    the worst case at untaxed prices.
    """

    scenario: Scenario
    planned: Beliefs
    judged: Beliefs
    data_digest: str
    chain: PriceChain
    settings: Settings

    @cached_property
    def policy(self) -> Policy:
        scenario, settings = self.scenario, self.settings
        taxed = price_level(scenario) * (1 - scenario.cattle_tax)
        line = self.planned.problem.replace(cattle_price=taxed)
        return Policy(line, self.chain, settings.tau, settings.price_xi, scenario.discount_rate)

    def key(self, kind: str, **inputs: Any) -> str:
        scenario = self.scenario.reset("accounting", "regrowth_cutoff")
        if scenario.xi == math.inf or scenario.engine == "fast":
            scenario = scenario.reset("engine", "seed")
        return cache_key(
            kind,
            scenario=scenario.changes(),
            data=self.data_digest,
            chain=self.chain.rounded,
            tree=[self.settings.tau, self.settings.price_xi, self.settings.start_price],
            **inputs,
        )

    def untaxed(self, solved: TreePlan, beliefs: Beliefs, year: int = 0) -> Problem:
        """The problem of a tree rooted in `year`, before any tax or fee."""
        level = price_level(self.scenario)[year + solved.tree.year]
        return solved.problem.replace(
            productivity=beliefs.problem.productivity,
            cattle_price=level * np.take(self.chain.prices, solved.tree.state),
            clearing_fee=0.0,
        )

    def value(
        self, solved: TreePlan, beliefs: Beliefs, weights: Floats, year: int, cost: float
    ) -> Value:
        """The sum over the nodes of a tree rooted in `year`, each counted `weights` times."""
        problem = self.untaxed(solved, beliefs, year).replace(discount=weights)
        summed, years = totals(problem, solved.solution.plan), year + solved.tree.year
        return decompose(self.scenario, problem, summed, years, problem.cattle_price, cost)

    def course(self, problem: Problem, summed: Totals, year_of_node: Ints) -> Course:
        paid = payments(problem, summed, transfer_path(self.scenario)[year_of_node]).total
        return Course(summed.net_capture, paid, summed.carbon - problem.carbon.sum())
