"""The lowest level of a policy at which a target is met."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from scipy.optimize import brentq, minimize_scalar

Surplus = Callable[[float], float]  # by how much a level beats the target; below zero, it fails


def lowest_sufficient(surplus: Surplus, levels: Iterable[float], decimals: int) -> float | None:
    """Climb `levels` to the first that meets the target, then narrow down from there.

    The answer has `decimals` places and meets the target; one step lower does not, unless the
    answer is the first of `levels`. None means that none of `levels` meets it.
    """
    known = _Remembered(surplus, decimals)
    levels = list(levels)
    if known(levels[0]) > 0:
        return levels[0]
    for failing, level in pairwise(levels):
        if known(level) > 0:
            # Rounding makes a staircase, so the last bracket straddles two neighbouring levels.
            brentq(known, failing, level, xtol=10.0**-decimals / 4, maxiter=500)
            return min(tried for tried, value in known.values.items() if value > 0)
    return None


def nearest_miss(surplus: Surplus, levels: Sequence[float], decimals: int) -> float:
    """The level that does best. More is not always better, so it may lie between `levels`."""
    known = _Remembered(surplus, decimals)
    best = levels.index(max(levels, key=known))
    if 0 < best < len(levels) - 1:
        around, options = (levels[best - 1], levels[best + 1]), {"maxiter": 12}
        minimize_scalar(lambda level: -known(level), bounds=around, options=options)
    return max(known.values, key=known)


class _Remembered:
    """`surplus` at rounded levels, each worked out once."""

    def __init__(self, surplus: Surplus, decimals: int) -> None:
        self._surplus, self._decimals = surplus, decimals
        self.values: dict[float, float] = {}

    def __call__(self, level: float) -> float:
        level = round(float(level), self._decimals)
        if level not in self.values:
            # At an exact zero Brent's method would stop, anywhere along a plateau.
            self.values[level] = self._surplus(level) or 1e-12
        return self.values[level]
