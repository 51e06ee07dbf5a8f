"""Plan and worst case together: max over plans, min over shifts m, of f(plan, m) + ξ penalty(m).

Alternating between the two oscillates, because the worst case tends to make sites tie. Instead m
joins the unknowns of the planner's interior-point method, and one Newton step moves both. Then

    planner's bound at m + ξ penalty(m)   ≥   saddle value   ≥   min over m' for the plan

and the distance between the two ends is the *saddle gap*.
"""

import numpy as np
from scipy import sparse

from model.ambiguity.adversary import LONGEST_LOG_STEP, factor_definite, solve_definite, worst_shift
from model.ambiguity.tilt import Tilt
from model.arrays import Floats, sum_by
from model.constants import BILLION, GAP_TOLERANCE
from model.errors import SolveError
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import exposures, idle_value
from model.planner.problem import Plan, Problem, Solution
from model.planner.run import WorstCase
from model.planner.structured import chains
from model.planner.structured.chains import NONE
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pricing import NO_SWITCHES
from model.planner.structured.search import Outcome, Search
from model.planner.structured.sketch import sketch
from model.planner.threads import single_threaded_blas

Pair = tuple[Floats, Floats]  # for θ, then γ
_ALTERNATIONS = 12
_NEAR_ENOUGH = 0.02
_STEPS_AN_ALTERNATION = 4
_FIRST_PULL = 0.6


def solve_saddle(
    problem: Problem,
    gamma: Tilt,
    theta: Tilt,
    xi: float,
    shifts: Pair | None = None,
    solution: Solution | None = None,
) -> tuple[Solution, WorstCase]:
    """`shifts` (of γ, then θ) and `solution` are those of a nearby problem, to start from."""
    with single_threaded_blas():
        search = _SaddleSearch(problem, (theta, gamma), xi)
        if shifts is None:
            search.feel_the_way()
        else:
            search.shift_to((shifts[1], shifts[0]))
        best = search.close_gap(None if solution is None else solution.congestion)
    if not best.gap <= GAP_TOLERANCE:
        raise SolveError(
            f"the worst case did not converge: the saddle gap is {best.gap:.2e}, "
            f"and at most {GAP_TOLERANCE:g} is accepted"
        )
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
        relative_entropy=gamma.penalty(gamma_shift)[0] + theta.penalty(theta_shift)[0],
        saddle_gap=saddle_gap,
        details={"gamma_shift": gamma_shift, "theta_shift": theta_shift},
    )


class _SaddleSearch(Search):
    """A search whose land follows the current shifts."""

    def __init__(self, problem: Problem, tilts: tuple[Tilt, Tilt], xi: float) -> None:
        market = Market(problem)
        super().__init__(market, market.land())
        self.tilts = tilts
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
            further += float(weights @ tilt.means(shift)) + tilt.penalty(shift)[0] - least
        return (shifts[0], shifts[1]), further * self.dollars_a_nat

    def feel_the_way(self) -> None:
        """Alternations with sketched plans, damped by Aitken's rule, bring the shifts near."""
        market, pull, last = self.market, _FIRST_PULL, None
        for _ in range(_ALTERNATIONS):
            prices = market.admissible(market.prices_from(sketch(market, self.land)), self.land)
            _, switches = market.survey(self.land, prices, 1e-9, NO_SWITCHES)
            master = Master(market, self.land, switches, NO_SWITCHES)
            plan = master.plan(master.within_quota(master.best_flows(prices)[0]))
            # A plan that is not yet cautious may clear so much that it has no worst case.
            worst, _ = self.answer(plan, _STEPS_AN_ALTERNATION)
            moves = [new - old for old, new in zip(self.shifts, worst, strict=True)]
            move = np.concatenate(moves)
            if last is not None and (turn := last - move).any():
                pull = float(np.clip(pull * (last @ turn) / (turn @ turn), 0.1, 1))
            self.shift_to((self.shifts[0] + pull * moves[0], self.shifts[1] + pull * moves[1]))
            if pull * self.largest_log_change(moves) < _NEAR_ENOUGH:
                break
            last = move

    def largest_log_change(self, steps: list[Floats]) -> float:
        """Of any site's θ or γ, if the shifts moved by `steps`."""
        return max(
            np.abs(tilt.loadings @ step).max() for tilt, step in zip(self.tilts, steps, strict=True)
        )

    def _churn_rivals(self) -> int:
        """The worst case thins whichever forest is churned, until many sites tie."""
        return 64 * self.rounds

    def _start(self, master: Master, prices: Floats, softness: float) -> InteriorPoint:
        return _SaddlePoint(self, master, prices, softness)

    def _record(self, master: Master, flow: Floats, bound: float, prices: Floats) -> None:
        plan, value = master.plan(flow), self.idle + master.worth(flow)
        worst, further = self.answer(plan)
        gap = relative_gap(bound + further, value)
        if not self._within(gap):
            self.best = Outcome(plan, bound, gap, prices)
            self.best_shifts = self.shifts
        if not len(master):  # no Newton step has moved the shifts
            self.shift_to(worst)


