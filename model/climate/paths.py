"""The climate model, solved and then followed year by year."""

import math

import numpy as np

from model.arrays import Floats
from model.climate import economy, one_state, two_state
from model.climate.ensemble import Ensemble
from model.climate.jump import solve_both_steps
from model.errors import Progress


def yearly_paths(
    lambda_: float, jump: str, ensemble: Ensemble, refine: int, progress: Progress | None
) -> dict[str, Floats]:
    """Yearly steps under the unweighted mean sensitivity, with no jump and no noise."""
    model = (
        one_state.OneState(ensemble, one_state.TEMPERATURE_STEP / refine)
        if lambda_ == math.inf
        else two_state.TwoState(lambda_, ensemble, two_state.TEMPERATURE_STEP / refine)
    )
    solution = solve_both_steps(model, jump == "threshold", progress)
    catch_up = -math.expm1(-lambda_)
    temperature, rate = economy.FIRST_TEMPERATURE, ensemble.mean
    rows = []
    for _ in range(economy.LAST_YEAR + 1):
        policy = solution.emissions
        if policy.ndim == 2:
            policy = np.array([np.interp(rate, two_state.RATES, row) for row in policy])
        emitted = float(np.interp(temperature, solution.temperatures, policy))
        off_grid = temperature > solution.temperatures[-1] or rate > two_state.RATES[-1]
        rows.append((emitted, temperature, rate, off_grid))
        rate += catch_up * (ensemble.mean * emitted - rate)
        temperature += rate
    names = ("emissions", "temperature", "warming_rate", "off_grid")
    paths = dict(zip(names, np.array(rows).T, strict=True))
    return paths | {"residual": np.array(solution.residual)}
