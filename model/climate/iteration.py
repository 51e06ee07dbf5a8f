"""Drives a discretised value equation to zero by implicit steps in pseudo-time.

A step solves (1/τ − L) Δ = residual, where L is the equation's derivative in the value. τ grows
while steps succeed, which ends as Newton's method, and shrinks when one leaves the values for
which an optimal emission exists.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from model.arrays import Floats
from model.errors import SolveError
from model.messages import Message

TOLERANCE = 1e-9  # on the largest residual; the equation's terms are about η = 0.032
MAX_STEPS = 300
_FIRST_PACE = 1e3  # τ, years


class Linearised(NamedTuple):
    """The equation at one value function."""

    emissions: Floats
    residual: Floats
    # L by diagonals: offset k holds, at each point, the weight on the point k further on.
    diagonals: dict[int, Floats]


class Solved(NamedTuple):
    value: Floats
    emissions: Floats
    residual: float  # the largest, in size


# Gives None for a value function under which more emissions would always be better.
Equation = Callable[[Floats], Linearised | None]


def settle(equation: Equation, value: Floats, what: str, tolerance: float = TOLERANCE) -> Solved:
    """The solution of `equation`, starting from `value`. Raises SolveError if there is none."""
    state, pace = equation(value), _FIRST_PACE
    if state is None:
        raise SolveError(Message("climate.no_start", what=what))
    for _ in range(MAX_STEPS):
        residual = float(np.abs(state.residual).max())
        if residual < tolerance:
            return Solved(value, state.emissions, residual)
        trial = value + _step(state, pace)
        with np.errstate(all="ignore"):
            after = equation(trial)
        if after is None or not np.abs(after.residual).max() < 10 * residual:
            pace = min(pace, _FIRST_PACE) / 4
        else:
            value, state, pace = trial, after, min(pace * 4, 1e12)
    raise SolveError(Message("climate.unsettled", what=what, residual=residual, steps=MAX_STEPS))


def _step(state: Linearised, pace: float) -> Floats:
    size, reach = state.residual.size, max(map(abs, state.diagonals))
    bands = np.zeros((2 * reach + 1, size))
    for offset, weights in state.diagonals.items():
        bands[reach - offset] = -np.roll(weights.ravel(), offset)
    bands[reach] += 1 / pace
    change = solve_banded((reach, reach), bands, state.residual.ravel(), check_finite=False)
    return change.reshape(state.residual.shape)


def upwind(forward: Floats, backward: Floats, stride: int, axis: int) -> dict[int, Floats]:
    """The diagonals of forward × (v[next] − v) + backward × (v − v[previous]) along `axis`.

    At each edge the difference that would leave the grid is taken inward.
    """
    ahead, behind = forward.swapaxes(0, axis).copy(), backward.swapaxes(0, axis).copy()
    ahead[0] += behind[0]
    behind[-1] += ahead[-1]
    behind[0] = ahead[-1] = 0
    ahead, behind = ahead.swapaxes(0, axis), behind.swapaxes(0, axis)
    return {stride: ahead, 0: behind - ahead, -stride: -behind}


def differences(value: Floats, step: float, axis: int) -> tuple[Floats, Floats]:
    """Forward and backward differences, inward at the edges."""
    slopes = np.diff(value, axis=axis) / step
    first, last = slopes.take([0], axis), slopes.take([-1], axis)
    return np.concatenate([slopes, last], axis), np.concatenate([first, slopes], axis)
