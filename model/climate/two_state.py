"""The two-state model: temperature y1 follows dy1 = y2 dt, dy2 = λ (θc E − y2) dt.

    0 = max_E min_ω  −δ φ + η log E + φ_1 y2 + φ_2 λ (E Σ ω θc − y2) + (η−1)/δ G′(y1) y2 + ξa KL(ω)

so E = −η / (φ_2 λ Σ ω θc), and one ω serves for all states. The drift is upwinded; the control
takes the backward difference for φ_2. Arrays are temperature × warming rate.
"""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.climate import economy
from model.climate.economy import DAMAGE_WEIGHT, DISCOUNT_RATE, EMISSIONS_WEIGHT
from model.climate.ensemble import Ensemble
from model.climate.iteration import TOLERANCE, Equation, Linearised, differences, upwind
from model.messages import Message

TEMPERATURE_STEP = 0.04
RATE_STEP = 0.001
RATES = economy.axis(0, 0.05, RATE_STEP)


@dataclass(frozen=True)
class TwoState:
    lambda_: float
    ensemble: Ensemble
    step: float = TEMPERATURE_STEP

    @property
    def description(self) -> str:
        return Message("climate.two_states", rate=self.lambda_)

    @property
    def tolerance(self) -> float:
        return max(TOLERANCE, 1e-13 * self.lambda_)  # λ multiplies the rounding error in φ_2

    def temperatures_after(self) -> Floats:
        # Temperature never falls, so the values from the threshold up do not depend on those below.
        return economy.axis(economy.THRESHOLD, 4.0, self.step)

    def temperatures_before(self) -> Floats:
        return economy.axis(0, 2.12, self.step)

    def first_guess(self, temperatures: Floats) -> Floats:
        return np.tile(-RATES / (self.lambda_ + DISCOUNT_RATE), (len(temperatures), 1))

    def equation(self, temperatures: Floats, curvature: float) -> Equation:
        sensitivity, entropy = self.ensemble.tilted(self.ensemble.worst_tilt())
        damage = DAMAGE_WEIGHT * economy.damage_slope(temperatures, curvature)[:, None]
        warming = np.tile(RATES / self.step, (len(temperatures), 1))
        across = upwind(warming, np.zeros_like(warming), len(RATES), axis=0)

        def linearise(value: Floats) -> Linearised | None:
            by_temperature, _ = differences(value, self.step, axis=0)
            ahead, behind = differences(value, RATE_STEP, axis=1)
            if not (behind < 0).all():
                return None
            push = -EMISSIONS_WEIGHT / behind  # λ E Σ ω θc
            emissions = push / (self.lambda_ * sensitivity)
            drift = push - self.lambda_ * RATES
            by_rate = np.where(drift > 0, ahead, behind)
            residual = (
                -DISCOUNT_RATE * value
                + EMISSIONS_WEIGHT * np.log(emissions)
                + (by_temperature + damage) * RATES
                + by_rate * drift
                + economy.SENSITIVITY_PENALTY * entropy
            )
            # The control answers the backward difference, so is not optimal for the forward one.
            through_control = push * (1 - by_rate / behind)
            rising, falling = np.maximum(drift, 0), np.minimum(drift, 0) + through_control
            along = upwind(rising / RATE_STEP, falling / RATE_STEP, 1, axis=1)
            centre = along[0] + across[0] - DISCOUNT_RATE
            return Linearised(emissions, residual, along | across | {0: centre})

        return linearise
