"""Each instrument as one dial, from doing nothing to the most that it can do."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.analysis.instruments.trials import Trial, Trials
from model.analysis.roots import lowest_sufficient
from model.constants import STATES
from model.messages import Message
from model.parameters import PARAMETERS
from model.planner.payoffs import payoffs
from model.planner.run import Run
from model.sites.geography import main_state, require_geography

# Each instrument, and the Scenario field that sets it.
INSTRUMENTS = {
    "uniform_price": "transfer",
    "cattle_tax": "cattle_tax",
    "clearing_fee": "clearing_fee",
    "clearing_quota": "clearing_quota",
    "protected_states": "protected_states",
    "protected_sites": "protected_sites",
}
_PRICES = (0, 0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 10, 12.5, 15, 20, 25, 35, 50)
_TAXES = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
# Shares of a dial's span, close together where the curve bends.
_FEE_SHARES = (0, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.45, 1)
_QUOTA_SHARES = (1, 0.7, 0.5, 0.35, 0.25, 0.17, 0.1, 0.05, 0)
_SITE_SHARES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
_SAME_EFFECT_GT = 1e-4

Surplus = Callable[[Trial], float]  # by how much a trial beats the target


@dataclass(frozen=True)
class Lever:
    """`levels` rise in strictness; `setting` turns one into the value of the field."""

    trials: Trials
    field: str
    levels: tuple[float, ...]
    decimals: int
    setting: Callable[[float], Any] = float
    beyond: tuple[float, ...] = ()  # too strict to draw, but tried before giving up on a target

    def at(self, level: float) -> Trial:
        return self.trials.of(**{self.field: self.setting(level)})

    def sweep(self) -> tuple[Trial, ...]:
        return tuple(map(self.at, self.levels))

    def reach(self, surplus: Surplus) -> Trial:
        """The mildest setting that meets the target; failing that, the one that comes nearest."""
        levels = (*self.levels, *self.beyond)
        level = lowest_sufficient(lambda each: surplus(self.at(each)), levels, self.decimals)
        if level is not None:
            return self.at(level)
        nearest = max(surplus(self.at(each)) for each in levels)
        return next(t for t in map(self.at, levels) if surplus(t) > nearest - _SAME_EFFECT_GT)


class StatesLever(Lever):
    """States come whole, so the first few in the order can overshoot a target by far."""

    def reach(self, surplus: Surplus) -> Trial:
        """Drops a state, or swaps the last, for as long as that meets the target for less."""
        best, everything = super().reach(surplus), self.setting(self.levels[-1])
        while surplus(best) >= 0:
            chosen = set(best.scenario.protected_states)
            fewer = [chosen - {state} for state in sorted(chosen)]
            last = next(state for state in reversed(everything) if state in chosen)
            swapped = [chosen - {last} | {state} for state in everything]
            near = (self.trials.of(protected_states=states) for states in fewer + swapped)
            better = min((each for each in near if surplus(each) >= 0), key=lambda t: t.cost)
            if better.cost >= best.cost:
                break
            best = better
        return best


def lever(instrument: str, trials: Trials) -> Lever:
    """Raises InputError if the data cannot support the instrument."""
    field, usual = INSTRUMENTS[instrument], trials.usual
    highest = PARAMETERS[field].high
    match instrument:
        case "uniform_price":
            return Lever(trials, field, _PRICES, 3, beyond=(100, 300, highest))
        case "cattle_tax":
            return Lever(trials, field, _TAXES, 4)
        case "clearing_fee":
            levels = _whole(_FEE_SHARES, min(_fee_that_stops_clearing(usual), highest))
            return Lever(trials, field, levels, 0, beyond=(highest,))
        case "clearing_quota":
            peak = min(usual.totals.cleared.max(), highest)
            zeros = max(int(math.log10(max(peak, 1))) - 3, 0)  # four digits are enough
            quotas = _whole(_QUOTA_SHARES, peak / 10**zeros)
            return Lever(trials, field, tuple(-each * 10**zeros for each in quotas), -zeros, abs)
        case "protected_states":
            states = _states_by_merit(trials)
            levels = tuple(range(len(states) + 1))
            return StatesLever(trials, field, levels, 0, lambda count: states[: int(count)])
        case _:
            ids, at_risk = _sites_by_merit(usual)
            levels = tuple(dict.fromkeys((*_whole(_SITE_SHARES, at_risk), len(ids))))
            return Lever(trials, field, levels, 0, lambda count: ids[: int(count)])


def _whole(shares: Iterable[float], span: float) -> tuple[float, ...]:
    return tuple(dict.fromkeys(math.ceil(share * span) for share in shares))


def _fee_that_stops_clearing(usual: Run) -> float:
    problem, payoff = usual.problem, payoffs(usual.problem)
    gain = (
        np.outer(problem.productivity, payoff.cattle)
        - np.outer(problem.carbon_density, payoff.felling)
        - payoff.farm_emissions
    ) / problem.discount
    return float(gain[problem.usable_land > problem.farmland].max(initial=0))


def _states_by_merit(trials: Trials) -> list[str]:
    """First the state that, protected alone, captures most for its cost."""
    require_geography(trials.usual.sites, Message("instruments.states"))
    present = set(main_state(trials.usual.sites))
    alone = {code: trials.of(protected_states=[code]) for code in STATES if code in present}
    # The small sum keeps a state where nothing is cleared from ranking on rounding error.
    return sorted(alone, key=lambda c: -alone[c].discounted_capture_gt / (alone[c].cost + 1e-3))


def _sites_by_merit(usual: Run) -> tuple[list[int], int]:
    """The ids in the order of protection, and how many business as usual clears in.

    Those come first, from the least cattle output for each tonne of carbon. The rest follow from
    the most, since clearing that is pushed out goes there.
    """
    problem, plan = usual.problem, usual.solution.plan
    at_risk = np.bincount(plan.site, plan.cleared, problem.site_count) > 1e-6 * problem.land
    output_a_tonne = np.arctan2(problem.productivity, problem.carbon_density)  # safe at γ = 0
    order = np.lexsort((np.where(at_risk, output_a_tonne, -output_a_tonne), ~at_risk))
    return usual.sites.ids[order].tolist(), int(at_risk.sum())