class _SaddlePoint(InteriorPoint):
    """The shifts are eliminated last: their Hessian gains the planner's reaction to them."""

    def __init__(
        self, search: _SaddleSearch, master: Master, prices: Floats, softness: float
    ) -> None:
        super().__init__(master, prices, softness)
        self.search = search
        self.rates = (master.per_productivity, master.per_density)
        # Sums the candidates' hectares by row and site.
        touched = master.rows_of_slot[master.slot]
        self._candidate, place = np.nonzero(touched != NONE)
        self._entries = (touched[self._candidate, place], master.site[self._candidate])

    def _exposures(self, flow: Floats) -> list[Floats]:
        master, sites = self.master, len(self.search.land.area)
        return [sum_by(master.site, rate * master.area * flow, sites) for rate in self.rates]

    def factorise(self) -> None:
        super().factorise()
        search, master, unit = self.search, self.master, self.search.dollars_a_nat
        self.jacobians, gradients, own = [], [], []
        exposed = np.add(self._exposures(self.primal[0]), search.idle_exposures) / unit
        for tilt, shift, weights in zip(search.tilts, search.shifts, exposed, strict=True):
            _, gradient, hessian = tilt.penalty(shift)
            self.jacobians.append(tilt.jacobian(shift))
            gradients.append(gradient + weights @ self.jacobians[-1])
            own.append(hessian + tilt.curvature(shift, weights))
        self.gradient = np.concatenate(gradients)

        # How the flows answer a unit rise in every site's θ, and in every γ, at fixed prices.
        answers = [self._respond(rate)[0] for rate in self.rates]
        (theta_theta, theta_gamma), (_, gamma_gamma) = (self._exposures(each) for each in answers)
        by_theta, by_gamma = self.jacobians
        across = by_theta.T @ (theta_gamma[:, None] * by_gamma)
        hessian = np.block(
            [
                [by_theta.T @ (theta_theta[:, None] * by_theta) + unit * own[0], across],
                [across.T, by_gamma.T @ (gamma_gamma[:, None] * by_gamma) + unit * own[1]],
            ]
        )
        shape = (len(master.rows), len(search.land.area))
        totals = np.hstack(
            [
                sparse.coo_array(((each * master.area)[self._candidate], self._entries), shape)
                @ jacobian
                for each, jacobian in zip(answers, self.jacobians, strict=True)
            ]
        )
        self.price_response = self.system.solve(totals)
        self.hessian = factor_definite((hessian - totals.T @ self.price_response) / unit)

    def _respond(self, payment: Floats) -> Floats:
        master = self.master
        return chains.respond(
            master.before, master.sign, self.factor, payment, np.zeros(len(master))
        )

    def direction(self, aim: Floats) -> Pair:
        change, price_change = super().direction(aim)
        master, unit = self.master, self.search.dollars_a_nat
        moved = zip(self._exposures(change[0]), self.jacobians, strict=True)
        gradient = (
            self.gradient + np.concatenate([each @ jacobian for each, jacobian in moved]) / unit
        )
        step = -solve_definite(self.hessian, gradient)
        self.shift_steps = np.split(step, [self.search.tilts[0].size])
        further = self.price_response @ step
        payment = -master.charges(further)
        for rate, jacobian, part in zip(self.rates, self.jacobians, self.shift_steps, strict=True):
            payment += rate * (jacobian @ part)[master.site]
        return change + self._respond(payment), price_change + further

    def longest_step(self) -> float:
        largest = self.search.largest_log_change(self.shift_steps)
        return LONGEST_LOG_STEP / max(largest, LONGEST_LOG_STEP)

    def move(self, length: float, price_change: Floats) -> None:
        super().move(length, price_change)
        (theta, gamma), (theta_step, gamma_step) = self.search.shifts, self.shift_steps
        self.search.shift_to((theta + length * theta_step, gamma + length * gamma_step))
        self.master.reprice(self.search.land)
