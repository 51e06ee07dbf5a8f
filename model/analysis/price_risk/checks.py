"""Price risk rests on the paper's equations, and refuses what they cannot represent."""

from collections.abc import Iterator

import numpy as np

from model.arrays import Ints
from model.errors import InputError
from model.messages import Message
from model.planner.accounts import states
from model.planner.problem import Plan, Problem
from model.planner.setup import has_cutoff, price_path, transfer_path
from model.scenario import Scenario

_ROUNDING = 1e-6  # of a site's carbon when it is all forest
_SPECK = 1.0  # ha

# The year from the start in which each site's carbon first falls below zero.
Overdrafts = dict[int, int]


def require_no_cutoff(scenario: Scenario) -> None:
    if has_cutoff(scenario) and transfer_path(scenario).any():
        unasked = has_cutoff(scenario.reset("regrowth_cutoff"))
        raise InputError(Message("prices.rising_transfer" if unasked else "prices.cutoff"))


def overdrafts(problem: Problem, plan: Plan, year_of_node: Ints | None = None) -> Overdrafts:
    """Only a site that is both cleared and abandoned can have one."""
    suspects = np.intersect1d(plan.site[plan.cleared > 0], plan.site[plan.abandoned > 0])
    rows = plan.rows(np.isin(plan.site, suspects))
    few = problem.replace(
        land=problem.land[suspects],
        farmland=problem.farmland[suspects],
        carbon_density=problem.carbon_density[suspects],
        immature=None,
    )
    renumbered = Plan(np.searchsorted(suspects, rows.site), rows.node, rows.cleared, rows.abandoned)
    below = states(few, renumbered)[1][1:] < -_ROUNDING * few.carbon_density * few.land - 1
    years = np.arange(problem.node_count) if year_of_node is None else year_of_node
    return {
        int(site): int(years[nodes].min()) + 1
        for site, nodes in zip(suspects, below.T, strict=True)
        if nodes.any()
    }


def clears_regrowth(problem: Problem, plan: Plan) -> bool:
    """Whether, without branches, a site is cleared after some of it was abandoned."""
    first_abandoned = np.full(problem.site_count, problem.node_count)
    abandons, clears = plan.rows(plan.abandoned > _SPECK), plan.rows(plan.cleared > _SPECK)
    np.minimum.at(first_abandoned, abandons.site, abandons.node)
    return bool((clears.node > first_abandoned[clears.site]).any())


def merged(*several: Overdrafts) -> Overdrafts:
    sites = set().union(*several)
    return {site: min(each[site] for each in several if site in each) for site in sites}


def impossibility(scenario: Scenario, found: Overdrafts, key: str) -> Message:
    """The message `key`, with the cause of the overdrafts and their remedy."""
    return Message(
        key,
        count=len(found),
        year=scenario.start_year + min(found.values()),
        cause=Message(f"prices.cause.{(cause := next(_causes(scenario)))}"),
        remedy=Message(f"prices.remedy.{cause}"),
    )


def _causes(scenario: Scenario) -> Iterator[str]:
    if np.ptp(transfer_path(scenario)):
        yield "transfer"
    by_hectare = scenario.forest_payment or scenario.avoided_clearing_payment
    if by_hectare and (scenario.transfer_start or scenario.transfer_end):
        yield "payment"
    for name in ("carbon_price", "cattle_price"):
        if np.ptp(price_path(getattr(scenario, name), scenario.horizon)):
            yield name
    yield "chain"
