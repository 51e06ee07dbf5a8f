"""What a policy costs and what it achieves, against business as usual.

Its cost is the fall in output + forest services − adjustment costs, at untaxed prices: taxes,
fees and transfers only change hands. Its effect is the extra net capture. At finite ξ each policy
has a worst case of its own, so every plan is valued at one: that of business as usual.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from model.constants import BILLION
from model.planner import accounts
from model.planner.run import Run
from model.scenario import Scenario
from model.solving import solve
from model.storage.cache import CacheChoice


@dataclass(frozen=True)
class Trial:
    """One policy, solved."""

    scenario: Scenario
    cost: float  # US$ billion, in present value
    extra_capture_gt: float  # over the first years
    discounted_capture_gt: float  # extra, discounted, over the whole horizon
    gap: float

    def effect(self, discounted: bool) -> float:
        return self.discounted_capture_gt if discounted else self.extra_capture_gt

    def figures(self) -> dict[str, float]:
        names = ("cost", "extra_capture_gt", "discounted_capture_gt", "gap")
        return {name: getattr(self, name) for name in names}


def judge(run: Run, usual: Run, years: int) -> Trial:
    """`usual` is the run of `run.scenario.business_as_usual()`."""
    problem = usual.problem
    totals = accounts.totals(problem, run.solution.plan)
    lost = accounts.flows(problem, usual.totals) - accounts.flows(problem, totals)
    extra = (totals.net_capture - usual.totals.net_capture) / BILLION
    return Trial(
        scenario=run.scenario,
        cost=max(float(problem.discount @ lost) / BILLION, 0.0),  # below zero only by the gap
        extra_capture_gt=float(extra[:years].sum()),
        discounted_capture_gt=float(problem.discount @ extra),
        gap=run.gap,
    )


class Trials:
    """Tries policies on one business as usual: each once, and each from the plan before."""

    def __init__(
        self, usual: Run, years: int, cache: CacheChoice, on_solve: Callable[[], None]
    ) -> None:
        self.usual = usual
        self._years, self._cache, self._on_solve = years, cache, on_solve
        self._latest = usual
        self._tried = {usual.scenario: judge(usual, usual, years)}

    def of(self, **policy: Any) -> Trial:
        scenario = self.usual.scenario.replace(**policy)
        if scenario not in self._tried:
            self._on_solve()
            self._latest = solve(scenario, self._cache, data=self.usual.sites, start=self._latest)
            self._tried[scenario] = judge(self._latest, self.usual, self._years)
        return self._tried[scenario]
