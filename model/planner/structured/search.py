"""The rounds of the solver: list the promising switches, solve for those, check the bound.

A round that leaves a gap keeps its switches and widens the margin, so the master grows towards
the whole problem. One round is the rule.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.constants import GAP_TOLERANCE
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import idle_value
from model.planner.problem import Plan, Solution
from model.planner.structured.accounting import master_for
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pooling import pooled_by_kind
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches
from model.planner.structured.sketch import FINE, sketch

# Well inside the certificate's tolerance, so that trajectories are accurate as well as the value.
_TARGET_GAP = 1e-8
_ROUNDING_GAP = 1e-13
_FIRST_CHECK_GAP = 5e-4  # where a master is first checked for switches that it lacks
_BAD_GUESS_GAP = 1e-2  # prices from another problem that miss this much are dropped

_MARGIN = 0.03  # the regret that makes a switch a candidate, as a share of the congestion
# Where that gives a large master, a finer sketch pays for itself by allowing a narrower margin.
_LARGE_MASTER = 12_000
_FINE_MARGIN = 0.01
_MANY_SITES = 5000  # beyond these, the problem on pooled land is solved first
_MAX_ZOOMS, _SETTLED = 8, 0.03
_MARGIN_GROWTH = 1.5
_DAMPED_ROUNDS = 3
_SOFTNESS = 0.15  # of the interior point's start, as a share of the margin
_MAX_ROUNDS = 30
_MAX_ITERATIONS = 600  # under a quota, with prices that span many powers of ten, it creeps for 200


@dataclass(frozen=True)
class Guess:
    """Admissible prices, their bound in US$, and the switches with a regret under `margin`."""

    prices: Floats
    bound: float
    margin: float
    switches: Switches


@dataclass(frozen=True)
class Outcome:
    """A feasible plan and an upper bound, in US$."""

    plan: Plan
    bound: float
    gap: float
    prices: Floats


class Search:
    def __init__(self, market: Market, land: Land) -> None:
        self.market, self.land = market, land
        self.idle = idle_value(market.problem, market.payoffs)
        self.best: Outcome | None = None
        self.rounds = 0

    def run(self, congestion: Floats | None) -> Solution:
        best, market = self.close_gap(congestion), self.market
        congestion = market.congestion(best.prices)
        return assess(market.problem, best.plan, best.bound, congestion, self.rounds)

    def close_gap(self, congestion: Floats | None) -> Outcome:
        """The best outcome found. It is the caller's part to refuse one that is not certified."""
        market = self.market
        if congestion is not None and congestion.shape != (2, len(market.discount)):
            congestion = None
        guess, churn = self._first_guess(congestion), NO_SWITCHES
        if guess.bound <= self.idle:  # nothing pays, though everything may tie
            guess = dataclasses.replace(guess, switches=NO_SWITCHES)
        while self.rounds < _MAX_ROUNDS:
            self.rounds += 1
            churn = market.churn(self.land, self._churn_rivals(), churn)
            land, kept = self.land, guess.switches
            master = master_for(market, land, kept, churn)
            prices, missing = self._solve_master(master, guess)
            # With nothing missing, it is rounding that stops the master from doing better.
            if self._within(_TARGET_GAP if missing > _TARGET_GAP / 2 else GAP_TOLERANCE / 2):
                break
            far_off = missing > _BAD_GUESS_GAP
            if far_off and congestion is not None and self.rounds == 1:
                return self.close_gap(None)
            is_rough = far_off and self.rounds <= _DAMPED_ROUNDS
            if is_rough:
                # A year short of candidates has a price near zero, which would draw in every site.
                prices = np.maximum(prices, (1 - _MARGIN * self.rounds**2) * guess.prices)
                prices = market.admissible(prices, self.land)
            margin = max(guess.margin, _MARGIN * market.price_scale(prices, self.land) / 3)
            guess = self._widened(prices, margin * _MARGIN_GROWTH ** (1 + far_off), kept)
            if is_rough and self.land is not land:  # a worst case has moved it since the sketch
                afresh = self._guess_from(sketch(market, self.land), _MARGIN, kept)
                guess = min(guess, afresh, key=lambda each: each.bound)
        assert self.best is not None
        return self.best

    def _first_guess(self, congestion: Floats | None) -> Guess:
        market, land, guess_from = self.market, self.land, self._guess_from
        if len(land.area) > _MANY_SITES and (kinds := pooled_by_kind(land)) is not None:
            prices = Search(market, kinds).close_gap(congestion).prices
            return guess_from(market.congestion(prices), _FINE_MARGIN)
        guess = guess_from(sketch(market, land) if congestion is None else congestion, _MARGIN)
        # A quota lets only the best land be cleared, which the rough sketch lumps together.
        capped = guess.prices[market.cost_rows :].any()
        if not capped and len(guess.switches.site) < _LARGE_MASTER * (1 + market.tree.run[-1] / 8):
            return guess
        finer = guess
        for _ in range(_MAX_ZOOMS):  # each sketch pools only the land that the last one moved
            earlier = market.congestion(finer.prices)
            sketched = sketch(market, land, FINE, earlier)
            finer = guess_from(sketched, _FINE_MARGIN)
            if np.abs(sketched - earlier).sum() <= _SETTLED * earlier.sum() or not capped:
                break
        if congestion is not None and guess.bound < finer.bound:
            return guess_from(congestion, _FINE_MARGIN)
        return finer

    def _guess_from(self, congestion: Floats, margin: float, kept: Switches = NO_SWITCHES) -> Guess:
        """`margin` is a share of the congestion."""
        market = self.market
        prices = market.admissible(market.prices_from(congestion), self.land)
        return self._survey(prices, margin * market.price_scale(prices, self.land), kept)

    def _widened(self, prices: Floats, margin: float, kept: Switches) -> Guess:
        """Narrows the margin again if it would take in most of the problem at once."""
        for _ in range(4):
            guess = self._survey(prices, margin, kept)
            if len(guess.switches.site) <= 2 * max(len(kept.site), _LARGE_MASTER):
                break
            margin /= 3
        return guess

    def _survey(self, prices: Floats, margin: float, kept: Switches) -> Guess:
        worth, switches = self.market.survey(self.land, prices, margin, kept)
        return Guess(
            prices, self.idle + self.market.bound(self.land, prices, worth), margin, switches
        )

    def _solve_master(self, master: Master, guess: Guess) -> tuple[Floats, float]:
        """Goes on while the master's own gap is what stands in the way. Returns the prices, and
        the part of the relative gap that is owed to switches the master lacks."""
        point = self._start(master, guess.prices, _SOFTNESS * guess.margin)
        goal, size = _FIRST_CHECK_GAP, max(abs(guess.bound), 1.0)
        while True:
            stuck = not point.converge(goal * size, _MAX_ITERATIONS) or goal < _ROUNDING_GAP
            prices = self.market.admissible(master.all_prices(point.prices), self.land)
            bound = self._survey(prices, -1.0, NO_SWITCHES).bound
            size = max(abs(bound), 1.0)
            missing = (bound - self.idle - master.bound(prices)) / size
            if stuck or goal < _FIRST_CHECK_GAP or self.rounds == _MAX_ROUNDS:
                self._record(master, point.flows(), bound, prices)
            if stuck or missing > max(goal / 100, _TARGET_GAP / 2) or self._within(_TARGET_GAP):
                return prices, missing
            goal = min(3 * _TARGET_GAP, goal / 10, point.gap / size / 10)

    def _within(self, gap: float) -> bool:
        return self.best is not None and self.best.gap <= gap

    def _churn_rivals(self) -> int:
        """Churn pays best in the densest forest, so one site is enough."""
        return 1

    def _start(self, master: Master, prices: Floats, softness: float) -> InteriorPoint:
        return InteriorPoint(master, prices, softness)

    def _record(self, master: Master, flow: Floats, bound: float, prices: Floats) -> None:
        gap = relative_gap(bound, self.idle + master.worth(flow))
        if not self._within(gap):
            self.best = Outcome(master.plan(flow), bound, gap, prices)
