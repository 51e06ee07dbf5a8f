"""The worst case for a given plan: the shift m that minimises

    a·θ(m) + c·γ(m) + ξ penalty(m)

where a and c are the plan's exposures, in billions of dollars. It splits into a problem for θ and
one for γ. Neither is convex far out; the minimum meant is the one that descent from near 0 finds.
"""

import numpy as np
from scipy.linalg import lapack

from model.ambiguity.tilt import Tilt
from model.arrays import Floats
from model.errors import SolveError
from model.messages import Message

_MAX_STEPS = 200
# No step changes a site's mean by more than this in logarithms, so that descent stays local.
LONGEST_LOG_STEP = 0.3


def worst_shift(
    tilt: Tilt, weights: Floats, start: Floats, steps: int | None = None
) -> tuple[Floats, float]:
    """The shift that minimises weights·means + penalty, and that minimum, by Newton's method.

    With `steps`, it stops after that many, wherever it is.
    """
    shift, current = start, tilt.cost(start, weights)
    for _ in range(steps or _MAX_STEPS):
        _, gradient, hessian = tilt.expansion(shift, weights)
        step = -solve_definite(factor_definite(hessian, tilt.precision), gradient)
        promised = float(-gradient @ step)
        if promised <= 1e-13 * (1 + np.abs(weights) @ tilt.mean):
            return shift + step, current - promised / 2
        length = min(1.0, LONGEST_LOG_STEP / tilt.largest_log_change(step))
        slope = promised / 10
        while (reached := tilt.cost(shift + length * step, weights)) > current - length * slope:
            length /= 2
            if length < 1e-12:
                return shift, current
        shift, current = shift + length * step, reached
    if steps:
        return shift, current
    raise SolveError(Message("solver.no_worst_case"))


def factor_definite(matrix: Floats, precision: Floats) -> Floats:
    """The Cholesky factor of `matrix`, plus as much of `precision` as makes it definite."""
    lift = 0.0
    while np.isfinite(lift):
        lifted = matrix + lift * precision if lift else matrix
        factor, failed = lapack.dpotrf(lifted, lower=True)
        if not failed:
            return factor
        lift = max(4 * lift, 0.1)
    raise np.linalg.LinAlgError("the worst case's Hessian is not finite")


def solve_definite(factor: Floats, right_side: Floats) -> Floats:
    return lapack.dpotrs(factor, right_side, lower=True)[0]
