"""The planner's problem in Pyomo, as the paper writes it, or with a variable for each cohort.

It keeps X and Z as variables and uses none of the structured solver's algebra, so that each
checks the other. Units are millions of hectares, Gt and billions of dollars: with areas much
smaller, a solver's feasibility tolerance would swallow whole sites.
"""

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats, Ints
from model.planner.cohorts import add_cohorts, read_cohorts
from model.planner.conditions import ALLOWED_RATE, FORFEIT, HIGHEST_RATE
from model.planner.moves import Answer
from model.planner.problem import Problem

_AREA_UNIT = 1e6
_CARBON_UNIT = _MONEY_UNIT = 1e9
# Tiny problems are scaled up as if they held this much land.
_LEAST_LAND = 1e8


def area_unit(problem: Problem) -> float:
    """Hectares in the model's unit of area."""
    return _AREA_UNIT * min(max(float(problem.land.sum()), 1.0) / _LEAST_LAND, 1.0)


def formulate(problem: Problem, spells: Ints | None = None) -> pyo.ConcreteModel:
    """z and x are the states after a node's decisions u and v.

    With `spells` (see moves.py), the accounting is physical and those may be cleared.
    """
    area = area_unit(problem)
    tonnes, dollars = area * _CARBON_UNIT / _AREA_UNIT, area * _MONEY_UNIT / _AREA_UNIT
    land, first_z = (problem.land / area).tolist(), (problem.farmland / area).tolist()
    usable, first_x = (problem.usable_land / area).tolist(), (problem.carbon / tonnes).tolist()
    gamma = (problem.carbon_density * area / tonnes).tolist()
    theta = (problem.productivity * area / dollars).tolist()
    alpha, kappa = problem.regrowth_rate, problem.farm_emissions * area / tonnes
    zeta_u, zeta_v = (zeta * area**2 / dollars for zeta in (problem.zeta_u, problem.zeta_v))
    parent = problem.parent.tolist()
    protected = np.zeros(len(land), bool) if problem.protected is None else problem.protected
    quota = None if problem.clearing_quota == np.inf else problem.clearing_quota / area

    model = pyo.ConcreteModel()
    nodes, sites = range(problem.node_count), range(problem.site_count)
    model.z = z = pyo.Var(nodes, sites, bounds=lambda _, n, i: (0, usable[i]))
    model.x = x = pyo.Var(nodes, sites)
    model.u = u = pyo.Var(nodes, sites, bounds=lambda _, n, i: (0, 0 if protected[i] else None))
    model.v = v = pyo.Var(nodes, sites, bounds=(0, None))
    model.total_u = total_u = pyo.Var(nodes, bounds=(0, quota))
    model.total_v = total_v = pyo.Var(nodes, bounds=(0, None))

    def z_before(n: int, i: int) -> pyo.Var | float:
        return first_z[i] if parent[n] < 0 else z[parent[n], i]

    def x_before(n: int, i: int) -> pyo.Var | float:
        return first_x[i] if parent[n] < 0 else x[parent[n], i]

    model.land_use = pyo.Constraint(
        nodes, sites, rule=lambda _, n, i: z[n, i] == z_before(n, i) + u[n, i] - v[n, i]
    )
    if spells is None:
        uncredited = [0.0] * len(nodes)
        model.carbon = pyo.Constraint(
            nodes,
            sites,
            rule=lambda _, n, i: (
                x[n, i]
                == x_before(n, i)
                - gamma[i] * u[n, i]
                - alpha * (x_before(n, i) - gamma[i] * (land[i] - z_before(n, i)))
            ),
        )
    else:
        uncredited = add_cohorts(model, problem, spells, area, gamma)
    model.sum_u = pyo.Constraint(nodes, rule=lambda _, n: total_u[n] == sum(u[n, i] for i in sites))
    model.sum_v = pyo.Constraint(nodes, rule=lambda _, n: total_v[n] == sum(v[n, i] for i in sites))
    paid = _add_payments(model, problem, area)

    if problem.pooled:  # a variable of its own keeps the Hessian diagonal, which solvers prefer
        model.moved = pyo.Var(nodes)
        model.sum_moved = pyo.Constraint(
            nodes, rule=lambda _, n: model.moved[n] == total_u[n] + total_v[n]
        )

    def flow(n: int) -> pyo.Expression:
        net = sum(x[n, i] - x_before(n, i) - kappa * z[n, i] for i in sites)
        output = sum(theta[i] * z[n, i] for i in sites)
        if problem.pooled:
            adjustment = zeta_u / 2 * model.moved[n] ** 2
        else:
            adjustment = zeta_u / 2 * total_u[n] ** 2 + zeta_v / 2 * total_v[n] ** 2
        withheld = _at(problem.cutoff_transfer, n) * uncredited[n]
        return (
            (float(problem.emission_price[n]) * net - withheld) * tonnes / dollars
            + float(problem.cattle_price[n]) * output
            + (paid[n] - problem.clearing_fee * total_u[n]) * area / dollars
            - adjustment
        )

    model.worth = pyo.Objective(
        expr=sum(float(problem.discount[n]) * flow(n) for n in nodes), sense=pyo.maximize
    )
    return model


def _add_payments(model: pyo.ConcreteModel, problem: Problem, area: float) -> list[pyo.Expression]:
    """Adds their conditions, and returns each node's payments in US$ for a unit of `area`."""
    model.conditions, model.excess = pyo.ConstraintList(), pyo.VarList(bounds=(0, None))
    first_forest, reference = problem.first_forest / area, problem.reference_clearing / area
    paid = [0.0] * problem.node_count
    for n, cleared in model.total_u.items():
        if rate := _at(problem.forest_payment, n):
            excess = model.excess.add()
            model.conditions.add(cleared <= HIGHEST_RATE * first_forest)
            model.conditions.add(excess >= cleared - ALLOWED_RATE * first_forest)
            farmland = sum(model.z[n, i] for i in range(problem.site_count))
            forest = float(problem.land.sum()) / area - farmland
            paid[n] += rate * (forest - FORFEIT * cleared - FORFEIT * excess)
        if rate := _at(problem.avoided_payment, n):
            model.conditions.add(cleared <= reference)
            paid[n] += rate * (reference - cleared)
    return paid


def _at(values: Floats | None, node: int) -> float:
    return 0.0 if values is None else float(values[node])


def read_answer(model: pyo.ConcreteModel, problem: Problem) -> Answer:
    area, shape = area_unit(problem), (problem.node_count, problem.site_count)
    cleared, abandoned = (
        area * np.array([each.value or 0.0 for each in variable.values()]).reshape(shape)
        for variable in (model.u, model.v)
    )
    objective = pyo.value(model.worth) * area * _MONEY_UNIT / _AREA_UNIT
    return Answer(cleared, abandoned, objective, read_cohorts(model, area))
