"""The structured solver."""

import numpy as np

from model.arrays import Floats
from model.planner.certificate import assess, relative_gap
from model.planner.payoffs import idle_value
from model.planner.problem import Plan, Problem, Solution
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pricing import NO_SWITCHES, Switches
from model.planner.structured.sketch import sketch

P = dict(margin=5e-3, grow=1.5, soft=0.3, check=1e-5, target=1e-9, log=0)


def solve_problem(
    problem: Problem, start: Solution | None = None, *, congestion: Floats | None = None
) -> Solution:
    market = Market(problem)
    land = market.land()
    idle = idle_value(problem, market.payoffs)
    guess = sketch(market, land)
    prices = market.admissible(market.prices_from(guess), land)
    scale = max(market.congestion(prices).max(), 1e-3)
    margin = P["margin"] * scale
    worth, switches = market.survey(land, prices, margin, NO_SWITCHES)
    bound = market.bound(land, prices, worth)
    nodes = np.flatnonzero(market.best_churn(land) > 0)
    churn = Switches(np.full(len(nodes), np.argmax(land.carbon_density * land.clearable)), nodes)
    for rounds in range(1, 40):
        master = Master(market, land, switches, churn)
        if not len(master):
            return assess(
                problem, master.plan(np.empty(0)), idle + bound, market.congestion(prices), rounds
            )
        point = InteriorPoint(master, prices, P["soft"] * margin)
        size = max(abs(idle + bound), 1.0)
        goal = P["check"]
        margin *= P["grow"]
        while True:
            while point.gap > goal * size and point.iterations < 80:
                point.advance()
                if P["log"] > 1:
                    print(f"      {point.length:.2f} {point.gap / size:.1e} {point.barrier:.1e}")
            prices = market.admissible(master.all_prices(point.prices), land)
            worth, switches = market.survey(land, prices, margin, master.switches)
            bound = market.bound(land, prices, worth)
            missing = (bound - master.bound(prices)) / size
            flow = point.flows(scale * 1e-2)
            gap = relative_gap(idle + bound, idle + master.worth(flow))
            if P["log"]:
                print(
                    f"  n {len(master)} rows {len(master.rows)} it {point.iterations} missing {missing:.1e} gap {gap:.1e} ipm {point.gap / size:.1e} used {(flow > 0).sum()}"
                )
            if (
                gap <= P["target"]
                or missing > max(0.1 * goal, P["target"] / 2)
                or point.iterations >= 80
            ):
                break
            goal = min(P["target"], goal / 10)
        if gap <= P["target"]:
            break
    return assess(problem, master.plan(flow), idle + bound, market.congestion(prices), rounds)
