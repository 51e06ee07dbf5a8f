"""Plan and worst case together: max over plans, min over shifts m, of f(plan, m) + ξ penalty(m).

Alternating between the two oscillates, because the worst case tends to make sites tie. Instead m
joins the unknowns of the planner's interior-point method, and one Newton step moves both. Then

    planner's bound at m + ξ penalty(m)   ≥   saddle value   ≥   min over m' for the plan

and the distance between the two ends is the *saddle gap*.
"""

import numpy as np
from scipy.linalg import block_diag

from model.ambiguity.adversary import worst_shift
from model.ambiguity.joint import JointPoint, Pair
from model.ambiguity.tilt import Tilt
from model.arrays import Floats
from model.constants import BILLION, GAP_TOLERANCE
from model.errors import SolveError
from model.messages import Message
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import exposures, idle_value
from model.planner.problem import Plan, Problem, Solution
from model.planner.run import WorstCase
from model.planner.structured.accounting import market_for, master_for
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.master import Master
from model.planner.structured.pricing import NO_SWITCHES
from model.planner.structured.search import Outcome, Search
from model.planner.structured.sketch import sketch
from model.planner.threads import single_threaded_blas

_ALTERNATIONS = 12
_NEAR_ENOUGH = 0.04
_STEPS_AN_ALTERNATION = 2
_FIRST_PULL = 0.75


def solve_saddle(
    problem: Problem,
    gamma: Tilt,
    theta: Tilt,
    xi: float,
    start: tuple[Solution, WorstCase] | None = None,
) -> tuple[Solution, WorstCase]:
    """`start` is the answer to a nearby problem."""
    with single_threaded_blas():
        search = _SaddleSearch(problem, (theta, gamma), xi)
        if start is None:
            search.feel_the_way()
        else:
            saved = start[1].details
            search.shift_to(
                (theta.shift_of(saved["theta_shift"]), gamma.shift_of(saved["gamma_shift"]))
            )
        best = search.close_gap(None if start is None else start[0].congestion)
    if not best.gap <= GAP_TOLERANCE:
        raise SolveError(Message("solver.no_saddle", gap=best.gap, most=GAP_TOLERANCE))
    theta_shift, gamma_shift = search.best_shifts
    worst = fast_worst_case(gamma, theta, gamma_shift, theta_shift, max(best.gap, 0.0))
    congestion = search.market.congestion(best.prices)
    solution = assess(worst.applied_to(problem), best.plan, best.bound, congestion, search.rounds)
    return solution, worst


def fast_worst_case(
    gamma: Tilt, theta: Tilt, gamma_shift: Floats, theta_shift: Floats, saddle_gap: float
) -> WorstCase:
    return WorstCase(
        engine="fast",
        carbon_density=gamma.means(gamma_shift),
        productivity=theta.means(theta_shift),
        relative_entropy=gamma.penalty(gamma_shift) + theta.penalty(theta_shift),
        saddle_gap=saddle_gap,
        details={
            "gamma_shift": gamma.basis @ gamma_shift,
            "theta_shift": theta.basis @ theta_shift,
        },
    )


class _SaddleSearch(Search):
    """A search whose land follows the current shifts."""

    def __init__(self, problem: Problem, tilts: tuple[Tilt, Tilt], xi: float) -> None:
        market = market_for(problem)
        super().__init__(market, market.land())
        self.tilts = tilts
        self.precision = block_diag(*(tilt.precision for tilt in tilts))
        self.dollars_a_nat = xi * BILLION
        nothing = Plan.from_dense(np.zeros((0, 0)), np.zeros((0, 0)))
        self.idle_exposures = exposures(problem, nothing, market.payoffs)
        self.shift_to((np.zeros(tilts[0].size), np.zeros(tilts[1].size)))
        self.best_shifts = self.shifts

    def shift_to(self, shifts: Pair) -> None:
        self.shifts = shifts
        theta, gamma = (tilt.means(shift) for tilt, shift in zip(self.tilts, shifts, strict=True))
        self.land = self.land._replace(productivity=theta, carbon_density=gamma)
        shifted = self.market.problem.replace(productivity=theta, carbon_density=gamma)
        self.idle = idle_value(shifted, self.market.payoffs)

    def answer(self, plan: Plan, steps: int | None = None) -> tuple[Pair, float]:
        """The worst shifts for `plan`, and how much more they cost it than the current ones."""
        shifts, further = [], 0.0
        exposed = exposures(self.market.problem, plan, self.market.payoffs)
        for tilt, shift, exposure in zip(self.tilts, self.shifts, exposed, strict=True):
            weights = exposure / self.dollars_a_nat
            worst, least = worst_shift(tilt, weights, shift, steps)
            shifts.append(worst)
            further += tilt.cost(shift, weights) - least
        return (shifts[0], shifts[1]), further * self.dollars_a_nat

    def feel_the_way(self) -> None:
        """Alternations with sketched plans, damped by Aitken's rule, bring the shifts near."""
        market, pull, last = self.market, _FIRST_PULL, None
        for _ in range(_ALTERNATIONS):
            prices = market.admissible(market.prices_from(sketch(market, self.land)), self.land)
            _, switches = market.survey(self.land, prices, 1e-9, NO_SWITCHES)
            master = master_for(market, self.land, switches, NO_SWITCHES)
            plan = master.plan(master.within_quota(master.best_flows(prices)))
            # A plan that is not yet cautious may clear so much that it has no worst case.
            worst, _ = self.answer(plan, _STEPS_AN_ALTERNATION)
            moves = [new - old for old, new in zip(self.shifts, worst, strict=True)]
            move = np.concatenate(moves)
            if last is not None and (turn := last - move).any():
                measured = self.precision @ turn
                pull = float(np.clip(pull * (last @ measured) / (turn @ measured), 0.1, 1))
            self.shift_to((self.shifts[0] + pull * moves[0], self.shifts[1] + pull * moves[1]))
            if pull * self.largest_log_change(moves) < _NEAR_ENOUGH:
                break
            last = move

    def largest_log_change(self, steps: list[Floats]) -> float:
        """Of any site's θ or γ, if the shifts moved by `steps`."""
        return max(map(Tilt.largest_log_change, self.tilts, steps))

    def _churn_rivals(self) -> int:
        """The worst case thins whichever forest is churned, until many sites tie."""
        return 64 * self.rounds

    def _start(self, master: Master, prices: Floats, softness: float) -> InteriorPoint:
        return JointPoint(self, master, prices, softness)

    def _record(self, master: Master, flow: Floats, bound: float, prices: Floats) -> None:
        plan, value = master.plan(flow), self.idle + master.worth(flow)
        worst, further = self.answer(plan)
        gap = relative_gap(bound + further, value)
        if not self._within(gap):
            self.best = Outcome(plan, bound, gap, prices)
            self.best_shifts = self.shifts
        if not len(master):  # no Newton step has moved the shifts
            self.shift_to(worst)
