"""The plan on a price tree, for a planner who may doubt the chain's probabilities p.

With β = e^−δ, flows in billions and V = (1 − β) × present value, at each fork

    V(node) = (1 − β) flow − β ξ̂ log Σ p exp(−V(child) / ξ̂)
            = (1 − β) flow + β min_q Σ q (V(child) + ξ̂ log(q / p)),   q ∝ p exp(−V(child) / ξ̂).

This recursion gives what any plan is worth: a lower bound on the optimum. For any q, the solver's
bound on the tree weighted by q, plus q's entropy penalty, is an upper bound. Plan and q answer
each other in turn until the two bounds meet.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from model.arrays import Flags, Floats
from model.constants import BILLION, GAP_TOLERANCE
from model.errors import SolveError
from model.messages import Message
from model.planner import accounts
from model.planner.certificate import relative_gap
from model.planner.problem import Plan, Problem, Solution
from model.prices.tree import PriceTree

# A branch keeps this probability however bad it would be for the adversary, since the solver
# needs every node to count for something. The upper bound holds for any q.
_LEAST_PROBABILITY = 1e-9
_FULL_TRUST = 1e18  # a larger ξ̂ moves no probability, and could overflow
_MOST_ROUNDS = 200
_REMEMBERED_ROUNDS = 4
_NOISE = 0.05 * GAP_TOLERANCE  # a smaller rise of the upper bound may be the solver's own

Solver = Callable[[Problem, Floats | None], Solution]  # from a guess of the congestion prices


@dataclass(frozen=True, eq=False)
class TreePlan:
    tree: PriceTree
    problem: Problem  # weighted by `branching`
    solution: Solution
    branching: Floats  # the worst-case probabilities, forks × 2; the chain's own without doubt
    tilt: Floats  # the log of how far they raise the odds of the low price
    uncertainty_cost: float  # their discounted entropy penalty, US$
    gap: float  # relative, between the two bounds


@dataclass(frozen=True, eq=False)
class Game:
    """`problem.discount` holds the discount factors alone, without probabilities."""

    problem: Problem
    tree: PriceTree
    baseline: Floats  # p, forks × 2
    price_xi: float
    discount_rate: float

    def weighted(self, branching: Floats) -> Problem:
        probability = self.tree.probability(branching)
        return self.problem.replace(discount=self.problem.discount * probability)

    def solve(
        self, solver: Solver, congestion: Floats | None = None, tilt: Floats | None = None
    ) -> TreePlan:
        """`congestion` and `tilt` are guesses: they change only the time taken."""
        level = np.zeros(len(self.baseline))
        if self.price_xi == math.inf or not self._open.any():
            problem = self.weighted(self.baseline)
            solution = solver(problem, congestion)
            return TreePlan(self.tree, problem, solution, self.baseline, level, 0.0, solution.gap)

        tilt = level if tilt is None else tilt
        steps = _Steps()
        for _ in range(_MOST_ROUNDS):
            branching = self._tilted(tilt)
            problem = self.weighted(branching)
            solution = solver(problem, congestion)
            flows = accounts.flows(problem, accounts.totals(problem, solution.plan))
            answer, lower = self._worst_case(flows)
            penalty = self._penalty(problem, branching)
            upper, gross = solution.bound + penalty, float(problem.discount @ np.abs(flows))
            gap = solution.gap + max(relative_gap(solution.objective + penalty, lower, gross), 0.0)
            if gap <= GAP_TOLERANCE:
                return TreePlan(self.tree, problem, solution, branching, tilt, penalty, gap)
            tilt = steps.next(tilt, answer, upper)
            congestion = solution.congestion
        raise SolveError(Message("prices.unsettled", gap=gap, price_xi=self.price_xi))

    def against(self, plan: Plan) -> tuple[Floats, float]:
        """The worst probabilities for a plan that is given, not chosen, and their penalty."""
        if self.price_xi == math.inf or not self._open.any():
            return self.baseline, 0.0
        flows = accounts.flows(self.problem, accounts.totals(self.problem, plan))
        branching = self._tilted(self._worst_case(flows)[0])
        return branching, self._penalty(self.weighted(branching), branching)

    @property
    def _open(self) -> Flags:
        """The forks at which both prices are possible."""
        return self.baseline.min(axis=1) > 0

    @property
    def _price_of_entropy(self) -> float:
        """ξ̂ in US$ of present value."""
        return min(self.price_xi, _FULL_TRUST) * BILLION / -math.expm1(-self.discount_rate)

    def _tilted(self, tilt: Floats) -> Floats:
        """q, with the odds of the low price multiplied by exp(tilt)."""
        weights = self.baseline * np.exp(np.outer(tilt.clip(-50, 50), [0.5, -0.5]))
        weights /= weights.sum(axis=1, keepdims=True)
        weights = np.maximum(weights, np.minimum(self.baseline, _LEAST_PROBABILITY))
        return weights / weights.sum(axis=1, keepdims=True)

    def _worst_case(self, flows: Floats) -> tuple[Floats, float]:
        """The tilt that is worst for a plan with these flows, and the plan's worth under it."""
        tree, kept, caution = self.tree, math.exp(-self.discount_rate), self._price_of_entropy
        worth = accounts.tail_sums(tree.parent, flows, kept)  # right past the last fork
        tilt = np.zeros(len(tree.forks))
        for fork in reversed(range(len(tree.forks))):
            node, children = tree.forks[fork], tree.children[fork]
            ahead = worth[children.max()]
            if children.min() >= 0:
                low, high = worth[children]
                tilt[fork] = (high - low) / caution
                # In this form the result stays exact when ξ̂ is huge.
                other = self.baseline[fork, int(high > low)]
                ahead = min(low, high) - caution * _log_mean(other, abs(tilt[fork]))
            worth[node] = flows[node] + kept * ahead
        return tilt, float(worth[0])

    def _penalty(self, weighted: Problem, branching: Floats) -> float:
        p, q = self.baseline[self._open], branching[self._open]
        # Σ q log(q/p) − q + p, whose terms are each positive and so lose nothing to rounding.
        change = (q - p) / p
        entropy = (q * np.log1p(change) - p * change).sum(axis=1)
        reached = weighted.discount[self.tree.forks[self._open]]
        return float(self._price_of_entropy * math.exp(-self.discount_rate) * reached @ entropy)


def _log_mean(chance: float, drop: float) -> float:
    """log(1 − chance + chance exp(−drop))."""
    return math.log1p(min(chance, 1 - 1e-16) * math.expm1(-drop))


class _Steps:
    """Anderson's extrapolation of tilt → answer, drawn back whenever the upper bound rises."""

    def __init__(self) -> None:
        self._tilts: list[Floats] = []
        self._misses: list[Floats] = []
        self._upper = math.inf
        self._length = 1.0

    def next(self, tilt: Floats, answer: Floats, upper: float) -> Floats:
        if upper > self._upper + _NOISE * abs(self._upper):
            self._length /= 2
            del self._tilts[:-1], self._misses[:-1]
            return self._tilts[0] + self._length * self._misses[0]
        self._upper = upper
        self._tilts = [*self._tilts[-_REMEMBERED_ROUNDS:], tilt]
        self._misses = [*self._misses[-_REMEMBERED_ROUNDS:], answer - tilt]
        moves, changes = np.diff(self._tilts, axis=0).T, np.diff(self._misses, axis=0).T
        mix = np.linalg.lstsq(changes, answer - tilt, rcond=1e-8)[0]
        self._length = min(1.0, 2 * self._length)
        return tilt - moves @ mix + self._length * (answer - tilt - changes @ mix)
