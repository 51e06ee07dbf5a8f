"""What one hectare earns by switching, with X eliminated.

With tail sums over a node's subtree, A = Σ d Pa, K = κ Σ d Pe, and R the discounted regrowth,

    cleared at n:     θ A[n] − K[n] − γ d[n] Pe[n] − d[n] fee
    abandoned at n:  −θ A[n] + K[n] + γ R[n]

Payments for forest and for avoided clearing add to K and to the fee. Under physical accounting,
a hectare cleared at n with the share q of its carbon yet to grow gets back γ q (d[n] Pe[n] − G[n]),
where G[n] = R[n − 1] is what that carbon would have earned. The objective is the worth
of doing nothing, plus these, less the adjustment costs.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, sum_by
from model.planner.accounts import tail_sums
from model.planner.conditions import conditional_payments, conditions
from model.planner.problem import Plan, Problem


class CarbonPayoffs(NamedTuple):
    """For a tonne of mature forest, one value a node."""

    felling: Floats  # d Pe
    regrowth: Floats  # R
    growing: Floats  # G

    def of_rows(self, plan: Plan) -> Floats:
        node = plan.node
        return (
            plan.abandoned * self.regrowth[node]
            - plan.cleared * self.felling[node]
            + plan.ungrown * (self.felling[node] - self.growing[node])
        )


class Payoffs(NamedTuple):
    """One value a node. None depends on γ or θ."""

    cattle: Floats  # A
    farm_emissions: Floats  # K
    fee: Floats  # d fee
    forest_rent: Floats  # Σ d p over the subtree: what a hectare earns by standing
    forfeit: Floats  # d × the payments lost on a hectare cleared, within the allowance
    credited: CarbonPayoffs
    uncredited: CarbonPayoffs  # for regrowth that the cut-off leaves out

    @property
    def felling(self) -> Floats:
        return self.credited.felling

    @property
    def regrowth(self) -> Floats:
        return self.credited.regrowth


def payoffs(problem: Problem) -> Payoffs:
    parent, discount, withheld = problem.parent, problem.discount, problem.cutoff_transfer
    credited = uncredited = _carbon_payoffs(problem, problem.emission_price)
    if withheld is not None:
        uncredited = _carbon_payoffs(problem, problem.emission_price - withheld)
    rent = 0.0 if problem.forest_payment is None else problem.forest_payment
    return Payoffs(
        cattle=tail_sums(parent, discount * problem.cattle_price, 1.0),
        farm_emissions=problem.farm_emissions * tail_sums(parent, credited.felling, 1.0),
        fee=discount * problem.clearing_fee,
        forest_rent=tail_sums(parent, discount * rent, 1.0),
        forfeit=discount * conditions(problem).forfeit,
        credited=credited,
        uncredited=uncredited,
    )


def _carbon_payoffs(problem: Problem, price: Floats) -> CarbonPayoffs:
    parent, rate = problem.parent, problem.regrowth_rate
    felling = problem.discount * price
    growing = rate * tail_sums(parent, felling, 1 - rate)
    return CarbonPayoffs(felling, sum_by(parent + 1, growing, len(parent) + 1)[1:], growing)


def idle_value(problem: Problem, payoff: Payoffs) -> float:
    """The objective when nothing is cleared or abandoned."""
    value = problem.farmland @ (problem.productivity * payoff.cattle[0] - payoff.farm_emissions[0])
    if problem.immature is not None:
        value += payoff.credited.growing[0] * (problem.carbon_density @ problem.immature)
    if problem.forest_payment is not None or problem.avoided_payment is not None:
        still = np.zeros(problem.node_count)
        paid = conditional_payments(problem, still, still + problem.farmland.sum())
        value += problem.discount @ np.add(*paid)
    return float(value)


def exposures(problem: Problem, plan: Plan, payoff: Payoffs | None = None) -> tuple[Floats, Floats]:
    """(a, c) by site, such that the plan's objective is a·θ + c·γ + a constant, in US$."""
    payoff = payoff or payoffs(problem)
    count = problem.site_count
    cattle = (plan.cleared - plan.abandoned) * payoff.cattle[plan.node]
    carbon = payoff.credited.of_rows(plan)
    if plan.uncredited.any():
        carbon = np.where(plan.uncredited, payoff.uncredited.of_rows(plan), carbon)
    immature = 0.0 if problem.immature is None else problem.immature
    return (
        sum_by(plan.site, cattle, count) + problem.farmland * payoff.cattle[0],
        sum_by(plan.site, carbon, count) + immature * payoff.credited.growing[0],
    )
