"""The array types used in annotations, and sums by group."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def sum_by(group: Ints, values: Floats, size: int) -> Floats:
    """np.bincount, but of floats even when there are no values."""
    return np.bincount(group, values, size).astype(np.float64, copy=False)
