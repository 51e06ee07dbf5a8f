import numpy as np
import pytest
from scipy.optimize import minimize

from amazon_planner import Scenario, solve
from model.ambiguity.baseline import baseline
from model.ambiguity.fast import solve_robust, worst_case_for
from model.ambiguity.rows import rows_of
from model.ambiguity.saddle import solve_saddle
from model.ambiguity.tilt import Tilt
from model.planner.setup import build_problem
from model.planner.structured import solve_problem
from tests.planner.problems import random_problem, simulate


@pytest.mark.parametrize(
    "quirk", ["plain", "identical sites", "immature forest", "quota", "no prices"]
)
def test_the_saddle_value_is_the_least_that_a_direct_search_finds(quirk):
    problem, xi = random_problem(quirk, 2), 5.0
    loadings = 0.1 * np.linspace(0.5, 1.5, problem.site_count)[:, None]
    gamma, theta = (
        Tilt(mean, np.eye(1), rows_of(loadings), ((1.0, np.eye(1)),), most_excess=0)
        for mean in (problem.carbon_density, problem.productivity)
    )

    def robust_value(shifts):
        shifted = problem.replace(
            carbon_density=gamma.means(shifts[:1]), productivity=theta.means(shifts[1:])
        )
        return solve_problem(shifted).objective / 1e9 + xi * shifts @ shifts / 2

    solution, worst = solve_saddle(problem, gamma, theta, xi)
    direct = minimize(
        robust_value, [0.1, -0.1], method="Nelder-Mead", options={"fatol": 1e-7, "xatol": 1e-3}
    )
    assert solution.objective / 1e9 + xi * worst.relative_entropy == pytest.approx(
        direct.fun, rel=1e-6, abs=1e-6
    )


@pytest.mark.parametrize(("xi", "transfer"), [(0.25, 0), (1, 0), (1, 15), (0.5, 100)])
def test_plan_and_worst_case_answer_each_other(xi, transfer):
    run = solve(Scenario(sites=78, xi=xi, carbon_price=4, transfer=transfer), cache=False)
    assert max(run.gap, run.worst_case.saddle_gap) <= 1e-6
    assert run.solution.objective == pytest.approx(solve_problem(run.problem).objective, rel=1e-6)
    reply = worst_case_for(run.problem, run.solution.plan, run.sites, xi)
    np.testing.assert_allclose(reply.productivity, run.worst_case.productivity, rtol=2e-3)
    np.testing.assert_allclose(reply.carbon_density, run.worst_case.carbon_density, rtol=2e-3)

    # No nearby shift hurts the plan more, by the equations of motion themselves.
    tilts, details = baseline(run.sites), run.worst_case.details
    flows = run.solution.plan.dense(run.problem)
    least = run.value.planner_value + run.value.uncertainty_cost
    for nudge in np.random.default_rng(0).normal(0, 0.05, (4, 2, tilts.gamma.size)):
        gamma = tilts.gamma.shift_of(details["gamma_shift"]) + nudge[0]
        theta = tilts.theta.shift_of(details["theta_shift"]) + nudge[1]
        shifted = run.problem.replace(
            carbon_density=tilts.gamma.means(gamma), productivity=tilts.theta.means(theta)
        )
        penalty = tilts.gamma.penalty(gamma) + tilts.theta.penalty(theta)
        assert simulate(shifted, *flows)[2] / 1e9 + xi * penalty > least


def test_more_doubt_costs_more_and_a_large_xi_is_full_trust():
    values = [
        solve(Scenario(sites=78, carbon_price=6, xi=xi)).value for xi in (0.5, 2, 1e6, np.inf)
    ]
    robust = [value.planner_value + value.uncertainty_cost for value in values]
    assert robust == sorted(robust)
    assert values[2].planner_value == pytest.approx(values[3].planner_value, rel=1e-5)


def test_a_warm_start_finds_the_same_saddle():
    scenario = Scenario(sites=78, carbon_price=4, transfer=5, xi=1)
    cold, near = solve(scenario), solve(scenario.replace(transfer=6))
    problem = build_problem(scenario, cold.sites)
    warm, _ = solve_robust(problem, cold.sites, 1, (near.solution, near.worst_case))
    assert warm.objective == pytest.approx(cold.solution.objective, rel=1e-5)
