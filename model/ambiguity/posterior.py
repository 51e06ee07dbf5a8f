"""A regression's posterior in brief, and the copy for γ that ships with the product."""

import io
from pathlib import Path
from typing import NamedTuple

import numpy as np

from model.ambiguity.gibbs import sample_gibbs
from model.ambiguity.hierarchy import Hierarchy
from model.ambiguity.inputs import gamma_inputs
from model.ambiguity.regression import Regression
from model.arrays import Floats
from model.atomic import save_bytes
from model.paths import DATA_DIR
from model.sites.bundled import bundled_sites

FORMAT_VERSION = 1
SHIPPED_FILE = DATA_DIR / "derived" / "gamma_posterior.npz"


class Posterior(NamedTuple):
    mean: Floats  # of (β, ν)
    covariance: Floats
    precisions: Floats  # draws of (η, ζ), one a row


def posterior_of(regression: Regression) -> Posterior:
    """The shipped posterior if it is of this very regression; otherwise a seeded Gibbs fit."""
    return read(SHIPPED_FILE, regression) or _sampled(regression)


def read(path: Path, regression: Regression) -> Posterior | None:
    """None if the file is missing, or of another format or regression."""
    if not path.is_file():
        return None
    with np.load(path, allow_pickle=False) as archive:
        if archive["version"] != FORMAT_VERSION or archive["digest"] != regression.digest:
            return None
        return Posterior(*(archive[name].astype(np.float64) for name in Posterior._fields))


def remake(path: Path = SHIPPED_FILE) -> Path:
    """Fit γ on the fine grid and write the file."""
    regression, content = _bundled_regression(), io.BytesIO()
    posterior = _sampled(regression)
    np.savez(
        content,
        version=FORMAT_VERSION,
        digest=regression.digest,
        mean=posterior.mean,
        covariance=posterior.covariance,
        precisions=posterior.precisions.astype(np.float32),
    )
    save_bytes(path, content.getvalue())
    return path


def is_stale(path: Path = SHIPPED_FILE) -> bool:
    """Whether a new fit would differ by more than Monte Carlo error, which varies by platform."""
    regression = _bundled_regression()
    shipped, fresh = read(path, regression), _sampled(regression)
    if shipped is None:
        return True
    spread = np.sqrt(np.diag(fresh.covariance))
    return bool(
        (np.abs(shipped.mean - fresh.mean) > 0.02 * spread).any()
        or (np.abs(shipped.covariance - fresh.covariance) > 0.02 * np.outer(spread, spread)).any()
        or not np.allclose(shipped.precisions.mean(0), fresh.precisions.mean(0), rtol=0.02)
    )


def _bundled_regression() -> Regression:
    return gamma_inputs(bundled_sites(1043)).regression


def _sampled(regression: Regression) -> Posterior:
    precisions = sample_gibbs(regression).precisions.reshape(-1, 2)
    return Posterior(*Hierarchy.of_posterior(regression).moments(precisions), precisions)
