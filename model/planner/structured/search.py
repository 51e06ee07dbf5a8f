"""The rounds of the solver: list the promising switches, solve for those, check the bound."""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import idle_value
from model.planner.problem import Plan, Solution
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches
from model.planner.structured.sketch import sketch

P = dict(
    margin=0.03, warm=0.03, grow=1.5, soft=0.1, check=1e-4, last=1e-8, target=1e-9, far=1e-2, log=0
)
_MAX_ROUNDS = 30
_MAX_ITERATIONS = 100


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
        best = self.close_gap(congestion)
        market = self.market
        return assess(
            market.problem, best.plan, best.bound, market.congestion(best.prices), self.rounds
        )

    def close_gap(self, congestion: Floats | None) -> Outcome:
        """The best outcome found. It is the caller's part to refuse one that is not certified."""
        market = self.market
        borrowed = congestion is not None and congestion.shape == (2, len(market.discount))
        guess = congestion if borrowed else sketch(market, self.land)
        prices = market.admissible(market.prices_from(guess), self.land)
        margin = P["warm" if borrowed else "margin"] * market.price_scale(prices)
        switches, churn = NO_SWITCHES, NO_SWITCHES
        for _ in range(_MAX_ROUNDS):
            self.rounds += 1
            worth, switches = market.survey(self.land, prices, margin, switches)
            churn = market.churn(self.land, churn)
            master = Master(market, self.land, switches, churn)
            size = max(abs(self.idle + market.bound(self.land, prices, worth)), 1.0)
            prices, missing = self._solve_master(master, prices, margin, size)
            if self.best is not None and self.best.gap <= P["target"]:
                break
            if missing <= P["target"] / 2 and self.best.gap <= 1e-7:
                break
            if borrowed and self.rounds == 1 and missing > P["far"]:
                return self.close_gap(None)
            margin = max(margin, P["margin"] * market.price_scale(prices) / 2) * P["grow"]
            switches = master.switches
        assert self.best is not None
        return self.best

    def _solve_master(
        self, master: Master, prices: Floats, margin: float, size: float
    ) -> tuple[Floats, float]:
        """Goes on while the master's own gap is what stands in the way. Returns the prices, and
        the part of the relative gap that is owed to switches the master lacks."""
        market = self.market
        point = self._start(master, prices, P["soft"] * margin)
        goal = P["check"]
        while True:
            stalled = not point.converge(goal * size, _MAX_ITERATIONS)
            prices = market.admissible(master.all_prices(point.prices), self.land)
            worth, _ = market.survey(self.land, prices, -1.0, NO_SWITCHES)
            bound = market.bound(self.land, prices, worth)
            missing = (bound - master.bound(prices)) / size
            incomplete = missing > max(goal, P["target"] / 2)
            if stalled or goal < P["check"] or self.rounds == _MAX_ROUNDS:
                self._record(master, point.flows(), bound, prices)
            if P["log"]:
                print(
                    f"  n {len(master)} rows {len(master.rows)} it {point.iterations} missing {missing:.1e} ipm {point.gap / size:.1e} gap {self.best and self.best.gap} margin {margin:.2g} stalled {stalled}"
                )
            if stalled or incomplete or (self.best is not None and self.best.gap <= P["target"]):
                return prices, missing
            goal = min(P["last"], min(goal, point.gap / size) / 10)

    def _start(self, master: Master, prices: Floats, softness: float) -> InteriorPoint:
        return InteriorPoint(master, prices, softness)

    def _record(self, master: Master, flow: Floats, bound: float, prices: Floats) -> None:
        gap = relative_gap(self.idle + bound, self.idle + master.worth(flow))
        if self.best is None or gap < self.best.gap:
            self.best = Outcome(master.plan(flow), self.idle + bound, gap, prices)
