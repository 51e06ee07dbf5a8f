"""What a policy costs and what it achieves, against business as usual.

Its cost is what Brazil would lose without the payments from abroad: those payments less its gain.
Taxes and fees only change hands. Its effect is the extra net capture.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from model.analysis.outcome import outcome
from model.constants import BILLION
from model.planner.run import Run
from model.scenario import Scenario
from model.solving import solve


@dataclass(frozen=True, repr=False)
class Trial:
    """One policy, solved.

    Attributes:
        scenario: Ready to solve.
        cost: US$ billion, in present value.
        extra_capture_gt: Over business as usual, in the first years.
        discounted_capture_gt: The same, discounted, over the whole horizon.
        gap: The run's certified relative gap.
        extra_held_gt: The extra carbon still held after 100 years; None if the horizon ends sooner.
        gain: Brazil's, with any payments from abroad: US$ billion in present value.
    """

    scenario: Scenario
    cost: float
    extra_capture_gt: float
    discounted_capture_gt: float
    gap: float
    extra_held_gt: float | None = None
    gain: float = 0.0

    def __repr__(self) -> str:
        return f"Trial(cost={self.cost:.2f}, extra_capture_gt={self.extra_capture_gt:.2f})"

    def effect(self, discounted: bool) -> float:
        return self.discounted_capture_gt if discounted else self.extra_capture_gt

    def figures(self) -> dict[str, float | None]:
        names = ("cost", "extra_capture_gt", "discounted_capture_gt", "extra_held_gt", "gain")
        return {name: getattr(self, name) for name in (*names, "gap")}


def judge(scenario: Scenario, run: Run, usual: Run, years: int) -> Trial:
    """`run` is that of `scenario`, and `usual` that of its business as usual."""
    judged = outcome(run, usual, years)
    extra = (run.totals.net_capture - usual.totals.net_capture) / BILLION
    return Trial(
        scenario=scenario,
        cost=max(run.value.net_transfers - judged.gain, 0.0),  # below zero only by the gap
        extra_capture_gt=judged.extra_capture_gt,
        discounted_capture_gt=float(usual.problem.discount @ extra),
        gap=run.gap,
        extra_held_gt=judged.extra_held_gt,
        gain=judged.gain,
    )


class Trials:
    """Tries policies on one business as usual: each once, and each from the plan before."""

    def __init__(self, usual: Run, years: int, on_solve: Callable[[], None]) -> None:
        self.usual = self._latest = usual
        self._years, self._on_solve = years, on_solve
        self._world = usual.scenario.business_as_usual()
        self._tried = {self._world: judge(self._world, usual, usual, years)}

    def of(self, **policy: Any) -> Trial:
        scenario, usual = self._world.replace(**policy), self.usual
        if scenario not in self._tried:
            self._on_solve()
            self._latest = solve(scenario, usual.cache, data=usual.sites, start=self._latest)
            self._tried[scenario] = judge(scenario, self._latest, usual, self._years)
        return self._tried[scenario]
