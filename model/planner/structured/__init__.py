"""The structured solver: column generation around an interior-point method, with a certificate.

Sites meet only in the yearly totals of clearing and abandonment. With a price y on each total,
every hectare can plan alone, and

    worth of doing nothing + Σ hectares × best plan's worth at y + Σ y² / (2 d ζ)

bounds the optimum from above, whatever y is. Any feasible plan bounds it from below.

    sketch      guesses y from a pooled, coarse version of the problem
    pricing     gives the bound, and lists the switches (site, year, direction) worth a look
    master      is the problem with only those switches, which `interior` solves
    search      repeats the last two until the bounds meet

A hectare is just forest or farm (pricing, chains), unless regrowth may be cleared or is paid by a
cut-off. Then its age matters too, and spells/ takes their place.
"""

from model.arrays import Floats
from model.planner.problem import Problem, Solution
from model.planner.structured.accounting import market_for
from model.planner.structured.search import Search
from model.planner.threads import single_threaded_blas


def solve_problem(
    problem: Problem, start: Solution | None = None, *, congestion: Floats | None = None
) -> Solution:
    """The certified optimum, or a SolveError.

    `start` is the solution of a nearby problem, or `congestion` a guess at its prices.
    """
    with single_threaded_blas():
        market = market_for(problem)
        return Search(market, market.land()).run(congestion if start is None else start.congestion)
