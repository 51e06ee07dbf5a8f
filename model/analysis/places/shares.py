"""Each site's part in what is paid, earned and spent.

The model pays Brazil as a whole. What it counts site by site is given to that site; the rest is
shared by the rules here, each of which adds up to the whole.
"""

import numpy as np

from model.analysis.gain import valued
from model.arrays import Floats
from model.constants import BILLION
from model.planner.payoffs import exposures
from model.planner.run import Run
from model.planner.setup import price_path

TERMS = ("cattle_income", "payments", "forest_services", "adjustment_costs", "uncertainty_cost")


def net_capture(run: Run, carbon: Floats) -> Floats:
    """Years of decision × sites, in t CO2e, of the stock `carbon`."""
    return np.diff(carbon, axis=0) - run.problem.farm_emissions * run.states[0][1:]


def payments(run: Run, usual: Run) -> Floats:
    """All that is paid from abroad, as years of decision × sites, in US$ and not discounted."""
    paid = run.payments
    earned = run.transfer_path[:, None] * net_capture(run, run.credited_carbon)
    if not (paid.forest.any() or paid.avoided_clearing.any()):
        return earned
    cleared = _moves(run)[0]
    forest = run.sites.land - run.states[0][1:]
    rate = run.problem.forest_payment
    on_forest = 0 * forest if rate is None else rate[:, None] * forest
    forfeited = on_forest.sum(axis=1) - paid.forest
    avoided = run.problem.discount @ (_moves(usual)[0] - cleared)
    return (
        earned
        + on_forest
        - forfeited[:, None] * _shares(cleared)
        + np.outer(paid.avoided_clearing, _shares_or(avoided, forest[0]))
    )


def gains(run: Run, usual: Run) -> dict[str, Floats]:
    """What each of TERMS adds to a site's gain over `usual`, as a present value in US$."""
    run, usual = valued(run), valued(usual)
    ours, theirs = _worth(run), _worth(usual)
    found = {term: ours[term] - theirs[term] for term in ours}
    found["payments"] = run.problem.discount @ payments(run, usual)
    return {term: found[term] for term in TERMS}


def _worth(run: Run) -> dict[str, Floats]:
    problem, scenario = run.problem, run.scenario
    farmland, carbon = run.states
    cattle_price, carbon_price = (
        problem.discount * price_path(price, scenario.horizon)
        for price in (scenario.cattle_price, scenario.carbon_price)
    )
    return {
        "cattle_income": problem.productivity * (cattle_price @ farmland[1:]),
        "forest_services": carbon_price @ net_capture(run, carbon),
        "adjustment_costs": -problem.discount @ _adjustment_costs(run),
        "uncertainty_cost": _uncertainty_cost(run),
    }


def _adjustment_costs(run: Run) -> Floats:
    """A year's cost falls evenly on the hectares that cause it."""
    problem, (cleared, abandoned) = run.problem, _moves(run)
    costed = [(problem.zeta_u, cleared), (problem.zeta_v, abandoned)]
    if problem.pooled:
        costed = [(problem.zeta_u, cleared + abandoned)]
    return np.sum(
        [zeta / 2 * moved.sum(axis=1, keepdims=True) * moved for zeta, moved in costed], 0
    )


def _uncertainty_cost(run: Run) -> Floats:
    """It offsets the worst case's markdown of the yields, and is shared as that markdown is."""
    problem, sites = run.problem, run.sites
    if not run.value.uncertainty_cost:
        return np.zeros(len(sites))
    cattle, carbon = exposures(problem, run.solution.plan)
    markdown = cattle * (sites.productivity - problem.productivity)
    markdown += carbon * (sites.carbon_density - problem.carbon_density)
    return BILLION * run.value.uncertainty_cost * _shares_or(markdown, sites.land)


def _moves(run: Run) -> tuple[Floats, Floats]:
    return run.solution.plan.dense(run.problem)


def _shares(amounts: Floats) -> Floats:
    total = amounts.sum(axis=-1, keepdims=True)
    return amounts / np.where(total > 0, total, np.inf)


def _shares_or(amounts: Floats, otherwise: Floats) -> Floats:
    """In proportion to what is positive in `amounts`, or else in `otherwise`, or else evenly."""
    candidates = (amounts.clip(0), otherwise, np.ones_like(amounts))
    return _shares(next(each for each in candidates if each.sum() >= 1))
