"""The range that is shown for a figure that differs from path to path."""

import numpy as np
from numpy.typing import ArrayLike

from model.arrays import Floats
from reporting.words import Words

_ENOUGH_FOR_TENTHS = 10


def has_tenths(count: int) -> bool:
    return count >= _ENOUGH_FOR_TENTHS


def spread(by_path: ArrayLike) -> Floats:
    """What holds 8 paths in 10, along the first axis; with fewer than 10 paths, all of them."""
    values = np.asarray(by_path)
    return np.percentile(values, (10, 90) if has_tenths(len(values)) else (0, 100), axis=0)


def spread_label(words: Words, count: int) -> str:
    return words("spread.tenths") if has_tenths(count) else words("spread.all", count=count)


def mean_label(words: Words, count: int) -> str:
    return words("spread.one") if count == 1 else words("spread.mean", count=count)
