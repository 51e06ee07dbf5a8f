"""The planner's problem in Pyomo, as the paper writes it.

It keeps X and Z as variables and uses none of the structured solver's algebra, so that each
checks the other. Units are millions of hectares, Gt and billions of dollars: with areas much
smaller, a solver's feasibility tolerance would swallow whole sites.
"""

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats
from model.planner.problem import Problem

_AREA_UNIT = 1e6
_CARBON_UNIT = _MONEY_UNIT = 1e9
# Tiny problems are scaled up as if they held this much land.
_LEAST_LAND = 1e8


def area_unit(problem: Problem) -> float:
    """Hectares in the model's unit of area."""
    return _AREA_UNIT * min(max(float(problem.land.sum()), 1.0) / _LEAST_LAND, 1.0)


def formulate(problem: Problem) -> pyo.ConcreteModel:
    """z and x are the states after a node's decisions u and v."""
    area = area_unit(problem)
    tonnes, dollars = area * _CARBON_UNIT / _AREA_UNIT, area * _MONEY_UNIT / _AREA_UNIT
    land, first_z = (problem.land / area).tolist(), (problem.farmland / area).tolist()
    first_x = (problem.carbon / tonnes).tolist()
    gamma = (problem.carbon_density * area / tonnes).tolist()
    theta = (problem.productivity * area / dollars).tolist()
    alpha, kappa = problem.regrowth_rate, problem.farm_emissions * area / tonnes
    zeta_u, zeta_v = (zeta * area**2 / dollars for zeta in (problem.zeta_u, problem.zeta_v))
    parent = problem.parent.tolist()
    protected = np.zeros(len(land), bool) if problem.protected is None else problem.protected
    quota = None if problem.clearing_quota == np.inf else problem.clearing_quota / area

    model = pyo.ConcreteModel()
    nodes, sites = range(problem.node_count), range(problem.site_count)
    model.z = z = pyo.Var(nodes, sites, bounds=lambda _, n, i: (0, land[i]))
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
    model.sum_u = pyo.Constraint(nodes, rule=lambda _, n: total_u[n] == sum(u[n, i] for i in sites))
    model.sum_v = pyo.Constraint(nodes, rule=lambda _, n: total_v[n] == sum(v[n, i] for i in sites))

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
        return (
            float(problem.emission_price[n]) * tonnes / dollars * net
            + float(problem.cattle_price[n]) * output
            - problem.clearing_fee * area / dollars * total_u[n]
            - adjustment
        )

    model.worth = pyo.Objective(
        expr=sum(float(problem.discount[n]) * flow(n) for n in nodes), sense=pyo.maximize
    )
    return model


def read_answer(model: pyo.ConcreteModel, problem: Problem) -> tuple[Floats, Floats, float]:
    """U and V in hectares (nodes × sites), and the objective in US$, as the solver left them."""
    area, shape = area_unit(problem), (problem.node_count, problem.site_count)
    cleared, abandoned = (
        area * np.array([each.value or 0.0 for each in variable.values()]).reshape(shape)
        for variable in (model.u, model.v)
    )
    return cleared, abandoned, pyo.value(model.worth) * area * _MONEY_UNIT / _AREA_UNIT
