import numpy as np
import pytest

from amazon_planner import InputError, Scenario, solve
from amazon_planner.compat import solve_planner_problem
from model.sites.bundled import bundled_sites


def authors_inputs(grid=78):
    sites = bundled_sites(grid)
    z0, zbar = sites.farmland / 1e9, sites.land / 1e9
    gamma = sites.carbon_density
    return {
        "x0": gamma * (zbar - z0),
        "z0": z0,
        "zbar": zbar,
        "gamma": gamma,
        "theta": sites.productivity,
    }


def test_same_plan_as_solve_in_the_authors_units():
    result = solve_planner_problem(*authors_inputs().values(), solver="gurobi")
    expected = solve(Scenario(sites=78, carbon_price=20.76, cattle_price=44.75)).dataset
    for name in "ZXUV":
        assert getattr(result, name).shape == (201, 78)
        np.testing.assert_allclose(getattr(result, name), expected[name] / 1e9, atol=1e-6)
    assert not result.U[-1].any()
    assert not result.V[-1].any()


@pytest.mark.parametrize("dt", [0.5, 1, 2])
def test_dynamics_and_objective_with_a_step_a_price_path_and_young_forest(dt):
    inputs = authors_inputs()
    inputs["x0"] = 0.8 * inputs["x0"]
    cattle, alpha, kappa = np.linspace(60, 20, 40), 0.03, 1.5
    result = solve_planner_problem(
        **inputs,
        dt=dt,
        time_horizon=40,
        price_emissions=4,
        price_cattle=cattle,
        alpha=alpha,
        kappa=kappa,
    )
    z, x, u, v = result.Z, result.X, result.U[:-1], result.V[:-1]
    gamma = inputs["gamma"]
    assert min(u.sum(), v.sum()) > 0
    np.testing.assert_allclose(x[0], inputs["x0"])
    np.testing.assert_allclose(np.diff(z, axis=0), dt * (u - v), atol=1e-15)
    growth = -gamma * u - alpha * (x[:-1] - gamma * (inputs["zbar"] - z[:-1]))
    np.testing.assert_allclose(np.diff(x, axis=0), dt * growth, atol=1e-12)
    flow = (
        4 * (growth - kappa * z[1:]).sum(axis=1)
        + cattle * (z[1:] @ inputs["theta"])
        - (1.66e5 * u.sum(axis=1) ** 2 + 1e5 * v.sum(axis=1) ** 2) / 2
    )
    assert result.objective == pytest.approx(dt * np.exp(-0.02 * dt * np.arange(40)) @ flow)
    assert result.gap <= 1e-6


def test_without_adjustment_costs_land_moves_at_once():
    result = solve_planner_problem(**authors_inputs(), price_emissions=40, zeta_u=0, zeta_v=0)
    assert result.V[0].sum() == pytest.approx(result.Z[0].sum())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"theta": [1, 2]}, "theta has 2"),
        ({"z0": np.ones(78)}, "z0 is above zbar"),
        ({"gamma": np.full(78, np.nan)}, "gamma must hold finite"),
        ({"price_cattle": [40, 41]}, "price_cattle has 2 values"),
        ({"price_emissions": -1}, "price_emissions is negative"),
        ({"dt": 0}, "dt must be"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        solve_planner_problem(**authors_inputs() | change)
