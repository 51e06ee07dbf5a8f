"""What trusting would cost: two fixed plans, valued over the same draws of the baseline.

A fixed plan's value and its net capture are linear in γ and θ, so a draw needs no solve.
"""

from dataclasses import dataclass

import numpy as np

from model.ambiguity.baseline import baseline
from model.ambiguity.spread import Spread
from model.analysis.uncertainty.doubt import worst_case_of
from model.arrays import Floats
from model.constants import BILLION
from model.planner.payoffs import exposures
from model.planner.run import Run
from model.planner.setup import price_path

CAPTURE_YEARS = 30
_DRAWS_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Prospect:
    """One figure of one plan."""

    draws: Floats  # under the baseline
    expected: float  # under the baseline
    worst: float  # at the averse planner's worst-case means


@dataclass(frozen=True, eq=False)
class TrustCost:
    """Each pair is (the trusting plan, the cautious plan)."""

    planner_value: tuple[Prospect, Prospect]  # US$ billion
    net_capture: tuple[Prospect, Prospect]  # Gt CO2e
    years: int  # of capture

    @property
    def premium(self) -> float:
        """What caution costs if the estimates are right, US$ billion."""
        return self.planner_value[0].expected - self.planner_value[1].expected

    @property
    def protection(self) -> float:
        """What trust costs in the worst case, US$ billion."""
        return self.planner_value[1].worst - self.planner_value[0].worst


def trust_cost(neutral: Run, averse: Run) -> TrustCost:
    """The runs should differ in ξ alone. The draws follow the averse run's seed."""
    worst, beliefs = worst_case_of(averse), baseline(averse.sites)
    years = min(CAPTURE_YEARS, averse.scenario.horizon)
    runs = (neutral, averse, neutral, averse)
    figures = [run.value.planner_value for run in runs[:2]]
    figures += [run.net_capture_gt(years) for run in runs[2:]]
    cattle, carbon = np.stack(
        [_value_exposures(run) for run in runs[:2]]
        + [_capture_exposures(run, years) for run in runs[2:]],
        axis=1,
    )
    rest = np.array(figures) - [
        a @ run.problem.productivity + c @ run.problem.carbon_density
        for a, c, run in zip(cattle, carbon, runs, strict=True)
    ]
    random = np.random.default_rng(averse.scenario.seed)
    draws = (
        rest[:, None]
        + _weighted_draws(beliefs.theta_spread, cattle, random)
        + _weighted_draws(beliefs.gamma_spread, carbon, random)
    )
    expected = rest + cattle @ beliefs.theta.mean + carbon @ beliefs.gamma.mean
    at_worst = rest + cattle @ worst.productivity + carbon @ worst.carbon_density
    found = list(map(Prospect, draws, expected.tolist(), at_worst.tolist()))
    return TrustCost((found[0], found[1]), (found[2], found[3]), years)


def _value_exposures(run: Run) -> Floats:
    # Planner value counts output before tax.
    untaxed = price_path(run.scenario.cattle_price, run.scenario.horizon)
    problem = run.problem.replace(cattle_price=untaxed)
    return np.array(exposures(problem, run.solution.plan)) / BILLION


def _capture_exposures(run: Run, years: int) -> Floats:
    """Capture is the worth of a plan at $1 a tonne for `years`, undiscounted, without cattle."""
    year = np.arange(run.scenario.horizon)
    problem = run.problem.replace(
        discount=np.ones(len(year)),
        emission_price=(year < years) * 1.0,
        cattle_price=np.zeros(len(year)),
    )
    return np.array(exposures(problem, run.solution.plan)) / BILLION


def _weighted_draws(spread: Spread, weights: Floats, random: np.random.Generator) -> Floats:
    """weights @ site values, one column a draw."""
    coefficients = spread.coefficient_draws(random)
    batches = np.array_split(coefficients, -(-len(coefficients) // _DRAWS_AT_ONCE))
    return np.hstack([weights @ spread.values(batch).T for batch in batches])
