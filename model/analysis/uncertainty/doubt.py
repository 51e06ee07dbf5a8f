"""How a run's worst case differs from the baseline: site by site, and term by term.

A site's value is drawn as a lognormal, with the mean and the sd of the log that the engine found.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from model.ambiguity.baseline import baseline
from model.ambiguity.summary import Summary
from model.arrays import Floats
from model.errors import InputError
from model.messages import Message
from model.planner.run import Run, WorstCase
from model.sites.table import Sites

# Past this relative entropy the engines can differ by over 2%: see docs/methods/ambiguity.md.
_FAR_ENTROPY = 100.0
_POINTS = 160


class Curves(NamedTuple):
    """Densities on one grid."""

    x: Floats
    densities: tuple[Floats, ...]


@dataclass(frozen=True, eq=False)
class Doubt:
    """About γ or θ. Arrays hold one value a site."""

    mean: Floats
    log_sd: Floats
    worst_mean: Floats
    worst_log_sd: Floats
    source: str  # see Spread
    summary: Summary
    worst_terms: Floats  # the mean and the sd of each of the summary's terms, as two rows

    @property
    def shift(self) -> Floats:
        """Of the mean, as a share of the baseline's."""
        return (
            np.divide(self.worst_mean, self.mean, np.ones(len(self.mean)), where=self.mean > 0) - 1
        )

    @property
    def relative_entropy(self) -> Floats:
        """Of each site's own distribution. Sites share coefficients, so these do not add up."""
        ratio = (self.worst_log_sd / self.log_sd) ** 2
        moved = np.log1p(self.shift) - (self.worst_log_sd**2 - self.log_sd**2) / 2
        entropy = (ratio - 1 - np.log(ratio) + (moved / self.log_sd) ** 2) / 2
        return np.where(self.mean > 0, entropy, 0.0)

    def site_curves(self, row: int) -> Curves | None:
        """The baseline and the worst case; None where the value is 0 for certain."""
        if self.mean[row] <= 0:
            return None
        sd = np.array([[self.log_sd[row]], [self.worst_log_sd[row]]])
        centre = np.log([[self.mean[row]], [self.worst_mean[row]]]) - sd**2 / 2
        x = np.geomspace(np.exp(centre - 4 * sd).min(), np.exp(centre + 3.5 * sd).max(), _POINTS)
        return Curves(x, tuple(_bell((np.log(x) - centre) / sd) / (sd * x)))

    def term_curves(self, term: str) -> Curves:
        """The baseline, and the same shape at the worst case's mean and sd."""
        column = self.summary.terms.index(term)
        draws, (mean, sd) = self.summary.draws[:, column], self.worst_terms[:, column]
        return smoothed(draws, mean + sd * (draws - draws.mean()) / draws.std())


def doubt(run: Run, name: str) -> Doubt:
    """`name` is "gamma" or "theta"."""
    worst = worst_case_of(run)
    tilt, spread = baseline(run.sites).of(name)
    summary, log_sd = _summary(run.sites, name), spread.log_sds(spread.covariance)
    if worst.engine == "stan":
        worst_log_sd = worst.details[f"{name}_log_sd"].astype(np.float64)
        terms = worst.details[f"{name}_terms"]
    else:
        moved, slopes = worst.details[f"{name}_shift"], len(spread.terms)
        worst_log_sd, terms = log_sd, np.array([summary.draws.mean(0), summary.draws.std(0)])
        terms[0, :slopes] += moved[:slopes]
        terms[:, slopes:] *= tilt.widened(tilt.shift_of(moved))
    worst_mean = worst.carbon_density if name == "gamma" else worst.productivity
    return Doubt(spread.mean, log_sd, worst_mean, worst_log_sd, spread.source, summary, terms)


def worst_case_of(run: Run) -> WorstCase:
    if run.worst_case is None:
        raise InputError(Message("doubt.full_trust"))
    return run.worst_case


def caveats(averse: Run) -> list[str]:
    """What a reader of this run's worst case should know, besides the run's own warnings."""
    entropy, found = worst_case_of(averse).relative_entropy, list[str]()
    if averse.sites.theta_is_reconstructed:
        found.append(Message("doubt.reconstructed"))
    if entropy > _FAR_ENTROPY:
        found.append(Message("doubt.far"))
    return found


def smoothed(*samples: Floats) -> Curves:
    """Kernel densities by Silverman's rule. A sample that does not vary gets a narrow spike."""
    low, high = np.quantile(np.concatenate(samples), [0.0002, 0.9998])
    margin = 0.1 * (high - low) or 0.01 * max(abs(low), 1)
    x, step = np.linspace(low - margin, high + margin, _POINTS, retstep=True)
    edges = np.append(x, x[-1] + step) - step / 2

    def density(sample: Floats) -> Floats:
        width = max(1.06 * sample.std() * len(sample) ** -0.2, step)
        return (
            _bell((x[:, None] - x) / width) @ np.histogram(sample, edges)[0] / len(sample) / width
        )

    return Curves(x, tuple(map(density, samples)))


@lru_cache(maxsize=8)
def _summary(sites: Sites, name: str) -> Summary:
    _, spread = baseline(sites).of(name)
    return spread.summary(spread.coefficient_draws(np.random.default_rng(0)), spread.precisions)


def _bell(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
