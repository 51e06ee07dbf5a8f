"""The value of staying in a deal, and of walking away from it, in each of its first years.

The deal is solved over T + 101 years. V[t] is its plan's value over the T years from t on, in the
dollars of year t. W[t] is the optimum of business as usual over the same years, from the deal's
(Z[t], X[t]). At finite ξ each is valued at its own worst case as seen from year t, uncertainty
cost included, because that is what the planner chooses by.
"""

import math
from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.constants import BILLION
from model.errors import Progress
from model.planner import accounts
from model.planner.problem import Plan, Problem, Solution, years_in_line
from model.planner.run import WorstCase
from model.planner.setup import build_problem
from model.planner.structured import solve_problem
from model.scenario import Scenario
from model.sites.table import Sites

YEARS_CHECKED = 101  # 0 to 100


def yearly_values(
    scenario: Scenario, sites: Sites, time_limit: float, progress: Progress | None
) -> dict[str, Floats]:
    """`staying` and `walking_away` (US$ billion), the deal's `net_capture_gt`, and each `gap`."""
    horizon, planner = scenario.horizon, _Planner(scenario, sites, time_limit)
    deal = build_problem(scenario, sites, horizon + YEARS_CHECKED)
    usual = build_problem(scenario.business_as_usual(), sites, horizon + YEARS_CHECKED)
    # Taxes and fees only change hands, so they steer the plan but do not count against it.
    untaxed = deal.replace(cattle_price=usual.cattle_price, clearing_fee=0.0)
    agreed, worst = planner.solve(deal)
    plan = agreed.plan
    net_capture = accounts.totals(worst.applied_to(deal) if worst else deal, plan).net_capture

    staying, walking_away, gap = np.empty((3, YEARS_CHECKED))
    farmland, immature, previous = deal.farmland, np.zeros(deal.site_count), None
    for year in range(YEARS_CHECKED):
        state = {"farmland": farmland, "immature": immature}
        remaining = _plan_from(plan, year, horizon)
        doubt = planner.worst_case(_from(deal, year, horizon).replace(**state), remaining)
        kept = _from(untaxed, year, horizon).replace(**state)
        staying[year] = planner.value(kept, remaining, doubt)

        alone = _from(usual, year, horizon).replace(**state)
        previous = best, doubt = planner.solve(alone, previous)
        walking_away[year] = planner.value(alone, best.plan, doubt)
        gap[year] = max(best.gap, agreed.gap)

        farmland, immature = _next_state(kept, remaining, immature)
        if progress:
            progress(year + 1, YEARS_CHECKED)
    return {
        "staying": staying,
        "walking_away": walking_away,
        "net_capture_gt": net_capture[:YEARS_CHECKED] / BILLION,
        "gap": gap,
    }


_Solved = tuple[Solution, WorstCase | None]


@dataclass(frozen=True)
class _Planner:
    """Solves and values problems with the scenario's solver and its doubt."""

    scenario: Scenario
    sites: Sites
    time_limit: float

    def solve(self, problem: Problem, start: _Solved | None = None) -> _Solved:
        worst = None
        if self.scenario.xi == math.inf:
            solution = solve_problem(problem, start and start[0])
        else:
            from model.ambiguity.fast import solve_robust

            near = (start[0], start[1]) if start and start[1] else None
            solution, worst = solve_robust(problem, self.sites, self.scenario.xi, start=near)
            problem = worst.applied_to(problem)
        if self.scenario.solver != "fast":
            from model.planner.general import solve_certified

            solution = solve_certified(problem, self.scenario.solver, self.time_limit, solution)
        return solution, worst

    def worst_case(self, problem: Problem, plan: Plan) -> WorstCase | None:
        if self.scenario.xi == math.inf:
            return None
        from model.ambiguity.fast import worst_case_for

        return worst_case_for(problem, plan, self.sites, self.scenario.xi)

    def value(self, problem: Problem, plan: Plan, worst: WorstCase | None) -> float:
        problem = worst.applied_to(problem) if worst else problem
        value = problem.discount @ accounts.flows(problem, accounts.totals(problem, plan)) / BILLION
        return float(value) + (self.scenario.xi * worst.relative_entropy if worst else 0.0)


def _from(problem: Problem, year: int, horizon: int) -> Problem:
    """The prices of `horizon` years from `year` on, discounted to that year."""
    window = slice(year, year + horizon)
    return problem.replace(
        parent=years_in_line(horizon),
        discount=problem.discount[:horizon],
        emission_price=problem.emission_price[window],
        cattle_price=problem.cattle_price[window],
    )


def _plan_from(plan: Plan, year: int, horizon: int) -> Plan:
    kept = (plan.node >= year) & (plan.node < year + horizon)
    return Plan(plan.site[kept], plan.node[kept] - year, plan.cleared[kept], plan.abandoned[kept])


def _next_state(problem: Problem, plan: Plan, immature: Floats) -> tuple[Floats, Floats]:
    """Farmland, and land whose forest has yet to grow, after the plan's first year."""
    (cleared,), (abandoned,) = _plan_from(plan, 0, 1).dense(_from(problem, 0, 1))
    farmland = (problem.farmland + cleared - abandoned).clip(0, problem.land)  # rounding only
    return farmland, (1 - problem.regrowth_rate) * immature + abandoned
