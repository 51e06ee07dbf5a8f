"""The 2023 draft's regression, which has no group effects and so has a closed-form posterior.

With n observations, p slopes, the weighted least-squares fit b and its sum of squares S,

    1 / σu² ~ Gamma((n − p) / 2, rate S / 2),    β | σu ~ N(b, σu² (Rᵀ W R)⁻¹)

so each slope is Student's t with n − p degrees of freedom.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainccinv, stdtrit

from model.ambiguity.gibbs import Draws
from model.ambiguity.hierarchy import information, whitening_of
from model.ambiguity.regression import Regression
from model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Conjugate:
    slopes: Floats  # b
    whitening: Floats  # times its transpose, (Rᵀ W R)⁻¹
    freedom: int  # n − p
    squares: float  # S

    @classmethod
    def of(cls, regression: Regression) -> "Conjugate":
        design, outcome, weight = regression.design, regression.outcome, regression.weight
        whitening = whitening_of(information(design, weight)[0])
        slopes = whitening @ whitening.T @ design.matrix.T @ (weight * outcome)
        squares = float(weight @ (outcome - design.predict(slopes)) ** 2)
        return cls(slopes, whitening, len(outcome) - len(slopes), squares)

    def quantiles(self, levels: Floats) -> Floats:
        """Levels × (the slopes, then σu)."""
        scale = np.sqrt(self.squares / self.freedom * (self.whitening**2).sum(axis=1))
        slopes = self.slopes + np.outer(stdtrit(self.freedom, levels), scale)
        sds = np.sqrt(self.squares / 2 / gammainccinv(self.freedom / 2, levels))
        return np.column_stack([slopes, sds])

    def sample(self, seed: int, chains: int, draws: int) -> Draws:
        """Independent draws, shaped like a sampler's."""
        random = np.random.default_rng(seed)
        precisions = random.gamma(self.freedom / 2, 2 / self.squares, (chains, draws, 1))
        noise = random.standard_normal((chains, draws, len(self.slopes))) @ self.whitening.T
        return Draws(self.slopes + noise / np.sqrt(precisions), precisions)
