"""The fast engine's family of worst cases: shift the coefficients' mean and keep their spread.

    site mean = baseline mean × exp(W m)

The penalty stands for the relative entropy. Near 0 it is mᵀ C⁻¹ m / 2, with C the coefficients'
covariance. To let a large shift widen the variances, as the exact worst case does, it is
Σ shape × log(1 + mᵀ H m / (2 shape)) over the residuals and the group effects, with Σ H = C⁻¹.
Shifts are in whitened coordinates: the penalty's Hessian at 0 is the identity.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Tilt:
    mean: Floats  # by site, at shift 0
    whitening: Floats  # m = whitening @ shift
    loadings: Floats  # W @ whitening: rows × size
    # Each row's part in a site's mean, as a sparse sites × rows array; None if rows are sites.
    parts: Any = None
    widening: tuple[tuple[float, Floats], ...] = ()  # (shape, H); the H add up to the identity
    # The variances widen by at most this share. Up to 1, the penalty stays convex.
    most_excess: float = np.inf
    reconstructed: bool = False
    lean: Floats | None = None  # adds lean · shift to the penalty

    @property
    def size(self) -> int:
        return self.loadings.shape[1]

    def means(self, shift: Floats) -> Floats:
        growth = np.exp(self.loadings @ shift)
        if self.parts is not None:
            growth = (self.parts @ growth) / (self.parts @ np.ones_like(growth))
        return self.mean * growth

    def jacobian(self, shift: Floats) -> Floats:
        """Of `means`: sites × size."""
        growth = np.exp(self.loadings @ shift)
        if self.parts is None:
            return (self.mean * growth)[:, None] * self.loadings
        return self.mean[:, None] * (self.parts @ (growth[:, None] * self.loadings))

    def curvature(self, shift: Floats, weights: Floats) -> Floats:
        """The Hessian of weights · means(shift)."""
        by_row = weights * self.mean
        if self.parts is not None:
            by_row = self.parts.T @ by_row
        by_row = by_row * np.exp(self.loadings @ shift)
        return self.loadings.T @ (by_row[:, None] * self.loadings)

    def penalty(self, shift: Floats) -> tuple[float, Floats, Floats]:
        """Its value, gradient and Hessian. With `widening` it is not convex far from 0."""
        if self.widening:
            value, gradient, hessian = 0.0, np.zeros(self.size), np.zeros((self.size, self.size))
        else:
            value, gradient, hessian = float(shift @ shift) / 2, shift.copy(), np.eye(self.size)
        for shape, matrix in self.widening:
            pushed = matrix @ shift
            excess = float(shift @ pushed) / (2 * shape)
            widened = min(excess, self.most_excess)
            slope = pushed / (1 + widened)
            value += shape * (np.log1p(widened) + (excess - widened) / (1 + widened))
            gradient += slope
            hessian += matrix / (1 + widened) - (excess == widened) * np.outer(slope, slope / shape)
        if self.lean is not None:
            value, gradient = value + float(self.lean @ shift), gradient + self.lean
        return float(value), gradient, hessian

    def widened(self, shift: Floats) -> Floats:
        """The factors by which `shift` widens σu and σv."""
        excess = [float(shift @ matrix @ shift) / (2 * shape) for shape, matrix in self.widening]
        return np.sqrt(1 + np.minimum(excess or [0.0, 0.0], self.most_excess))

    def anchored(self, shift: Floats, weights: Floats, means: Floats) -> "Tilt":
        """A like family in which `shift` minimises weights · means + penalty, and gives `means`."""
        own = self.means(shift)
        scale = np.divide(means, own, out=np.ones_like(own), where=own > 0)
        moved = dataclasses.replace(self, mean=self.mean * scale, lean=None)
        slope = weights @ moved.jacobian(shift) + moved.penalty(shift)[1]
        return dataclasses.replace(moved, lean=-slope)
