"""The first-year problem: the plan on the first tree, for the chosen τ and the smaller ones."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from model.arrays import Floats, sum_by
from model.constants import BILLION
from model.planner.accounts import Totals, totals
from model.planner.general import solve_certified
from model.planner.problem import Solution
from model.planner.value import Value
from model.prices.doubt import TreePlan
from model.prices.settings import HIGH, LOW, STATE_NAMES
from model.prices.setup import Case, Course, plan_entry, stored_plan
from model.storage.cache import Cache, Entry


@dataclass(frozen=True, eq=False)
class FirstYear:
    """Expectations are under the worst-case probabilities, the chain's own without doubt."""

    case: Case
    solved: TreePlan

    @cached_property
    def value(self) -> Value:
        solved, beliefs = self.solved, self.case.planned
        cost = beliefs.cost + solved.uncertainty_cost / BILLION
        return self.case.value(solved, beliefs, solved.problem.discount, 0, cost)

    @cached_property
    def judged_value(self) -> Value:
        """`value` at the plan's own worst case at untaxed prices: what comparisons use."""
        case, solved = self.case, self.solved
        if not self.value.taxes_and_fees:
            return self.value
        game = case.policy.game(case.policy.start, case.settings.start_state)
        problem = case.untaxed(solved, case.judged).replace(discount=game.problem.discount)
        game = dataclasses.replace(game, problem=problem)
        branching, penalty = game.against(solved.solution.plan)
        cost = case.judged.cost + penalty / BILLION
        return case.value(solved, case.judged, game.weighted(branching).discount, 0, cost)

    @property
    def course(self) -> Course:
        """Expected under the chain's own probabilities, which every plan shares."""
        tree, years = self.solved.tree, self.case.scenario.horizon
        probability = tree.probability(tree.baseline(self.case.chain))
        by_node = self.case.course(self.solved.problem, self.totals, tree.year)
        return Course(*(sum_by(tree.year, probability * each, years) for each in by_node))

    @property
    def optimum(self) -> float:
        """V(τ): what the planner maximised, with the uncertainty cost, in US$ billion."""
        return self.value.objective + self.value.uncertainty_cost

    @cached_property
    def totals(self) -> Totals:
        return totals(self.solved.problem, self.solved.solution.plan)

    @property
    def agricultural_share(self) -> Floats:
        problem = self.solved.problem
        return self._expected(problem.farmland.sum(), self.totals.farmland) / problem.land.sum()

    @property
    def carbon_stock_gt(self) -> Floats:
        return self._expected(self.solved.problem.carbon.sum(), self.totals.carbon) / BILLION

    def branchings(self) -> list[dict[str, Any]]:
        """For each fork, earliest first, the probability that the price stays where it is."""
        tree, chain = self.solved.tree, self.case.chain
        rows = [
            {
                "year": self.case.scenario.start_year + int(tree.year[node]),
                "history": [STATE_NAMES[each] for each in tree.history(node)],
                "baseline_stay": chain.transition[state][state],
                "worst_case_stay": float(chances[state]),
            }
            for node, state, chances in zip(
                tree.forks, tree.state[tree.forks], self.solved.branching, strict=True
            )
        ]
        return sorted(rows, key=lambda row: row["year"])

    def stay_probabilities(self, years_ahead: int | None = None) -> dict[str, float | None]:
        """Worst-case P(low→low) and P(high→high) in one year, by default the last to branch.

        Each is the mean over that year's histories, weighted by the chain's probabilities; None
        if no history has that price.
        """
        tree = self.solved.tree
        year, state = tree.year[tree.forks], tree.state[tree.forks]
        chosen = year == (year.max(initial=0) if years_ahead is None else years_ahead)
        reached = tree.probability(tree.baseline(self.case.chain))[tree.forks]
        stays: dict[str, float | None] = {"low_to_low": None, "high_to_high": None}
        for name, each in zip(stays, (LOW, HIGH), strict=True):
            if (forks := chosen & (state == each)).any():
                chances = self.solved.branching[forks, each]
                stays[name] = float(np.average(chances, weights=reached[forks]))
        return stays

    def _expected(self, start: float, by_node: Floats) -> Floats:
        tree = self.solved.tree
        probability = tree.probability(self.solved.branching)
        return np.append(start, np.bincount(tree.year, probability * by_node))


class FirstYears:
    """The first-year problem at the case's τ, and at each smaller one when it is first asked for.

    A Pyomo solver takes the case's own τ alone.
    """

    def __init__(self, case: Case, store: Cache, time_limit: float) -> None:
        self._case, self._store, self._time_limit = case, store, time_limit
        self._solved = {case.settings.tau: self._solve(case)}

    def at(self, tau: int) -> FirstYear:
        if tau not in self._solved:
            settings = dataclasses.replace(self._case.settings, tau=tau)
            scenario = self._case.scenario.reset("solver")
            shorter = dataclasses.replace(self._case, scenario=scenario, settings=settings)
            self._solved[tau] = self._solve(shorter)
        return self._solved[tau]

    def _solve(self, case: Case) -> FirstYear:
        return FirstYear(case, _solve_or_load(case, self._store, self._time_limit))


def _solve_or_load(case: Case, store: Cache, time_limit: float) -> TreePlan:
    position, state = case.policy.start, case.settings.start_state

    def compute() -> Entry:
        solved = case.policy.decide(position, state)
        solution = solved.solution
        if (solver := case.scenario.solver) != "fast":
            solution = solve_certified(solved.problem, solver, time_limit, solution)
        return plan_entry(solution.plan) | {
            "certificate": [solution.objective, solution.bound, solution.gap],
            "congestion": solution.congestion,
            "branching": solved.branching,
            "tilt": solved.tilt,
            "doubt": [solved.uncertainty_cost, max(solved.gap, solution.gap)],
        }

    entry, game = store.fetch(case.key("price-tree"), compute), case.policy.game(position, state)
    objective, bound, gap = entry["certificate"].tolist()
    solution = Solution(stored_plan(entry), objective, bound, gap, entry["congestion"])
    branching, (cost, saddle_gap) = entry["branching"], entry["doubt"].tolist()
    problem = game.weighted(branching)
    return TreePlan(game.tree, problem, solution, branching, entry["tilt"], cost, saddle_gap)
