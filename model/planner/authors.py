"""The planner's problem with the signature, units and result of the authors' own function."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from model.arrays import Floats
from model.constants import BILLION, FARM_EMISSIONS, REGROWTH_RATE
from model.errors import InputError
from model.messages import Message
from model.planner.accounts import states
from model.planner.problem import Problem, years_in_line
from model.planner.structured import solve_problem
from model.validation import checked_integer, checked_number

_MAX_STEPS = 2000
# The solver needs some adjustment cost. This much changes a value by well under its tolerance.
_LEAST_ZETA = 1e-5


@dataclass(frozen=True, eq=False)
class PlannerSolution:
    """Each array is (time_horizon + 1) × sites. Z, U and V are in 1e9 ha, and X in Gt."""

    Z: Floats
    X: Floats
    U: Floats
    V: Floats
    objective: float = np.nan  # US$ billion
    gap: float = np.nan


def solve_planner_problem(
    x0: ArrayLike,
    z0: ArrayLike,
    zbar: ArrayLike,
    gamma: ArrayLike,
    theta: ArrayLike,
    dt: float = 1,
    time_horizon: int = 200,
    price_emissions: ArrayLike = 20.76,
    price_cattle: ArrayLike = 44.75,
    alpha: float = REGROWTH_RATE,
    delta: float = 0.02,
    kappa: float = FARM_EMISSIONS,
    zeta_u: float = 1.66e5,
    zeta_v: float = 1e5,
    solver: str = "gurobi",
) -> PlannerSolution:
    """Solve over `time_horizon` steps of `dt` years. U and V are rates, a year.

    Areas are in 1e9 ha and carbon in Gt. A price is a number, or a sequence with one value a
    step. `solver` is accepted and not used: the answer is the certified optimum in any case.
    """
    steps = checked_integer("time_horizon", time_horizon, 1, _MAX_STEPS)
    dt = checked_number("dt", dt, 1e-3, 100)
    land, farmland, density, productivity, carbon = _site_arrays(
        zbar=zbar, z0=z0, gamma=gamma, theta=theta, x0=x0
    )
    if (over := farmland > land * (1 + 1e-9)).any():
        raise InputError(Message("compat.over", position=over.argmax()))
    farmland = np.minimum(farmland, land)
    if (barren := (density == 0) & (carbon != 0)).any():
        raise InputError(Message("compat.barren", position=barren.argmax()))
    mature = np.divide(carbon, density, out=land - farmland, where=density > 0)

    # In hectares a step, the problem is the yearly one with its rates scaled by dt.
    zetas = (checked_number(*named, 0, 1e12) for named in (("zeta_u", zeta_u), ("zeta_v", zeta_v)))
    clearing_cost, abandoning_cost = (max(zeta, _LEAST_ZETA) / BILLION / dt for zeta in zetas)
    problem = Problem(
        land=land * BILLION,
        farmland=farmland * BILLION,
        immature=(land - farmland - mature) * BILLION,
        carbon_density=density,
        productivity=productivity,
        parent=years_in_line(steps),
        discount=np.exp(
            -checked_number("delta", delta, 0, 100 / (steps * dt)) * dt * np.arange(steps)
        ),
        emission_price=_prices("price_emissions", price_emissions, steps),
        cattle_price=_prices("price_cattle", price_cattle, steps) * dt,
        zeta_u=clearing_cost,
        zeta_v=abandoning_cost,
        regrowth_rate=checked_number("alpha", alpha, 0, 1 / dt) * dt,
        farm_emissions=checked_number("kappa", kappa, 0, 1e6) * dt,
    )
    solution = solve_problem(problem)
    z, x = (state / BILLION for state in states(problem, solution.plan))
    u, v = (np.pad(flow, ((0, 1), (0, 0))) / BILLION / dt for flow in solution.plan.dense(problem))
    return PlannerSolution(z, x, u, v, solution.objective / BILLION, solution.gap)


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.array(values, dtype=np.float64).ravel()
    except (TypeError, ValueError) as error:
        raise InputError(Message("compat.not_numbers", name=name)) from error
    if not array.size or not np.isfinite(array).all():
        raise InputError(Message("compat.not_finite", name=name))
    if name != "x0" and (array < 0).any():  # the model itself can leave X below zero
        raise InputError(Message("compat.negative", name=name, position=(array < 0).argmax()))
    return array


def _site_arrays(**named: ArrayLike) -> list[Floats]:
    arrays = {name: _numbers(name, values) for name, values in named.items()}
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = [Message("compat.has", name=k, count=len(each)) for k, each in arrays.items()]
        raise InputError(Message("compat.lengths", lengths=lengths))
    return list(arrays.values())


def _prices(name: str, values: ArrayLike, steps: int) -> Floats:
    prices = _numbers(name, values)
    if 1 < len(prices) < steps:
        raise InputError(Message("compat.short_path", name=name, count=len(prices), steps=steps))
    return np.resize(prices, steps)
