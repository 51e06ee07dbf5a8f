"""The ambiguity slider's scale: its named stops are evenly spaced, and so is 1/ξ between them."""

import math

import numpy as np

from model.parameters import XI_POSITIONS, XI_STEPS_BETWEEN_STOPS, XI_STOPS

STOP_WORDS = ("full", "high", "mild", "some", "cautious", "very_cautious")
_DOUBTS = [1 / xi for xi in XI_STOPS]
_PLACES = range(len(XI_STOPS))


def xi_at(place: float) -> float:
    """At the nearest position. The stops are at the whole places."""
    step = round(place * XI_STEPS_BETWEEN_STOPS)
    return XI_POSITIONS[min(max(step, 0), len(XI_POSITIONS) - 1)]


def place_of(xi: float) -> float:
    return float(np.interp(1 / xi, _DOUBTS, _PLACES))


def stop_near(xi: float) -> str:
    """The word for the nearest stop. Any doubt at all is no longer full trust."""
    return STOP_WORDS[max(xi < math.inf, math.floor(place_of(xi) + 0.5))]
