"""The value of staying in a deal, and of walking away from it, in each of its first years.

The deal is solved over T + 101 years. V[t] is its plan's value over the T years from t on, in the
dollars of year t, with every payment from abroad. W[t] is the optimum of business as usual over
the same years, on the paper's equations, from the Z[t] and X[t] that the deal has really reached.
At finite ξ each is valued as the gain is: at its own worst case at untaxed prices, as seen from
year t, uncertainty cost included.
"""

import math
from dataclasses import dataclass

import numpy as np

from model.ambiguity.adversary import worst_shift
from model.ambiguity.baseline import baseline
from model.ambiguity.fast import solve_robust
from model.arrays import Floats
from model.constants import BILLION
from model.errors import Progress
from model.planner import accounts, general
from model.planner.problem import Plan, Problem, Solution, years_in_line
from model.planner.run import WorstCase
from model.planner.setup import build_problem
from model.planner.structured import solve_problem
from model.scenario import Scenario
from model.sites.table import Sites

YEARS_CHECKED = 101  # 0 to 100

_Solved = tuple[Solution, WorstCase | None]


def yearly_values(
    scenario: Scenario, sites: Sites, time_limit: float, progress: Progress | None
) -> dict[str, Floats]:
    """`staying` and `walking_away` (US$ billion), the deal's captures (Gt), and each `gap`."""
    horizon, planner = scenario.horizon, _Planner(scenario, sites, time_limit)
    years = horizon + YEARS_CHECKED
    deal = build_problem(scenario, sites, years)
    usual = build_problem(scenario.business_as_usual().replace(accounting="paper"), sites, years)
    agreed, worst = planner.solve(deal)
    # Taxes and fees only change hands, so they steer the plan but do not count against it.
    kept = _Kept(deal.replace(cattle_price=usual.cattle_price, clearing_fee=0.0), agreed.plan)

    staying, walking_away, gap = np.empty((3, YEARS_CHECKED))
    line, discount, previous = years_in_line(horizon), deal.discount[:horizon], None
    for year in range(YEARS_CHECKED):
        window = slice(year, year + horizon)
        staying[year] = discount @ kept.flows[window] / BILLION
        if worst:
            staying[year] += planner.doubt(*kept.exposures(window, discount))

        alone = usual.at_nodes(window, parent=line, discount=discount, **kept.state(year))
        previous = best, doubt = planner.solve(alone, previous)
        walking_away[year] = best.objective / BILLION
        if doubt:
            walking_away[year] += scenario.xi * doubt.relative_entropy
        gap[year] = max(best.gap, agreed.gap)
        if progress:
            progress(year + 1, YEARS_CHECKED)
    totals = accounts.totals(worst.applied_to(deal) if worst else deal, agreed.plan)
    return {
        "staying": staying,
        "walking_away": walking_away,
        "net_capture_gt": totals.net_capture[:YEARS_CHECKED] / BILLION,
        "credited_capture_gt": totals.credited_capture[:YEARS_CHECKED] / BILLION,
        "gap": gap,
    }


class _Kept:
    """The deal's plan, year by year, at the baseline γ and θ."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem = problem
        self.flows = accounts.flows(problem, accounts.totals(problem, plan))
        # With γ = 1, carbon is counted in hectares of mature forest, whatever γ turns out to be.
        in_hectares = problem.replace(carbon_density=np.ones(problem.site_count))
        self._farmland, self._grown = accounts.states(in_hectares, plan)
        self._carbon_flows = problem.emission_price[:, None] * np.diff(self._grown, axis=0)
        if problem.cutoff_transfer is not None:
            unpaid = np.diff(accounts.uncredited_carbon(in_hectares, plan), axis=0)
            self._carbon_flows -= problem.cutoff_transfer[:, None] * unpaid

    def state(self, year: int) -> dict[str, Floats]:
        """The farmland, and the land whose forest has yet to grow."""
        farmland = np.minimum(self._farmland[year], self._problem.usable_land)  # rounding only
        immature = self._problem.land - self._farmland[year] - self._grown[year]
        return {"farmland": farmland, "immature": np.maximum(immature, 0)}

    def exposures(self, window: slice, discount: Floats) -> tuple[Floats, Floats]:
        """By site, the US$ that a unit more of θ, and of γ, adds to the value of these years."""
        cattle = (discount * self._problem.cattle_price[window]) @ self._farmland[1:][window]
        return cattle, discount @ self._carbon_flows[window]


@dataclass(frozen=True)
class _Planner:
    """Solves and values problems with the scenario's solver and its doubt."""

    scenario: Scenario
    sites: Sites
    time_limit: float

    def solve(self, problem: Problem, start: _Solved | None = None) -> _Solved:
        worst, solver = None, self.scenario.solver
        if self.scenario.xi == math.inf:
            solution = solve_problem(problem, start and start[0])
        else:
            near = (start[0], start[1]) if start and start[1] else None
            solution, worst = solve_robust(problem, self.sites, self.scenario.xi, start=near)
            problem = worst.applied_to(problem)
        if solver != "fast":
            solution = general.solve_certified(problem, solver, self.time_limit, solution)
        return solution, worst

    def doubt(self, cattle: Floats, carbon: Floats) -> float:
        """US$ billion by which the worst case, its cost included, moves a value so exposed."""
        xi, spread, moved = self.scenario.xi, baseline(self.sites), 0.0
        for tilt, exposure in ((spread.theta, cattle), (spread.gamma, carbon)):
            weights = exposure / (xi * BILLION)
            moved += worst_shift(tilt, weights, np.zeros(tilt.size))[1] - float(weights @ tilt.mean)
        return float(xi * moved)
