"""What Brazil gains over business as usual: the one measure behind every comparison.

    gain = (planner value + ξ KL) of the run − the same of business as usual

Each plan is valued at its own worst case, at untaxed prices: taxes and fees only change hands.
Without ξ KL the difference would be between values taken under two different worst cases.
"""

import dataclasses

import numpy as np

from model.ambiguity.adversary import worst_shift
from model.ambiguity.baseline import baseline
from model.arrays import Floats
from model.constants import BILLION, GAP_TOLERANCE
from model.planner.payoffs import exposures
from model.planner.run import Run
from model.planner.setup import price_path
from model.planner.value import Value

HELD_YEARS = 100  # after which the extra carbon that is still held is reported

# Each term of the whole objective, and the sign with which it is added and shown.
TERM_SIGNS = {
    "agricultural_output": 1,
    "net_transfers": 1,
    "forest_services": 1,
    "adjustment_costs": -1,
    "uncertainty_cost": 1,
}


def gain(run: Run, usual: Run | None = None) -> float:
    """What Brazil gains over business as usual, on the whole objective.

    Args:
        run: A solved scenario.
        usual: The run of its business as usual; by default `run.usual`.

    Returns:
        US$ billion in present value over the horizon; negative if Brazil is worse off.
    """
    return whole_value(valued(run).value) - whole_value((usual or run.usual).value)


def gain_terms(run: Run, usual: Run) -> dict[str, float]:
    """What each term adds to the gain."""
    ours, theirs = signed_terms(valued(run).value), signed_terms(usual.value)
    return {term: ours[term] - theirs[term] for term in TERM_SIGNS}


def is_worse_off(run: Run, usual: Run) -> bool:
    """Whether Brazil loses more than the two certificates leave open."""
    return gain(run, usual) < -GAP_TOLERANCE * max(abs(usual.value.planner_value), 1)


def extra_carbon_gt(run: Run, usual: Run) -> Floats:
    """What the forest holds over business as usual at the start of each of `run.years`.

    Each is counted from its own start, since two worst cases disagree on the carbon of one forest.
    """
    extra = run.carbon_stock_gt - usual.carbon_stock_gt
    return extra - extra[0]


def whole_value(value: Value) -> float:
    """Planner value + ξ KL."""
    return value.planner_value + value.uncertainty_cost


def signed_terms(value: Value) -> dict[str, float]:
    """The terms as they add up to the whole value: adjustment costs are negative."""
    return {term: sign * getattr(value, term) + 0.0 for term, sign in TERM_SIGNS.items()}


def valued(run: Run) -> Run:
    """The same plan at the worst case that it is judged by: its own, at untaxed prices.

    That is `run` itself unless a cattle tax meets a finite ξ. A fee leaves the plan's exposure to
    γ and θ as it is, and a tax changes only that to θ.
    """
    scenario, worst, plan = run.scenario, run.worst_case, run.solution.plan
    prices = price_path(scenario.cattle_price, scenario.horizon)
    if worst is None or np.array_equal(prices, run.problem.cattle_price):
        return run
    untaxed = run.problem.replace(cattle_price=prices)
    taxed_weights, weights = (
        exposures(problem, plan)[0] / (scenario.xi * BILLION) for problem in (run.problem, untaxed)
    )
    tilt = baseline(run.sites).theta
    before = tilt.shift_of(worst.details["theta_shift"])
    if worst.engine == "stan":
        # As in Stan's own last step: the fast family, corrected to pass through the sampled means.
        tilt = tilt.anchored(before, taxed_weights, worst.productivity)
    after, _ = worst_shift(tilt, weights, before)
    worst = dataclasses.replace(
        worst,
        productivity=tilt.means(after),
        relative_entropy=worst.relative_entropy + tilt.penalty(after) - tilt.penalty(before),
        details={**worst.details, "theta_shift": tilt.basis @ after},
    )
    return dataclasses.replace(run, problem=worst.applied_to(untaxed), worst_case=worst)
