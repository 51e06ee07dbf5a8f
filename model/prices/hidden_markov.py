"""A two-state Gaussian hidden Markov model of the log price, fitted by Baum and Welch's algorithm.

Each round finds every month's chance of either state, given the whole series, and then takes the
means, variances and transitions that those chances imply.
"""

from typing import Any, NamedTuple

import numpy as np

from model.arrays import Floats
from model.errors import SolveError
from model.messages import Message
from model.planner.compiled import kernel

# The likelihood has several peaks, so the states' means start at each pair of quantiles.
_STARTS = ((0.05, 0.5), (0.1, 0.9), (0.25, 0.75), (0.5, 0.95), (0.0, 1.0))
_MOST_ROUNDS = 1000
_SETTLED = 1e-8  # a smaller rise of the log likelihood ends the fit
# Added to a state's sum of squares, so that it cannot shrink onto one month. The published chain
# was fitted with this prior.
_PRIOR_SQUARES = 1e-2
_FIRST_EXTRA_VARIANCE = 1e-3


class _Model(NamedTuple):
    first: Floats  # the chance of each state in the first month
    transition: Floats
    means: Floats
    variances: Floats

    def smoothed(self, logs: Floats) -> tuple[float, Floats, Floats]:
        """The log likelihood, each month's chance of each state, and the expected transitions."""
        squares = (logs[:, None] - self.means) ** 2 / self.variances
        log_density = -(squares + np.log(2 * np.pi * self.variances)) / 2
        peak = log_density.max(axis=1, keepdims=True)
        scales, chances, moves = _forward_backward(
            self.first, self.transition, np.exp(log_density - peak)
        )
        return float(np.log(scales).sum() + peak.sum()), chances, moves


def hidden_markov(prices: Floats, variance: str) -> dict[str, Any]:
    """The fit with the highest likelihood found; `variance` is "distinct" or "common"."""
    logs, common = np.log(prices), variance == "common"
    with np.errstate(divide="ignore", invalid="ignore"):  # a state may empty
        fits = [fit for start in _STARTS if (fit := _fitted(logs, common, start)) is not None]
    if not fits:
        raise SolveError(Message("prices.no_fit"))
    best = max(fits, key=lambda fit: fit.smoothed(logs)[0])
    likelihood, chances, _ = best.smoothed(logs)
    order, free = np.argsort(best.means), 6 if common else 7
    return {
        "prices": np.exp(best.means[order]),
        "log_price_sd": np.sqrt(best.variances[order]),
        "monthly_transition": best.transition[np.ix_(order, order)],
        "high_probability": chances[:, order[1]],
        "log_likelihood": likelihood,
        "aic": 2 * free - 2 * likelihood,
        "bic": np.log(len(logs)) * free - 2 * likelihood,
    }


def _fitted(logs: Floats, common: bool, quantiles: tuple[float, float]) -> _Model | None:
    """None if a state empties, or the likelihood does not settle."""
    model = _Model(
        first=np.full(2, 0.5),
        transition=np.array([[0.9, 0.1], [0.1, 0.9]]),
        means=np.quantile(logs, quantiles),
        variances=np.full(2, logs.var(ddof=1) + _FIRST_EXTRA_VARIANCE),
    )
    before = -np.inf
    for _ in range(_MOST_ROUNDS):
        likelihood, chances, moves = model.smoothed(logs)
        months = chances.sum(axis=0)
        means = logs @ chances / months
        squares = (chances * (logs[:, None] - means) ** 2).sum(axis=0)
        if common:
            squares, months = np.full(2, squares.sum()), np.full(2, len(logs))
        transition = moves / moves.sum(axis=1, keepdims=True)
        model = _Model(chances[0], transition, means, (squares + _PRIOR_SQUARES) / months)
        if not all(np.isfinite(part).all() for part in model):
            return None
        if likelihood - before < _SETTLED:
            return model
        before = likelihood
    return None


@kernel
def _forward_backward(
    first: Floats, transition: Floats, density: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each month's density given the earlier ones, then the last two results of `smoothed`."""
    count = len(density)
    scales, chances, moves = np.empty(count), np.empty((count, 2)), np.zeros((2, 2))
    foreseen = np.empty((count + 1, 2))  # the chances given the earlier months alone
    foreseen[0, 0], foreseen[0, 1] = first[0], first[1]
    for month in range(count):
        low, high = foreseen[month, 0] * density[month, 0], foreseen[month, 1] * density[month, 1]
        scales[month] = low + high
        chances[month, 0], chances[month, 1] = low / (low + high), high / (low + high)
        for then in range(2):
            moving = low * transition[0, then] + high * transition[1, then]
            foreseen[month + 1, then] = moving / (low + high)
    for month in range(count - 2, -1, -1):
        for now in range(2):
            filtered, chances[month, now] = chances[month, now], 0.0
            for then in range(2):
                if foreseen[month + 1, then] > 0:
                    came_from = filtered * transition[now, then] / foreseen[month + 1, then]
                    moves[now, then] += came_from * chances[month + 1, then]
                    chances[month, now] += came_from * chances[month + 1, then]
    return scales, chances, moves
