"""What a user may choose about the climate model. Light, so that `--help` can import it."""

import math
from typing import Any

from model.errors import InputError
from model.messages import Message
from model.validation import checked_integer, checked_number

DEFAULT_LAMBDA = math.log(2) / 6  # half of a tonne's warming arrives within six years
LAMBDA_RANGE = (1e-6, 1e6)
JUMPS = ("random", "threshold")
MOST_REFINED = 16


def checked_lambda(value: Any) -> float:
    """A rate that the two-state model can be solved at, or inf for the one-state model."""
    low, high = LAMBDA_RANGE
    lambda_ = checked_number("lambda", value, low)
    if high < lambda_ < math.inf:
        raise InputError(Message("climate.too_fast", high=high))
    return lambda_


def checked_jump(value: Any) -> str:
    if value not in JUMPS:
        raise InputError(
            Message("scenario.not_a_choice", name="jump", known=JUMPS, given=repr(value))
        )
    return value


def checked_refine(value: Any) -> int:
    return checked_integer("refine", value, 1, MOST_REFINED)
