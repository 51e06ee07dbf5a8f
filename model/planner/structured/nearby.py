"""A solve from prices that are nearly right, by a caller who knows how far off each may be.

The master's size decides the time, and the margin decides its size. So each node gets a margin of
its own, and the search stops as soon as the gap is the one asked for.
"""

import copy

from model.arrays import Floats
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import idle_value
from model.planner.problem import Problem, Solution
from model.planner.structured import solve_problem
from model.planner.structured.accounting import market_for, master_for
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.pricing import NO_SWITCHES
from model.planner.threads import single_threaded_blas

_WIDENINGS = (1.0, 1.0, 2.0)  # of the margins, in each round
_SOFTNESS = 0.5  # of the interior point's start, as a share of the narrowest margin
_MAX_ITERATIONS = 50


def solve_nearby(problem: Problem, congestion: Floats, margins: Floats, gap: float) -> Solution:
    """The optimum within `gap`. `margins` is how far `congestion` may be off, US$/ha by node.

    Margins that prove too narrow cost only time: the usual search then takes over.
    """
    with single_threaded_blas():
        market = market_for(problem)
        is_plain = not (market.has_quota or (market.best_churn(market.land()) > 0).any())
        found = _solved(market, congestion, margins, gap) if is_plain else None
        return found or solve_problem(problem, congestion=congestion)


def _solved(market: Market, congestion: Floats, margins: Floats, gap: float) -> Solution | None:
    land, idle = market.land(), idle_value(market.problem, market.payoffs)
    # Regret is measured against the tree's discount factors, so those carry the margins.
    surveyor = copy.copy(market)
    surveyor.tree = market.tree._replace(discount=market.discount * margins)
    prices, switches = market.admissible(market.prices_from(congestion), land), NO_SWITCHES
    least = margins.min()
    for rounds, widening in enumerate(_WIDENINGS, 1):
        worth, switches = surveyor.survey(land, prices, widening, switches)
        master = master_for(market, land, switches, NO_SWITCHES)
        master.discount = master.discount * (margins[master.node] / least) ** 0.5
        point = InteriorPoint(master, prices, _SOFTNESS * least)
        size = max(abs(idle + market.bound(land, prices, worth)), 1.0)
        goal = gap * size / 2
        while True:
            stuck = not point.converge(goal, _MAX_ITERATIONS)
            prices = market.admissible(master.all_prices(point.prices), land)
            bound = market.bound(land, prices, market.survey(land, prices, -1.0, NO_SWITCHES)[0])
            flow = point.flows()
            if relative_gap(idle + bound, idle + master.worth(flow)) <= gap:
                found = market.congestion(prices)
                return assess(market.problem, master.plan(flow), idle + bound, found, rounds)
            if stuck or bound - master.bound(prices) > 0.8 * gap * size:  # switches are missing
                break
            goal = point.gap / 3
    return None
