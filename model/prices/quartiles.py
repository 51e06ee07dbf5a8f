"""The 2023 draft's rule for finding a low and a high state in monthly prices."""

from typing import Any

import numpy as np

from model.arrays import Floats
from model.errors import InputError
from model.messages import Message


def quartile_rule(prices: Floats) -> dict[str, Any]:
    """The states are the quartiles; the series switches when it touches the other one."""
    low, high = np.quantile(prices, [0.25, 0.75])
    if low == high:
        raise InputError(Message("prices.equal_quartiles"))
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
