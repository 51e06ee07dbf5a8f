"""What one hectare earns by switching, with X eliminated.

With tail sums over a node's subtree, A = Σ d Pa, K = κ Σ d Pe, and R the discounted regrowth,

    cleared at n:     θ A[n] − K[n] − γ d[n] Pe[n] − d[n] fee
    abandoned at n:  −θ A[n] + K[n] + γ R[n]

The objective is the worth of doing nothing, plus these, less the adjustment costs.
"""

from typing import NamedTuple

from model.arrays import Floats, sum_by
from model.planner.accounts import tail_sums
from model.planner.problem import Plan, Problem


class Payoffs(NamedTuple):
    """One value a node. None depends on γ or θ."""

    cattle: Floats  # A
    farm_emissions: Floats  # K
    felling: Floats  # d Pe
    regrowth: Floats  # R
    fee: Floats  # d fee
    first_regrowth: float  # R for land abandoned before the start


def payoffs(problem: Problem) -> Payoffs:
    parent, rate = problem.parent, problem.regrowth_rate
    felling = problem.discount * problem.emission_price
    growing = rate * tail_sums(parent, felling, 1 - rate)
    return Payoffs(
        cattle=tail_sums(parent, problem.discount * problem.cattle_price, 1.0),
        farm_emissions=problem.farm_emissions * tail_sums(parent, felling, 1.0),
        felling=felling,
        regrowth=sum_by(parent + 1, growing, len(parent) + 1)[1:],
        fee=problem.discount * problem.clearing_fee,
        first_regrowth=float(growing[0]),
    )


def idle_value(problem: Problem, payoff: Payoffs) -> float:
    """The objective when nothing is cleared or abandoned."""
    value = problem.farmland @ (problem.productivity * payoff.cattle[0] - payoff.farm_emissions[0])
    if problem.immature is not None:
        value += payoff.first_regrowth * (problem.carbon_density @ problem.immature)
    return float(value)


def exposures(problem: Problem, plan: Plan, payoff: Payoffs | None = None) -> tuple[Floats, Floats]:
    """(a, c) by site, such that the plan's objective is a·θ + c·γ + a constant, in US$."""
    payoff = payoff or payoffs(problem)
    count, node = problem.site_count, plan.node
    cattle = (plan.cleared - plan.abandoned) * payoff.cattle[node]
    carbon = plan.abandoned * payoff.regrowth[node] - plan.cleared * payoff.felling[node]
    immature = 0.0 if problem.immature is None else problem.immature
    return (
        sum_by(plan.site, cattle, count) + problem.farmland * payoff.cattle[0],
        sum_by(plan.site, carbon, count) + immature * payoff.first_regrowth,
    )
