"""What a user may choose about the climate model. Light, so that `--help` can import it."""

import math
from typing import Any

from model.errors import InputError
from model.validation import checked_number

DEFAULT_LAMBDA = math.log(2) / 6  # half of a tonne's warming arrives within six years
LAMBDA_RANGE = (1e-6, 1e6)
JUMPS = ("random", "threshold")


def checked_lambda(value: Any) -> float:
    """A rate that the two-state model can be solved at, or inf for the one-state model."""
    low, high = LAMBDA_RANGE
    lambda_ = checked_number("lambda", value, low)
    if high < lambda_ < math.inf:
        raise InputError(f"lambda above {high:,.0f} is lost in rounding: use inf, for one state")
    return lambda_
