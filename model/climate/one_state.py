"""The one-state comparison: emissions warm at once, dy = E (θc dt + σ dW).

With Q = φ′ + (η−1)/δ G′ and P = φ″ + (η−1)/δ G″,

    0 = max_E min_ω  −δ φ + η log E + Q E Σ ω θc + σ² E² P / 2 + ξa KL(ω)

so ω ∝ exp(−Q E θc / ξa), and E is the positive root of η + Q E Σ ω θc + σ² E² P = 0.
"""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.climate import economy
from model.climate.economy import (
    DAMAGE_WEIGHT,
    DISCOUNT_RATE,
    EMISSIONS_WEIGHT,
    SENSITIVITY_PENALTY,
)
from model.climate.ensemble import Ensemble
from model.climate.iteration import TOLERANCE, Equation, Linearised, differences, upwind
from model.messages import Message

TEMPERATURE_STEP = 0.01
VOLATILITY = 1.2  # σ, as a multiple of the mean sensitivity
_CONTROL_ROUNDS = 100


@dataclass(frozen=True)
class OneState:
    ensemble: Ensemble
    step: float = TEMPERATURE_STEP
    description: str = Message("climate.one_state")
    tolerance: float = TOLERANCE

    def temperatures_after(self) -> Floats:
        return economy.axis(0, 4.99, self.step)

    def temperatures_before(self) -> Floats:
        return economy.axis(0, 2.1, self.step)

    def first_guess(self, temperatures: Floats) -> Floats:
        return -temperatures

    def equation(self, temperatures: Floats, curvature: float) -> Equation:
        step, variance = self.step, (VOLATILITY * self.ensemble.mean) ** 2
        damage = DAMAGE_WEIGHT * economy.damage_slope(temperatures, curvature)
        revealed = curvature * (temperatures > economy.THRESHOLD + step / 2)
        damage_bend = DAMAGE_WEIGHT * (economy.DAMAGE_CURVATURE + revealed)

        def linearise(value: Floats) -> Linearised | None:
            ahead, behind = differences(value, step, axis=0)
            # At each edge the two differences are the same one, so there φ″ is 0.
            slope, bend = ahead + damage, (ahead - behind) / step + damage_bend
            controls = self._controls(slope, variance * bend)
            if controls is None:
                return None
            emissions, sensitivity, entropy = controls
            drift, diffusion = emissions * sensitivity, variance * emissions**2 / 2
            residual = (
                -DISCOUNT_RATE * value
                + EMISSIONS_WEIGHT * np.log(emissions)
                + slope * drift
                + bend * diffusion
                + SENSITIVITY_PENALTY * entropy
            )
            diagonals = upwind(drift / step + diffusion / step**2, -diffusion / step**2, 1, axis=0)
            diagonals[0] -= DISCOUNT_RATE
            return Linearised(emissions, residual, diagonals)

        return linearise

    def _controls(self, slope: Floats, risk: Floats) -> tuple[Floats, Floats, Floats] | None:
        """E, Σ ω θc and KL(ω), where each of E and ω answers the other."""
        # Without the noise the tilt would be the two-state model's, so begin there.
        usual = self.ensemble.worst_tilt()
        at_usual, nearby = self.ensemble.tilted([usual, 1.001 * usual])[0]
        elasticity = (nearby / at_usual - 1) / 0.001
        tilt = np.full(len(slope), usual)
        for _ in range(_CONTROL_ROUNDS):
            sensitivity, entropy = self.ensemble.tilted(tilt)
            harm = -slope * sensitivity
            root = harm + np.sqrt(harm**2 - 4 * EMISSIONS_WEIGHT * risk)
            if not (root > 0).all():
                return None
            emissions = 2 * EMISSIONS_WEIGHT / root
            change = -slope * emissions / SENSITIVITY_PENALTY - tilt
            if np.abs(change).max() * self.ensemble.mean < 1e-8:
                return emissions, sensitivity, entropy
            tilt += change / (1 + elasticity)
        return None
