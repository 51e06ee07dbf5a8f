"""The fast engine's family of worst cases: shift the coefficients' mean and keep their spread.

    site mean = baseline mean × exp(W m)

The penalty stands for the relative entropy. Near 0 it is mᵀ C⁻¹ m / 2, with C the coefficients'
covariance. To let a large shift widen the variances, as the exact worst case does, it is
Σ shape × log(1 + mᵀ H m / (2 shape)) over the residuals and the group effects, with Σ H = C⁻¹.
A *shift* is m in coordinates that are well scaled, and in which W is still sparse.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from model.ambiguity.rows import Rows, cross, rows_at, rows_of, times, weighted_sum
from model.arrays import Floats, Ints
from model.planner.compiled import kernel


class Expansion(NamedTuple):
    """The derivatives at a shift: of the site means, and of weights · means + penalty."""

    jacobian: Rows
    gradient: Floats
    hessian: Floats


@dataclass(frozen=True, eq=False)
class Tilt:
    mean: Floats  # by site, at shift 0
    basis: Floats  # m = basis @ shift
    loadings: Rows  # W @ basis
    widening: tuple[tuple[float, Floats], ...]  # (shape, H)
    # Each row's part in a site's mean, as a sparse sites × rows array; None if rows are sites.
    parts: Any = None
    # The variances widen by at most this share. Up to 1, the penalty stays convex.
    most_excess: float = np.inf
    reconstructed: bool = False
    lean: Floats | None = None  # adds lean · shift to the penalty

    @property
    def size(self) -> int:
        return self.loadings.size

    @cached_property
    def precision(self) -> Floats:
        """C⁻¹."""
        return np.sum([matrix for _, matrix in self.widening], axis=0)

    def shift_of(self, coefficients: Floats) -> Floats:
        """The shift that moves the regression's coefficients by this m."""
        return np.linalg.solve(self.basis, coefficients).astype(np.float64)

    def means(self, shift: Floats) -> Floats:
        growth = np.exp(times(self.loadings, shift))
        if self.parts is not None:
            growth = (self.parts @ growth) / (self.parts @ np.ones_like(growth))
        return self.mean * growth

    def largest_log_change(self, step: Floats) -> float:
        """Of any row's mean, if the shift moved by `step`."""
        return float(np.abs(times(self.loadings, step)).max())

    def penalty(self, shift: Floats) -> float:
        """Unless `most_excess` holds it back, it is not convex far from 0."""
        value = 0.0
        for shape, matrix in self.widening:
            excess = float(shift @ matrix @ shift) / (2 * shape)
            widened = min(excess, self.most_excess)
            value += shape * (np.log1p(widened) + (excess - widened) / (1 + widened))
        return float(value if self.lean is None else value + self.lean @ shift)

    def cost(self, shift: Floats, weights: Floats) -> float:
        """What the worst case minimises."""
        return float(weights @ self.means(shift)) + self.penalty(shift)

    def expansion(self, shift: Floats, weights: Floats) -> Expansion:
        growth = np.exp(times(self.loadings, shift))
        if self.parts is None:
            jacobian, by_row = self.loadings.scaled(self.mean * growth), weights * self.mean
        else:
            by_site = self.parts @ self.loadings.scaled(growth).dense()
            jacobian = rows_at(by_site, self._columns_of_sites).scaled(self.mean)
            by_row = self.parts.T @ (weights * self.mean)
        gradient = weighted_sum(weights, jacobian)
        hessian = cross(self.loadings, by_row * growth, self.loadings)
        self._add_penalty(shift, gradient, hessian)
        return Expansion(jacobian, gradient, hessian)

    def widened(self, shift: Floats) -> Floats:
        """The factors by which `shift` widens σu and σv."""
        excess = [float(shift @ matrix @ shift) / (2 * shape) for shape, matrix in self.widening]
        return np.sqrt(1 + np.minimum(excess, self.most_excess))

    def anchored(self, shift: Floats, weights: Floats, means: Floats) -> "Tilt":
        """A like family in which `shift` minimises the cost, and gives `means`."""
        own = self.means(shift)
        scale = np.divide(means, own, out=np.ones_like(own), where=own > 0)
        moved = dataclasses.replace(self, mean=self.mean * scale, lean=None)
        return dataclasses.replace(moved, lean=-moved.expansion(shift, weights).gradient)

    @cached_property
    def _columns_of_sites(self) -> Ints:
        return rows_of(self.parts @ np.abs(self.loadings.dense())).columns

    def _add_penalty(self, shift: Floats, gradient: Floats, hessian: Floats) -> None:
        for shape, matrix in self.widening:
            pushed = matrix @ shift
            excess = float(shift @ pushed) / (2 * shape)
            damping = 1 / (1 + min(excess, self.most_excess))
            slope = damping * pushed
            gradient += slope
            _add_bent(hessian, damping, matrix, (excess <= self.most_excess) / shape, slope)
        if self.lean is not None:
            gradient += self.lean


@kernel
def _add_bent(hessian: Floats, scale: float, matrix: Floats, bend: float, slope: Floats) -> None:
    """Adds scale × matrix − bend × slope slopeᵀ."""
    for row in range(len(slope)):
        fall = bend * slope[row]
        for column in range(len(slope)):
            hessian[row, column] += scale * matrix[row, column] - fall * slope[column]
