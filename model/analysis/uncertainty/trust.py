"""What trusting would cost: two fixed plans, under the baseline and each at its own worst case.

A fixed plan's value and its net capture are linear in γ and θ, so a draw needs no solve.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np

from model.ambiguity.baseline import baseline
from model.ambiguity.fast import worst_case_for
from model.ambiguity.spread import Spread
from model.analysis.gain import gain, valued
from model.analysis.outcome import DEFAULT_YEARS
from model.analysis.uncertainty.doubt import worst_case_of
from model.arrays import Floats
from model.constants import BILLION
from model.planner.payoffs import exposures
from model.planner.problem import Problem
from model.planner.run import Run
from model.planner.setup import price_path

_DRAWS_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Prospect:
    """One figure of one plan, under the baseline."""

    draws: Floats
    expected: float


@dataclass(frozen=True, eq=False)
class TrustCost:
    """Each pair is (the trusting plan, the cautious plan)."""

    planner_value: tuple[Prospect, Prospect]  # US$ billion
    net_capture: tuple[Prospect, Prospect]  # Gt CO2e
    years: int  # of capture
    doubted: tuple[Run, Run]  # each at its own worst case, at the cautious planner's ξ

    @property
    def premium(self) -> float:
        """What caution costs if the estimates are right, US$ billion."""
        return self.planner_value[0].expected - self.planner_value[1].expected

    @property
    def protection(self) -> float:
        """What trust costs a planner who doubts them, on the whole objective, US$ billion."""
        return gain(self.doubted[1], self.doubted[0])


def trust_cost(neutral: Run, averse: Run) -> TrustCost:
    """The runs should differ in ξ alone. The draws follow the averse run's seed."""
    beliefs, xi = baseline(averse.sites), averse.scenario.xi
    years = min(DEFAULT_YEARS, averse.scenario.horizon)
    plans = (neutral, averse)
    figures = [run.value.planner_value for run in plans]
    figures += [run.net_capture_gt(years) for run in plans]
    measured = [_untaxed(run) for run in plans] + [_capture(run, years) for run in plans]
    runs = plans * 2
    cattle, carbon = np.stack(
        [
            np.array(exposures(problem, run.solution.plan)) / BILLION
            for problem, run in zip(measured, runs, strict=True)
        ],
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
    found = list(map(Prospect, draws, expected.tolist()))
    # The fast engine judges both plans, since it alone can judge the trusting one at once.
    by_stan = worst_case_of(averse).engine == "stan"
    doubted = (_doubted(neutral, xi), _doubted(averse, xi) if by_stan else valued(averse))
    return TrustCost((found[0], found[1]), (found[2], found[3]), years, doubted)


def _doubted(run: Run, xi: float) -> Run:
    problem = _untaxed(run)
    worst = worst_case_for(problem, run.solution.plan, run.sites, xi)
    scenario = run.scenario.reset("engine").replace(xi=xi)
    return dataclasses.replace(
        run, scenario=scenario, problem=worst.applied_to(problem), worst_case=worst
    )


def _untaxed(run: Run) -> Problem:
    scenario = run.scenario
    return run.problem.replace(cattle_price=price_path(scenario.cattle_price, scenario.horizon))


def _capture(run: Run, years: int) -> Problem:
    """Capture is the worth of a plan at $1 a tonne for `years`, undiscounted, without cattle."""
    year = np.arange(run.scenario.horizon)
    return run.problem.replace(
        discount=np.ones(len(year)),
        emission_price=(year < years) * 1.0,
        cattle_price=np.zeros(len(year)),
        cutoff_transfer=None,
    )


def _weighted_draws(spread: Spread, weights: Floats, random: np.random.Generator) -> Floats:
    """weights @ site values, one column a draw."""
    coefficients = spread.coefficient_draws(random)
    batches = np.array_split(coefficients, -(-len(coefficients) // _DRAWS_AT_ONCE))
    return np.hstack([weights @ spread.values(batch).T for batch in batches])
