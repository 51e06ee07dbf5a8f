"""The ambiguity slider's scale: its named stops are evenly spaced, and so is 1/ξ between them."""

import math

import numpy as np

from model.parameters import XI_STOPS

STOP_WORDS = ("full", "high", "mild", "some", "cautious", "very_cautious")
STEPS_BETWEEN_STOPS = 20
_DOUBTS = [1 / xi for xi in XI_STOPS]
_PLACES = range(len(XI_STOPS))


def xi_at(place: float) -> float:
    """To three figures. The stops are at the whole places."""
    doubt = float(np.interp(place, _PLACES, _DOUBTS))
    return float(f"{1 / doubt:.3g}") if doubt else math.inf


def place_of(xi: float) -> float:
    return float(np.interp(1 / xi, _DOUBTS, _PLACES))


def stop_near(xi: float) -> str:
    """The word for the nearest stop. Any doubt at all is no longer full trust."""
    return STOP_WORDS[max(xi < math.inf, math.floor(place_of(xi) + 0.5))]


XI_POSITIONS = tuple(
    xi_at(step / STEPS_BETWEEN_STOPS) for step in range(_PLACES[-1] * STEPS_BETWEEN_STOPS + 1)
)
