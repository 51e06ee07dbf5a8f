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
    terms: tuple[str, ...]  # the slopes, then σu and, with group effects, σv
    draws: Floats  # one column a term
    r_squared: Floats | None  # one a draw; None where nothing was fitted
    exact_quantiles: Floats | None = None  # levels × terms, where there is a closed form

    @classmethod
    def of(
        cls,
        slopes: tuple[str, ...],
        coefficients: Floats,
        sds: Floats,
        regression: Regression | None,
    ) -> "Summary":
        return cls(
            (*slopes, *SD_TERMS[: sds.shape[1]]),
            np.hstack([coefficients[:, : len(slopes)], sds]),
            None if regression is None else r_squared(regression, coefficients),
        )

    @property
    def quantiles(self) -> dict[str, dict[str, float]]:
        """The 10%, 50% and 90% points of each term."""
        points = self.exact_quantiles
        points = np.quantile(self.draws, LEVELS, axis=0) if points is None else points
        by_term = zip(self.terms, points.T.tolist(), strict=True)
        return {term: dict(zip(LEVEL_NAMES, each, strict=True)) for term, each in by_term}

    @property
    def bands(self) -> dict[str, dict[str, float]]:
        """`quantiles`, and last those of R² if there is one."""
        fitted = {} if self.r_squared is None else {"r_squared": band(self.r_squared)}
        return self.quantiles | fitted

    def to_dict(self) -> dict[str, Any]:
        return {"quantiles": self.quantiles, "r_squared": self.bands.get("r_squared")}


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
