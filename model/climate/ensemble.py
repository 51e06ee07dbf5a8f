"""The climate sensitivities θc that the planner weighs, and the worst case among them."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from model.arrays import Floats
from model.climate.economy import EMISSIONS_WEIGHT, SENSITIVITY_PENALTY
from model.errors import InputError
from model.messages import Message
from model.sites.series import load_numbers

# The moments of the 144 climate models that the authors weigh, in °C per 1000 Gt of carbon.
NORMAL_MEAN, NORMAL_SD = 1.861949, 0.416792
ACCEPTED_RANGE = (0.1, 10.0)
_QUADRATURE_POINTS = 24


@dataclass(frozen=True, eq=False)
class Ensemble:
    name: str
    sensitivities: Floats  # °C per Gt of carbon
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.sensitivities)

    def tilted(self, tilt: ArrayLike) -> tuple[Floats, Floats]:
        """The mean of θc under ω ∝ exp(tilt θc), and KL(ω), for each tilt."""
        exponent = np.multiply.outer(tilt, self.sensitivities)
        exponent -= exponent.max(axis=-1, keepdims=True)
        total = np.exp(exponent) @ self.weights
        tilted = self.weights * np.exp(exponent) / total[..., None]
        return tilted @ self.sensitivities, (tilted * exponent).sum(axis=-1) - np.log(total)

    def worst_tilt(self) -> float:
        """The root s of s Σ ω θc = η / ξa."""
        goal = EMISSIONS_WEIGHT / SENSITIVITY_PENALTY
        return brentq(lambda tilt: tilt * self.tilted(tilt)[0] - goal, 0, 2 * goal / self.mean)


EnsembleChoice = Ensemble | str | PathLike[str] | ArrayLike | None


def ensemble_from(choice: EnsembleChoice) -> Ensemble:
    """The bundled normal, a file, or equally likely values in °C per 1000 Gt of carbon."""
    if choice is None:
        points, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_POINTS)
        values = NORMAL_MEAN + NORMAL_SD * points
        return Ensemble("normal", values / 1000, weights / weights.sum())
    if isinstance(choice, Ensemble):
        return choice
    if isinstance(choice, str | PathLike):
        return _equally_likely(Path(choice).name, load_numbers(choice, "climate sensitivities"))
    try:
        values = np.asarray(choice, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(Message("climate.not_an_ensemble")) from error
    return _equally_likely(Message("climate.the_ensemble"), values)


def _equally_likely(name: str, values: Floats) -> Ensemble:
    if values.ndim != 1 or not values.size:
        raise InputError(Message("climate.not_a_list", name=name))
    low, high = ACCEPTED_RANGE
    if (wrong := np.flatnonzero(~((values >= low) & (values <= high)))).size:
        place, value = int(wrong[0]) + 1, float(values[wrong[0]])
        raise InputError(
            Message("climate.odd_member", name=name, place=place, value=value, low=low, high=high)
        )
    return Ensemble(name, values / 1000, np.full(values.size, 1 / values.size))
