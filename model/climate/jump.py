"""The two steps that both climate models take: after the damage curvature is revealed, and before.

Before, the equation has g3 = 0 and one of two additions. Either the jump comes at random,

    ξp J(y) (1 − mean_m exp((Φ − φ_m(2)) / ξp)),   J = 1.5 (exp(1.25 max(y − 1.5, 0)²) − 1)

or it comes at the threshold, where Φ(2) = −ξp log mean_m exp(−φ_m(2) / ξp).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from model.arrays import Floats
from model.climate.economy import REVEALED_CURVATURES, THRESHOLD
from model.climate.iteration import Equation, Linearised, Solved, settle
from model.errors import Progress
from model.messages import Message

JUMP_PENALTY = 1.0  # ξp


class Model(Protocol):
    """A value equation without the jump. Temperature is its arrays' first axis."""

    @property
    def description(self) -> str: ...

    @property
    def tolerance(self) -> float: ...

    def temperatures_after(self) -> Floats: ...

    def temperatures_before(self) -> Floats: ...

    def first_guess(self, temperatures: Floats) -> Floats: ...

    def equation(self, temperatures: Floats, curvature: float) -> Equation: ...


@dataclass(frozen=True, eq=False)
class ClimateSolution:
    """The value and the emissions before the jump, by temperature (and warming rate)."""

    temperatures: Floats
    value: Floats
    emissions: Floats
    revealed_values: Floats  # φ_m at the threshold, by curvature (and warming rate)
    residual: float  # the largest of both steps


def solve_both_steps(
    model: Model, at_threshold: bool = False, progress: Progress | None = None
) -> ClimateSolution:
    report: Callable[[int, int], None] = progress or (lambda done, total: None)
    total = len(REVEALED_CURVATURES) + 1

    hot = model.temperatures_after()
    value = model.first_guess(hot)
    after: list[Solved] = []
    for curvature in REVEALED_CURVATURES:
        what = Message("climate.after_jump", model=model.description)
        after.append(settle(model.equation(hot, curvature), value, what, model.tolerance))
        value = after[-1].value
        report(len(after), total)
    revealed = np.array([solved.value[np.abs(hot - THRESHOLD).argmin()] for solved in after])
    revelation = _certainty_equivalent(revealed)

    temperatures = model.temperatures_before()
    if at_threshold:
        temperatures = temperatures[: np.abs(temperatures - THRESHOLD).argmin() + 1]
    equation = _with_jump(
        model.equation(temperatures, 0.0), revelation, None if at_threshold else temperatures
    )
    guess = model.first_guess(temperatures)
    what = Message("climate.before_jump", model=model.description)
    before = settle(equation, guess - guess[-1] + revelation, what, model.tolerance)
    report(total, total)
    residual = max(solved.residual for solved in (*after, before))
    return ClimateSolution(temperatures, before.value, before.emissions, revealed, residual)


def _certainty_equivalent(revealed: Floats) -> Floats:
    worst = revealed.min(axis=0)
    return worst - JUMP_PENALTY * np.log(np.exp((worst - revealed) / JUMP_PENALTY).mean(axis=0))


def _with_jump(equation: Equation, revelation: Floats, temperatures: Floats | None) -> Equation:
    """Adds the random jump at `temperatures`; without them, fixes the value on the last row."""

    def extended(value: Floats) -> Linearised | None:
        state = equation(value)
        if state is None:
            return None
        _, residual, diagonals = state
        if temperatures is None:
            residual[-1] = revelation - value[-1]
            for offset, weights in diagonals.items():
                weights[-1] = -1.0 if offset == 0 else 0.0
        else:
            intensity = 1.5 * np.expm1(1.25 * np.maximum(temperatures - 1.5, 0) ** 2)
            intensity = intensity.reshape(-1, *[1] * (value.ndim - 1))
            distorted = intensity * np.exp((value - revelation) / JUMP_PENALTY)
            residual += JUMP_PENALTY * (intensity - distorted)
            diagonals[0] -= distorted
        return state

    return extended
