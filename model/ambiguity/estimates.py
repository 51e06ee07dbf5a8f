"""What draws from a worst case g ∝ exp(−h) π say about it, with h = weights · site values.

Means use the score of g as control variates: it has mean zero and follows most of a smooth
function's scatter (Mira, Solgi and Imparato's zero-variance MCMC). Relative entropy is
−E_g h − log E_π exp(−h). Baseline draws never reach g, so the second term comes from bridge
sampling between g and a normal fitted to it (Meng and Wong).
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import multivariate_normal

from model.ambiguity.gibbs import Draws
from model.ambiguity.spread import Spread
from model.arrays import Floats

_BATCHES = 40  # of consecutive draws, whose means are nearly independent


class Means(NamedTuple):
    mean: Floats
    error: Floats  # Monte Carlo standard error


def site_means(spread: Spread, weights: Floats, draws: Draws) -> Means:
    hierarchy, design = spread.hierarchy, spread.projection.design
    coefficients, precisions = draws.pooled()
    coordinates = hierarchy.coordinates(coefficients)
    by_row = np.exp(design.predict(coefficients))
    mean, precision = hierarchy.conditional(precisions)

    tilt_slope = (by_row * spread.row_weights(weights)) @ design.matrix @ hierarchy.basis
    precision_score = hierarchy.shape - precisions * hierarchy.rates(coordinates)
    if not hierarchy.fitted:  # here x has a normal's own constant, which moves with η and ζ
        precision_score += precisions * ((0.5 / precision) @ hierarchy.shares.T)
    # Against the bound on ζ its score no longer has mean zero, so only that of η is used.
    scores = np.column_stack([precision * (mean - coordinates) - tilt_slope, precision_score[:, 0]])

    values = spread.scale * spread.projection.to_sites(by_row)
    centred = scores - scores.mean(0)
    steadied = values - scores @ np.linalg.solve(centred.T @ centred, centred.T @ values)
    batches = np.array([batch.mean(0) for batch in np.array_split(steadied, _BATCHES)])
    return Means(steadied.mean(0), batches.std(0, ddof=1) / np.sqrt(_BATCHES))


def log_normaliser(spread: Spread, weights: Floats, draws: Draws, seed: int = 0) -> float:
    """log E_π exp(−h)."""
    hierarchy, row_weights = spread.hierarchy, spread.row_weights(weights)
    coefficients, precisions = draws.pooled()
    mean, precision = hierarchy.conditional(precisions)
    standard = (hierarchy.coordinates(coefficients) - mean) * np.sqrt(precision)
    # Fitting the normal to the draws that it is then compared with would bias the estimate.
    training, held_out = np.array_split(np.hstack([standard, np.log(precisions)]), 2)
    normal = multivariate_normal(training.mean(0), np.cov(training.T), seed=seed)

    def log_ratio(points: Floats) -> Floats:
        z, precisions = points[:, :-2], np.exp(points[:, -2:])
        mean, precision = hierarchy.conditional(precisions)
        coefficients = (mean + z / np.sqrt(precision)) @ hierarchy.basis.T
        log_baseline = (
            hierarchy.log_marginal(precisions)
            - spread.quadrature.log_integral
            - ((z**2).sum(1) + hierarchy.size * np.log(2 * np.pi)) / 2
        )
        tilt = np.exp(spread.projection.design.predict(coefficients)) @ row_weights
        return log_baseline - tilt - normal.logpdf(points)

    at_worst, at_normal = log_ratio(held_out), log_ratio(normal.rvs(len(held_out)))
    return brentq(
        lambda level: expit(at_normal - level).sum() - expit(level - at_worst).sum(),
        at_worst.min() - 50,
        at_worst.max() + 50,
    )


def relative_entropy(
    spread: Spread, weights: Floats, draws: Draws, means: Floats, seed: int = 0
) -> float:
    """KL(g ‖ π), given g's site `means`."""
    estimate = -float(weights @ means) - log_normaliser(spread, weights, draws, seed)
    # By Jensen's inequality it lies in this range, which for a faint tilt is tighter than the
    # estimate's own error.
    return float(np.clip(estimate, 0, max(float(weights @ (spread.mean - means)), 0)))
