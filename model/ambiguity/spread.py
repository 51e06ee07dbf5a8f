"""The baseline distribution of γ or of θ over the sites.

A regression gives the spread. The mean is always the data's own gamma_fit or theta_fit, so that
full trust is the limit of a large ξ.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from model.ambiguity.hierarchy import MAX_GROUP_PRECISION, Hierarchy
from model.ambiguity.regression import Projection, Regression
from model.ambiguity.summary import Summary
from model.arrays import Floats

_NODES = 33  # on each axis
_REACH = 6.0  # standard deviations


class Quadrature(NamedTuple):
    nodes: Floats  # rows of (η, ζ)
    probability: Floats
    log_integral: float  # of the hierarchy's `log_marginal`


@dataclass(frozen=True, eq=False)
class Spread:
    """`source` is "bundled" or "own" for a fitted regression, or "reconstructed"."""

    mean: Floats
    hierarchy: Hierarchy
    projection: Projection
    precisions: Floats  # draws of (η, ζ), one a row
    terms: tuple[str, ...]
    source: str
    regression: Regression | None = None
    sd_units: tuple[float, float] = (1.0, 1.0)  # σu and σv at precisions of 1

    @cached_property
    def quadrature(self) -> Quadrature:
        """A grid over the precisions: with x normal given them, moments need no sampling."""
        logs = np.log(self.precisions)
        low, high = logs.mean(0) + _REACH * np.outer([-1, 1], logs.std(0))
        low = np.maximum(low, logs.min(0) - 1)
        high[1] = min(high[1], np.log(MAX_GROUP_PRECISION))
        step = (high - low) / _NODES
        cells = np.indices((_NODES, _NODES)).reshape(2, -1).T
        nodes = np.exp(low + (cells + 0.5) * step)
        density = self.hierarchy.log_marginal(nodes)
        mass = np.exp(density - density.max())
        kept = mass > 1e-8
        log_integral = density.max() + np.log(mass.sum() * step.prod())
        return Quadrature(nodes[kept], mass[kept] / mass[kept].sum(), float(log_integral))

    @cached_property
    def row_means(self) -> Floats:
        """E exp(W ρ) for each row of the projection."""
        nodes, probability, _ = self.quadrature
        mean, precision = self.hierarchy.conditional(nodes)
        loadings = self.projection.design.matrix @ self.hierarchy.basis
        return np.exp(loadings @ mean.T + loadings**2 @ (0.5 / precision).T) @ probability

    @cached_property
    def scale(self) -> Floats:
        """What brings each site's expected value to `mean`."""
        return self.mean / self.projection.to_sites(self.row_means)

    def values(self, coefficients: Floats) -> Floats:
        """The parameter at each site, for one ρ or for one a row."""
        return self.scale * self.projection.values(coefficients)

    def row_weights(self, weights: Floats) -> Floats:
        """w such that weights · values(ρ) = w · exp(W ρ)."""
        return self.projection.to_rows(weights * self.scale)

    def coefficient_draws(self, random: np.random.Generator) -> Floats:
        """One ρ for each row of `precisions`."""
        mean, precision = self.hierarchy.conditional(self.precisions)
        noise = random.standard_normal(mean.shape) / np.sqrt(precision)
        return (mean + noise) @ self.hierarchy.basis.T

    def summary(self, coefficients: Floats, precisions: Floats) -> Summary:
        sds = np.array(self.sd_units) / np.sqrt(precisions)
        return Summary.of(self.terms, coefficients, sds, self.regression)

    @cached_property
    def parts(self) -> Any:
        """Each row's part in a site's mean (sparse, sites × rows); None if rows are sites."""
        shares = self.projection.shares
        if shares is None:
            return None
        return (shares * self.row_means / (shares @ self.row_means)[:, None]).tocsr()

    @cached_property
    def covariance(self) -> Floats:
        """Of ρ."""
        return self.hierarchy.moments(self.precisions)[1]

    def log_sds(self, covariance: Floats) -> Floats:
        """The sd of each site's log value, to first order where a site has several rows."""
        matrix = self.projection.design.matrix
        if self.parts is not None:
            matrix = self.parts @ matrix
        return np.sqrt(((matrix @ covariance) * matrix).sum(1))
