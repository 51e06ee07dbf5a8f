"""Tables that describe a fitted regression, from either sampler's draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.ambiguity.regression import Regression
from model.arrays import Floats

LEVELS = (0.1, 0.5, 0.9)
LEVEL_NAMES = ("q10", "q50", "q90")
SD_TERMS = ("sigma_u", "sigma_v")


@dataclass(frozen=True, eq=False)
class Summary:
    terms: tuple[str, ...]  # the slopes, then σu and σv
    draws: Floats  # one column a term
    r_squared: Floats | None  # one a draw; None where nothing was fitted

    @classmethod
    def of(
        cls,
        slopes: tuple[str, ...],
        coefficients: Floats,
        sds: Floats,
        regression: Regression | None,
    ) -> "Summary":
        return cls(
            (*slopes, *SD_TERMS),
            np.hstack([coefficients[:, : len(slopes)], sds]),
            None if regression is None else r_squared(regression, coefficients),
        )

    @property
    def quantiles(self) -> dict[str, dict[str, float]]:
        """The 10%, 50% and 90% points of each term."""
        return {term: band(self.draws[:, column]) for column, term in enumerate(self.terms)}

    def to_dict(self) -> dict[str, Any]:
        r_squared = None if self.r_squared is None else band(self.r_squared)
        return {"quantiles": self.quantiles, "r_squared": r_squared}


def band(draws: Floats) -> dict[str, float]:
    return dict(zip(LEVEL_NAMES, np.quantile(draws, LEVELS).tolist(), strict=True))


def r_squared(regression: Regression, coefficients: Floats) -> Floats:
    """Bayesian R² for each draw: var(fit) / (var(fit) + var(residual)), group effects included.

    Observations count alike, whatever their weights.
    """
    covariance = np.cov(regression.design.matrix.T, regression.outcome)
    fit = ((coefficients @ covariance[:-1, :-1]) * coefficients).sum(1)
    residual = covariance[-1, -1] - 2 * coefficients @ covariance[-1, :-1] + fit
    return fit / (fit + residual)
