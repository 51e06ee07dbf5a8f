"""The distribution of a regression's coefficients and precisions, in coordinates that decouple.

With η the precision of the residuals and ζ that of the group effects, ρ = (β, ν) is normal with
precision η Hu + ζ Hv. A generalised eigendecomposition gives ρ = T x with both matrices diagonal:

    x[k] | η, ζ  ~  N(η b[k] / p[k], 1 / p[k]),   p = η λ + ζ (1 − λ)

A posterior and the reconstructed spread of θ differ only in the distribution of (η, ζ).
"""

from dataclasses import dataclass

import numpy as np

from model.ambiguity.regression import Design, Regression
from model.arrays import Floats

# A flat prior on log ζ is improper towards σv = 0, so it ends at σv = 0.001.
MAX_GROUP_PRECISION = 1e6


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Methods take `precisions` as rows of (η, ζ), and return one row or number for each."""

    basis: Floats  # T
    residual_share: Floats  # λ
    pull: Floats  # b
    # (log η, log ζ) has the factor precision^shape × exp(−rate × precision) for each.
    shape: Floats
    rate: Floats
    fitted: bool  # a posterior: (η, ζ) also has the factor left by integrating x out

    @classmethod
    def of_posterior(cls, regression: Regression) -> "Hierarchy":
        """Under flat priors on β and on the log precisions."""
        design, weighted = regression.design, regression.weight * regression.outcome
        basis, share = diagonalised(*information(design, regression.weight))
        # Without groups ζ touches nothing, and any proper distribution will do for it.
        groups = (design.group_count / 2, 0.0) if design.group_count else (100.0, 100.0)
        return cls(
            basis,
            share,
            pull=basis.T @ (design.matrix.T @ weighted),
            shape=np.array([len(weighted) / 2, groups[0]]),
            rate=np.array([weighted @ regression.outcome / 2, groups[1]]),
            fitted=True,
        )

    @property
    def size(self) -> int:
        return len(self.pull)

    @property
    def shares(self) -> Floats:
        """The diagonals of Hu and Hv, as two rows."""
        return np.array([self.residual_share, 1 - self.residual_share])

    def conditional(self, precisions: Floats) -> tuple[Floats, Floats]:
        """The mean and the precision of x."""
        precision = precisions @ self.shares
        return precisions[..., :1] * self.pull / precision, precision

    def coordinates(self, coefficients: Floats) -> Floats:
        """x, for one ρ or for one a row."""
        return np.linalg.solve(self.basis, coefficients.T).T.astype(np.float64)

    def rates(self, coordinates: Floats) -> Floats:
        """The rates of η and ζ given x: in a posterior, half of Σ weight × u² and of Σ ν²."""
        rates = self.rate + coordinates**2 @ self.shares.T / 2
        rates[..., 0] -= coordinates @ self.pull
        return rates

    def log_marginal(self, precisions: Floats) -> Floats:
        """The log density of (log η, log ζ), up to a constant."""
        density = np.log(precisions) @ self.shape - precisions @ self.rate
        if self.fitted:
            mean, precision = self.conditional(precisions)
            density = density + (mean**2 * precision - np.log(precision)).sum(-1) / 2
        return np.where(precisions[..., 1] <= MAX_GROUP_PRECISION, density, -np.inf)

    def moments(self, precisions: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance of ρ over draws of the precisions, with x integrated out."""
        mean, precision = self.conditional(precisions)
        covariance = np.cov(mean.T) + np.diag((1 / precision).mean(0))
        return self.basis @ mean.mean(0), self.basis @ covariance @ self.basis.T


def information(design: Design, weight: Floats) -> tuple[Floats, Floats]:
    """Hu = Wᵀ diag(weight) W, and Hv: 1 on the groups' diagonal."""
    is_group = np.arange(design.matrix.shape[1]) >= design.slope_count
    return design.matrix.T @ (weight[:, None] * design.matrix), np.diag(is_group * 1.0)


def diagonalised(residual: Floats, group: Floats) -> tuple[Floats, Floats]:
    """T and λ such that Tᵀ Hu T = diag(λ) and Tᵀ Hv T = diag(1 − λ)."""
    whitening = whitening_of(residual + group)
    share, rotation = np.linalg.eigh(whitening.T @ residual @ whitening)
    return whitening @ rotation, share.clip(0, 1)


def whitening_of(precision: Floats) -> Floats:
    """S with Sᵀ H S = I."""
    return np.linalg.inv(np.linalg.cholesky(precision)).T
