"""A regression with group effects, and the way from its coefficients to the sites.

    y = R β + ν[group] + u,   u ~ N(0, σu² / weight),   ν ~ N(0, σv²)

The coefficients ρ = (β, ν) give each site Σ share × exp(R β + ν) over the rows that lie in it.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Design:
    """Rows of regressors. `group` counts from 0, and means nothing if `group_count` is 0."""

    regressors: Floats
    group: Ints
    group_count: int

    @property
    def slope_count(self) -> int:
        return self.regressors.shape[1]

    @cached_property
    def matrix(self) -> Floats:
        """W: the regressors, then one indicator a group."""
        return np.hstack([self.regressors, self.group[:, None] == np.arange(self.group_count)])

    def predict(self, coefficients: Floats) -> Floats:
        """W ρ, for one ρ or for one a row."""
        slopes, effects = np.split(coefficients, [self.slope_count], axis=-1)
        predicted = slopes @ self.regressors.T
        return predicted + effects[..., self.group] if self.group_count else predicted


@dataclass(frozen=True, eq=False)
class Regression:
    design: Design
    outcome: Floats
    weight: Floats

    @property
    def digest(self) -> str:
        design = self.design
        digest = hashlib.sha256(str(design.group_count).encode())
        for values in (design.regressors, design.group, self.outcome, self.weight):
            digest.update(np.ascontiguousarray(values, "<f8").tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Projection:
    design: Design
    shares: Any = None  # G, a sparse sites × rows array; None where each row is a site

    def to_sites(self, by_row: Floats) -> Floats:
        """G applied along the last axis."""
        return by_row if self.shares is None else (self.shares @ by_row.T).T

    def to_rows(self, by_site: Floats) -> Floats:
        return by_site if self.shares is None else self.shares.T @ by_site

    def values(self, coefficients: Floats) -> Floats:
        """Each site's value, for one ρ or for one a row."""
        return self.to_sites(np.exp(self.design.predict(coefficients)))
