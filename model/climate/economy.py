"""What the one-state and two-state models share: preferences, damages and growth.

Temperatures are in °C above pre-industrial, and emissions in Gt of carbon a year.
"""

import math

import numpy as np

from model.arrays import Floats

DISCOUNT_RATE = 0.01  # δ
EMISSIONS_WEIGHT = 0.032  # η: the share of emissions in log utility
SENSITIVITY_PENALTY = 0.01  # ξa

DAMAGE_LINEAR = 0.00017675  # g1
DAMAGE_CURVATURE = 0.0044  # g2
THRESHOLD = 2.0  # above this, the curvature that the jump reveals is added
REVEALED_CURVATURES = np.linspace(0, 1 / 3, 20)  # g3, equally likely
DAMAGE_WEIGHT = (EMISSIONS_WEIGHT - 1) / DISCOUNT_RATE

CO2_PER_CARBON = 44 / 12
FIRST_TEMPERATURE = 1.1
LAST_YEAR = 110

_PRODUCTIVITY, _INVESTMENT = 0.115, 0.09  # both as shares of capital
_FIRST_OUTPUT = 85.0  # US$ trillion
_GROWTH = 0.019953525


def damage_slope(temperature: Floats, revealed_curvature: float = 0.0) -> Floats:
    """G′ = g1 + g2 y + g3 max(y − 2, 0)."""
    excess = np.maximum(temperature - THRESHOLD, 0)
    return DAMAGE_LINEAR + DAMAGE_CURVATURE * temperature + revealed_curvature * excess


def social_cost(emissions: Floats) -> Floats:
    """Along yearly `emissions` from year 0, in the published unit."""
    capital = _FIRST_OUTPUT / _PRODUCTIVITY * np.exp(_GROWTH * np.arange(len(emissions)))
    consumption = (_PRODUCTIVITY - _INVESTMENT) * capital
    return 1000 * EMISSIONS_WEIGHT * consumption / ((1 - EMISSIONS_WEIGHT) * emissions)


def axis(start: float, end: float, step: float) -> Floats:
    """Multiples of `step` from `start` to `end`, or just past it."""
    return start + step * np.arange(math.ceil((end - start) / step - 1e-9) + 1)
