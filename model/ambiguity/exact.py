"""The Stan engine: alternate between the plan and a NUTS sample of its worst case.

Answering the sampled means directly overshoots, and at b = 0 oscillates. So each round corrects
the fast engine's family to pass through the sampled means, and solves that saddle problem: a
Newton step, with the fast engine as the derivative. At the fixed point the correction is exact
and the plan answers Stan's worst case, so the fast engine leaves no error in the result.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.ambiguity import estimates
from model.ambiguity.baseline import PARAMETER_NAMES, baseline
from model.ambiguity.cmdstan import require_cmdstan
from model.ambiguity.diagnostics import Diagnostics, arviz, diagnose
from model.ambiguity.gibbs import CHAINS, Draws
from model.ambiguity.nuts import sample_tilted
from model.ambiguity.saddle import solve_saddle
from model.ambiguity.spread import Spread
from model.ambiguity.tilt import Tilt
from model.arrays import Floats
from model.constants import BILLION
from model.errors import Progress, SolveError
from model.messages import Message
from model.planner.payoffs import exposures
from model.planner.problem import Problem, Solution
from model.planner.run import WorstCase
from model.planner.structured import solve_problem
from model.sites.table import Sites

# Done when no site's sampled mean is further from the one planned for than this share of it,
# plus this many Monte Carlo standard errors (of a difference between two rounds).
TOLERANCE = 0.005
STANDARD_ERRORS = 3.0
MAX_ROUNDS = 12
_USUAL_ROUNDS = 2


@dataclass(frozen=True, eq=False)
class _Sample:
    """The worst case of γ or of θ against one plan."""

    spread: Spread
    weights: Floats  # the plan's exposure over ξ
    draws: Draws
    means: estimates.Means
    planned: Floats  # the means that the plan answered
    anchored: Tilt

    @property
    def settled(self) -> bool:
        mean, error = self.means
        allowed = TOLERANCE * self.planned + STANDARD_ERRORS * np.sqrt(2) * error
        return bool((np.abs(mean - self.planned) <= allowed).all())

    def relative(self, values: Floats) -> float:
        """The largest share of a site's mean."""
        return float(np.max(np.abs(values) / np.where(self.planned > 0, self.planned, np.inf)))


def solve_exact(
    problem: Problem,
    sites: Sites,
    xi: float,
    solution: Solution,
    worst: WorstCase,
    *,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[Solution, WorstCase]:
    """From the fast engine's `solution` and `worst`. `progress` counts chains."""
    require_cmdstan()
    arviz()
    seeds = np.random.default_rng(seed)
    for finished in range(MAX_ROUNDS):
        samples = _sample_round(problem, sites, xi, solution, worst, seeds, finished, progress)
        sampled_solution = solution
        gamma, theta = samples
        solution, worst = solve_saddle(
            problem, gamma.anchored, theta.anchored, xi, (solution, worst)
        )
        # The first round's plan is the fast engine's, however close it came.
        if finished and all(each.settled for each in samples):
            gap = _saddle_gap(problem, sampled_solution, gamma, theta)
            return solution, _described(worst, samples, gap, finished + 1, seed)
    moved = max(each.relative(each.means.mean - each.planned) for each in samples)
    raise SolveError(Message("solver.stan_unsettled", rounds=MAX_ROUNDS, moved=moved))


def _sample_round(
    problem: Problem,
    sites: Sites,
    xi: float,
    solution: Solution,
    worst: WorstCase,
    seeds: np.random.Generator,
    finished: int,
    progress: Progress | None,
) -> list[_Sample]:
    cattle, carbon = exposures(problem, solution.plan)
    sides = zip(PARAMETER_NAMES, (carbon, cattle), _means(worst), strict=True)
    samples: list[_Sample] = []

    def report(done: int, _: int) -> None:
        if progress is not None:
            rounds = max(_USUAL_ROUNDS, finished + 1)
            progress((2 * finished + len(samples)) * CHAINS + done, 2 * rounds * CHAINS)

    for name, exposure, planned in sides:
        tilt, spread = baseline(sites).of(name)
        weights, moved = exposure / (BILLION * xi), worst.details[f"{name}_shift"]
        chain_seed = int(seeds.integers(2**31))
        draws = sample_tilted(spread, weights, chain_seed, moved, progress=report)
        with np.errstate(over="ignore", invalid="ignore"):
            means = estimates.site_means(spread, weights, draws)
        if not (np.isfinite(means.mean).all() and (means.mean >= 0).all()):
            raise SolveError(Message("solver.unbounded", name=name, xi=xi))
        anchored = tilt.anchored(tilt.shift_of(moved), weights, means.mean)
        samples.append(_Sample(spread, weights, draws, means, planned, anchored))
    return samples


def _means(worst: WorstCase) -> tuple[Floats, Floats]:
    return worst.carbon_density, worst.productivity


def _saddle_gap(problem: Problem, solution: Solution, gamma: _Sample, theta: _Sample) -> float:
    """What the best plan against the sampled worst case gains on the plan it was sampled for."""
    cattle, carbon = exposures(problem, solution.plan)
    held = (
        solution.objective
        + float(carbon @ (gamma.means.mean - gamma.planned))
        + float(cattle @ (theta.means.mean - theta.planned))
    )
    sampled = problem.replace(carbon_density=gamma.means.mean, productivity=theta.means.mean)
    best = solve_problem(sampled, solution).bound
    return float(max(best - held, 0) / max(abs(best), abs(held), 1))


def _described(
    worst: WorstCase, samples: list[_Sample], gap: float, rounds: int, seed: int
) -> WorstCase:
    details, entropy, checks = dict(worst.details), 0.0, []
    for name, sample, final in zip(PARAMETER_NAMES, samples, _means(worst), strict=True):
        spread, weights, draws = sample.spread, sample.weights, sample.draws
        # Entropy trades one for one against weights · means, which covers the last step.
        entropy += max(
            estimates.relative_entropy(spread, weights, draws, sample.means.mean, seed)
            + float(weights @ (sample.means.mean - final)),
            0,
        )
        coefficients, precisions = draws.pooled()
        terms = spread.summary(coefficients, precisions).draws
        details[f"{name}_log_sd"] = spread.log_sds(np.cov(coefficients.T)).astype(np.float32)
        details[f"{name}_terms"] = np.array([terms.mean(0), terms.std(0)])
        checks.append(diagnose(draws))
    check = Diagnostics.worst_of(checks)
    error = max(each.relative(each.means.error) for each in samples)
    scalars = dataclasses.asdict(check) | {"rounds": rounds, "monte_carlo_error": error}
    details |= {name: np.asarray(value) for name, value in scalars.items()}
    return WorstCase("stan", *_means(worst), float(entropy), gap, details, sampling_in(details))


def sampling_in(details: Mapping[str, np.ndarray]) -> dict[str, Any]:
    """How well Stan sampled, from the details of its worst case."""
    checks = Diagnostics.of_run(details)
    own = {name: details[name].item() for name in ("rounds", "monte_carlo_error")}
    return own | checks.to_dict() | {"faults": checks.faults}
