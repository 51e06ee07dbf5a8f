"""The data that the two Stan programs take, and their draws as arrays."""

from typing import Any

import numpy as np
from scipy.sparse import eye_array

from model.ambiguity.cmdstan import run_chains
from model.ambiguity.gibbs import CHAINS, DRAWS, WARMUP, Draws
from model.ambiguity.hierarchy import MAX_GROUP_PRECISION
from model.ambiguity.regression import Design, Projection, Regression
from model.ambiguity.spread import Spread
from model.arrays import Floats, Ints
from model.errors import Progress

TILTED_DRAWS = 1500
TILTED_WARMUP = 300


def sample_baseline(
    regression: Regression,
    projection: Projection,
    seed: int = 0,
    chains: int = CHAINS,
    draws: int = DRAWS,
    warmup: int = WARMUP,
    progress: Progress | None = None,
) -> tuple[Draws, Floats]:
    """Draws from stan/baseline.stan, and the site means that it projects."""
    design, rows = regression.design, projection.design
    shares = projection.shares
    if shares is None:
        shares = eye_array(len(rows.group), format="csr")
    data = {
        "N": len(regression.outcome),
        "P": design.slope_count,
        "J": design.group_count,
        "R": design.regressors,
        "group": _from_one(design),
        "y": regression.outcome,
        "weight": regression.weight,
        "max_group_precision": MAX_GROUP_PRECISION,
        "M": len(rows.group),
        "R_fit": rows.regressors,
        "group_fit": _from_one(rows),
        "S": shares.shape[0],
        "overlaps": shares.nnz,
        "G_share": shares.data,
        "G_column": shares.indices + 1,
        "G_start": shares.indptr + 1,
    }
    # Stan's own start for a bounded parameter would be next to the bound, deep in the funnel.
    offsets = np.random.default_rng(seed).uniform(-2, 2, chains)
    starts = [{"log_zeta": min(each - np.log(regression.outcome.var()), 10)} for each in offsets]
    found, divergences = run_chains(
        "baseline",
        data,
        ("coefficients", "log_eta", "log_zeta", "site_value"),
        seed=seed,
        chains=chains,
        progress=progress,
        starts=starts,
        iter_sampling=draws,
        iter_warmup=warmup,
    )
    sampled = Draws(found["coefficients"], _precisions(found), divergences)
    return sampled, found["site_value"].mean((0, 1))


def sample_tilted(
    spread: Spread,
    weights: Floats,
    seed: int = 0,
    near: Floats | None = None,
    draws: int = TILTED_DRAWS,
    progress: Progress | None = None,
) -> Draws:
    """Draws from g ∝ exp(−weights · site values) π, starting `near` a shift m of the coefficients.

    With negative weights g is not integrable far out. The chains stay with the mode they start by.
    """
    hierarchy, design = spread.hierarchy, spread.projection.design
    data = {
        "P": design.slope_count,
        "J": design.group_count,
        "basis": hierarchy.basis,
        "share": hierarchy.residual_share,
        "pull": hierarchy.pull,
        "shape": hierarchy.shape,
        "rate": hierarchy.rate,
        "fitted": int(hierarchy.fitted),
        "max_group_precision": MAX_GROUP_PRECISION,
        "M": len(design.group),
        "R": design.regressors,
        "group": _from_one(design),
        "exposure": spread.row_weights(weights),
    }
    logs = np.log(spread.precisions)
    # Stan samples log ζ as the log of its distance from the bound.
    unbounded = np.log(np.log(MAX_GROUP_PRECISION) - logs[:, 1])
    found, divergences = run_chains(
        "tilted",
        data,
        ("z", "log_eta", "log_zeta"),
        seed=seed,
        chains=CHAINS,
        progress=progress,
        starts=_starts(spread, near, seed),
        iter_sampling=draws,
        iter_warmup=TILTED_WARMUP,
        inv_metric=np.append(np.ones(hierarchy.size), [logs[:, 0].var(), unbounded.var()]),
    )
    precisions = _precisions(found)
    mean, precision = hierarchy.conditional(precisions)
    coordinates = mean + found["z"] / np.sqrt(precision)
    return Draws(coordinates @ hierarchy.basis.T, precisions, divergences)


def _starts(spread: Spread, near: Floats | None, seed: int) -> list[dict[str, Any]]:
    random, hierarchy = np.random.default_rng(seed), spread.hierarchy
    moved = 0 if near is None else hierarchy.coordinates(near)
    return [
        {
            "z": moved * np.sqrt(hierarchy.conditional(precisions)[1])
            + random.standard_normal(hierarchy.size),
            "log_eta": np.log(precisions[0]),
            "log_zeta": np.log(precisions[1]),
        }
        for precisions in random.choice(spread.precisions, CHAINS)
    ]


def _from_one(design: Design) -> Ints:
    return design.group + 1 if design.group_count else np.zeros_like(design.group)


def _precisions(found: dict[str, Floats]) -> Floats:
    precisions = np.exp(np.stack([found["log_eta"], found["log_zeta"]], axis=-1))
    # Rounding in Stan's output can step over the bound.
    return np.minimum(precisions, [np.inf, MAX_GROUP_PRECISION])
