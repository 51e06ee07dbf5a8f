"""Two ways to find a low and a high state in monthly prices."""

import logging
import warnings
from typing import Any

import numpy as np

from model.arrays import Floats
from model.errors import InputError, SolveError

_FEWEST_MONTHS, _MOST_MONTHS = 24, 6000
# The likelihood has several peaks, so the states' means start at each pair of quantiles.
_STARTS = ((0.05, 0.5), (0.1, 0.9), (0.25, 0.75), (0.5, 0.95), (0.0, 1.0))
_MOST_ITERATIONS = 1000


def require_enough(prices: Floats) -> None:
    if not _FEWEST_MONTHS <= len(prices) <= _MOST_MONTHS:
        raise InputError(
            f"fitting the chain takes {_FEWEST_MONTHS} to {_MOST_MONTHS} monthly prices, "
            f"not {len(prices)}"
        )
    if np.ptp(prices) == 0:
        raise InputError("the price series never changes, so it has no low and high state")


def hidden_markov(prices: Floats, variance: str) -> dict[str, Any]:
    """A Gaussian hidden Markov model of the log price, at the highest likelihood found."""
    logs = np.log(prices)[:, None]
    fits = [fit for start in _STARTS if (fit := _fitted(logs, variance, start)) is not None]
    if not fits:
        raise SolveError("the hidden Markov model did not converge: try the quartile rule")
    best = max(fits, key=lambda fit: fit.score(logs))
    order = np.argsort(best.means_.ravel())
    return {
        "prices": np.exp(best.means_.ravel()[order]),
        "log_price_sd": np.sqrt(best.covars_.ravel()[order]),
        "monthly_transition": best.transmat_[np.ix_(order, order)],
        "high_probability": best.predict_proba(logs)[:, order[1]],
        "log_likelihood": best.score(logs),
        "aic": best.aic(logs),
        "bic": best.bic(logs),
    }


def _fitted(logs: Floats, variance: str, quantiles: tuple[float, float]) -> Any:
    from hmmlearn.hmm import GaussianHMM

    # It warns whenever its prior on the variances lowers the likelihood in the last digits.
    logging.getLogger("hmmlearn.base").setLevel(logging.ERROR)
    model = GaussianHMM(
        n_components=2,
        covariance_type="diag" if variance == "distinct" else "tied",
        n_iter=_MOST_ITERATIONS,
        tol=1e-8,
        init_params="c",
    )
    model.startprob_ = np.full(2, 0.5)
    model.transmat_ = np.array([[0.9, 0.1], [0.1, 0.9]])
    model.means_ = np.quantile(logs, quantiles)[:, None]
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            likelihood = model.fit(logs).score(logs)
    except ValueError:  # one state emptied
        return None
    return model if np.isfinite(likelihood) and model.monitor_.iter < _MOST_ITERATIONS else None


def quartile_rule(prices: Floats) -> dict[str, Any]:
    """The states are the quartiles; the series switches when it touches the other one."""
    low, high = np.quantile(prices, [0.25, 0.75])
    if low == high:
        raise InputError("the price series has equal quartiles, so it has no low and high state")
    touches = np.flatnonzero((prices <= low) | (prices >= high))
    # Months before the first touch take its state.
    latest = touches[(np.searchsorted(touches, np.arange(len(prices)), "right") - 1).clip(0)]
    states = (prices[latest] >= high).astype(np.int64)
    counts = np.zeros((2, 2))
    np.add.at(counts, (states[:-1], states[1:]), 1)
    return {
        "prices": np.array([low, high]),
        "monthly_transition": counts / counts.sum(axis=1, keepdims=True),
        "high_probability": states.astype(np.float64),
    }
