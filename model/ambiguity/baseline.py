"""What the planner believes about γ and θ before any doubt: the baseline π of both engines.

γ has the posterior of its regression. So has θ where the data came with the municipal files.
Otherwise θ's spread is reconstructed: log θ = const + W ρ, with ρ normal around 0 with precision
η Hu + ζ Hv, and η and ζ gamma-distributed around 1.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from model.ambiguity.hierarchy import Hierarchy, diagonalised, information, whitening_of
from model.ambiguity.inputs import (
    Inputs,
    designs,
    gamma_inputs,
    municipal_inputs,
    observed_sites,
    site_regressors,
)
from model.ambiguity.posterior import posterior_of
from model.ambiguity.regression import Projection
from model.ambiguity.rows import rows_of
from model.ambiguity.spread import Spread
from model.ambiguity.tilt import Tilt
from model.arrays import Floats, Ints
from model.sites.table import Sites

PARAMETER_NAMES = ("gamma", "theta")

# From the authors' municipal fit: σu and σv, and half its numbers of observations and of basins.
THETA_SDS = (0.389, 0.369)
THETA_SHAPES = (233.0, 35.0)
# The reconstruction's one fitted number, chosen to match their results at b = 0 under ambiguity.
THETA_TOTAL_WEIGHT = 220.0
THETA_TERMS = (
    "intercept",
    "lat",
    "lat_squared",
    "log_hist_temp",
    "temp_squared",
    "log_hist_precip",
)
_PRECISION_DRAWS = 6000


@dataclass(frozen=True, eq=False)
class Baseline:
    gamma: Tilt
    theta: Tilt
    gamma_spread: Spread
    theta_spread: Spread

    def of(self, name: str) -> tuple[Tilt, Spread]:
        """Both descriptions of "gamma" or of "theta"."""
        return getattr(self, name), getattr(self, f"{name}_spread")


@lru_cache(maxsize=8)
def baseline(sites: Sites) -> Baseline:
    """Raises an InputError that names any column the regressions need and `sites` lacks."""
    gamma, gamma_spread = _fitted(sites.carbon_density, gamma_inputs(sites))
    # A large transfer can put any sum at stake on γ. With a penalty that is not convex, plan and
    # worst case would then have no saddle point.
    gamma = replace(gamma, most_excess=1.0)
    municipal = municipal_inputs(sites)
    theta, theta_spread = (
        _reconstructed_theta(sites) if municipal is None else _fitted(sites.productivity, municipal)
    )
    return Baseline(gamma, theta, gamma_spread, theta_spread)


def _fitted(mean: Floats, inputs: Inputs) -> tuple[Tilt, Spread]:
    regression = inputs.regression
    posterior, hierarchy = posterior_of(regression), Hierarchy.of_posterior(regression)
    precisions = posterior.precisions
    spread = Spread(
        mean, hierarchy, inputs.projection, precisions, inputs.terms, inputs.source, regression
    )
    whitening = np.linalg.cholesky(posterior.covariance).astype(np.float64)
    group = np.median(precisions[:, 1]) * information(regression.design, regression.weight)[1]
    # Each precision is taken as gamma-distributed, with the shape that matches its spread.
    return _tilt(spread, whitening, group, 1 / np.log(precisions).var(0)), spread


def _reconstructed_theta(sites: Sites) -> tuple[Tilt, Spread]:
    at_sites, site_labels = _theta_regressors(sites)
    reference = observed_sites(sites)
    regressors, labels = _theta_regressors(reference)
    farmland = reference.farmland if reference.farmland.any() else np.ones(len(reference))
    weight = THETA_TOTAL_WEIGHT * farmland / farmland.sum()
    kept = _independent_columns(np.sqrt(weight)[:, None] * regressors)
    _, (design, site_design) = designs(
        (regressors[:, kept], labels), (at_sites[:, kept], site_labels)
    )
    residual, group = (
        matrix / sd**2 for matrix, sd in zip(information(design, weight), THETA_SDS, strict=True)
    )
    basis, share = diagonalised(residual, group)
    shape = np.array(THETA_SHAPES)
    spread = Spread(
        sites.productivity,
        Hierarchy(basis, share, np.zeros(len(share)), shape, rate=shape, fitted=False),
        Projection(site_design),
        np.random.default_rng(0).gamma(shape, 1 / shape, (_PRECISION_DRAWS, 2)),
        tuple(THETA_TERMS[column] for column in kept),
        "reconstructed",
        sd_units=THETA_SDS,
    )
    return _tilt(spread, whitening_of(residual + group), group, shape), spread


def _tilt(spread: Spread, whitening: Floats, group: Floats, shapes: Floats) -> Tilt:
    """C is whitening @ whiteningᵀ, and `group` is Hv. The rest of C⁻¹ is the residuals' part."""
    design, to_white = spread.projection.design, np.linalg.inv(whitening)
    share, axes = np.linalg.eigh(whitening.T @ group @ whitening)
    # Whitening the slopes together, but each group by itself, keeps W sparse.
    is_slope = np.arange(len(share)) < design.slope_count
    kept = np.outer(is_slope, is_slope) | np.eye(len(share), dtype=bool)
    basis = np.where(kept, whitening_of(np.where(kept, to_white.T @ to_white, 0)), 0)
    along = axes.T @ to_white @ basis
    of_residuals, of_groups = ((along.T * part.clip(0, 1)) @ along for part in (1 - share, share))
    return Tilt(
        spread.mean,
        basis,
        rows_of(design.matrix @ basis),
        ((shapes[0], of_residuals), (shapes[1], of_groups)),
        spread.parts,
        reconstructed=spread.source == "reconstructed",
    )


def _theta_regressors(sites: Sites) -> tuple[Floats, Ints]:
    regressors, labels = site_regressors(sites)
    one, rain, heat, lat = regressors.T[:4]
    return np.column_stack([one, lat, lat**2, heat, heat**2, rain]), labels


def _independent_columns(matrix: Floats) -> list[int]:
    """Farmland in only a few sites cannot tell all the regressors apart."""
    kept: list[int] = []
    for column in range(matrix.shape[1]):
        if np.linalg.matrix_rank(matrix[:, [*kept, column]], rtol=1e-6) > len(kept):
            kept.append(column)
    return kept
