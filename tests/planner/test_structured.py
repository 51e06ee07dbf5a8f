import numpy as np
import pytest

from amazon_planner import Scenario, SolveError, solve
from benchmarks import robustness
from benchmarks.peers import PEERS, time_peer
from model.planner.accounts import states
from model.planner.structured import search, solve_problem
from model.planner.structured.market import Market
from model.planner.structured.pricing import NO_SWITCHES
from tests.planner.problems import QUIRKS, one_site, random_problem, simulate
from tests.planner.reference import reference_objective


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("quirk", QUIRKS)
def test_agrees_with_pyomo_and_obeys_the_model(quirk, seed):
    problem = random_problem(quirk, seed)
    solution = solve_problem(problem)
    assert solution.gap <= 1e-6
    assert solution.objective == pytest.approx(reference_objective(problem), rel=1e-6, abs=100)

    cleared, abandoned = solution.plan.dense(problem)
    z, x, objective = simulate(problem, cleared, abandoned)
    assert objective == pytest.approx(solution.objective, rel=1e-10, abs=1e-2)
    assert min(cleared.min(), abandoned.min()) >= 0
    assert z.min() >= -1e-6
    assert (z <= problem.land + 1e-6).all()
    assert cleared.sum(axis=1).max() <= problem.clearing_quota * (1 + 1e-12)
    if problem.protected is not None:
        assert not cleared[:, problem.protected].any()
    reported_z, reported_x = states(problem, solution.plan)
    np.testing.assert_allclose(reported_z, z, atol=1e-6)
    np.testing.assert_allclose(reported_x, x, rtol=1e-10, atol=1e-3)


def test_one_year_worked_by_hand():
    # A hectare earns 10 × 40 − 1 × (100 + 2) = 298, so U = 298 / ζ and the value is 298² / 2ζ.
    solution = solve_problem(one_site(1, [1]))
    assert solution.plan.cleared.sum() == pytest.approx(2.98e6, rel=1e-4)
    assert solution.objective == pytest.approx(298**2 / 2e-4, rel=1e-8)


def test_churn_worked_by_hand():
    # Felling is free in the first year, and regrowth pays 0.5 × 100 × 60 = 3000 in the second.
    # U = V = 3000 / (ζu + ζv) is more than the site holds, which the model does not forbid.
    problem = one_site(2, [0, 60], cattle_price=np.zeros(2), regrowth_rate=0.5)
    solution = solve_problem(problem)
    cleared, abandoned = solution.plan.dense(problem)
    assert [cleared[0, 0], abandoned[0, 0]] == pytest.approx([1.5e7, 1.5e7], rel=1e-4)
    assert solution.objective == pytest.approx(3000**2 / 4e-4, rel=1e-8)


@pytest.mark.parametrize("quirk", QUIRKS)
def test_any_prices_bound_the_optimum(quirk):
    problem = random_problem(quirk, 10)
    market, random = Market(problem), np.random.default_rng(0)
    land, solution = market.land(), solve_problem(problem)
    nothing = np.zeros((problem.node_count, problem.site_count))
    idle = simulate(problem, nothing, nothing)[2]
    best = market.prices_from(solution.congestion)
    for noise in (0, 0.1, 10, 1000):
        prices = market.admissible(best + noise * random.normal(size=len(best)), land)
        bound = idle + market.bound(land, prices, market.survey(land, prices, -1.0, NO_SWITCHES)[0])
        assert bound >= solution.objective - 1e-11 * abs(solution.objective) - 1e-3
        if noise == 0:
            assert bound == pytest.approx(solution.bound, rel=1e-7, abs=1e-2)


def test_an_uncertified_answer_is_an_error(monkeypatch):
    monkeypatch.setattr(search, "_MAX_ITERATIONS", 1)
    monkeypatch.setattr(search, "_MAX_ROUNDS", 1)
    with pytest.raises(SolveError, match="could not be certified"):
        solve(Scenario(sites=78, carbon_price=6.7), cache=False)


@pytest.mark.parametrize("neighbour", [{"transfer": 0.5}, {"transfer": 50}, {"horizon": 30}])
def test_warm_and_cold_agree(neighbour):
    scenario = Scenario(carbon_price=6.8)
    cold = solve(scenario, cache=False)
    warm = solve(scenario, cache=False, start=solve(scenario.replace(**neighbour), cache=False))
    assert warm.value.planner_value == pytest.approx(cold.value.planner_value, rel=1e-7)
    np.testing.assert_allclose(warm.agricultural_share, cold.agricultural_share, atol=2e-5)


@pytest.mark.parametrize("neighbour", [{"transfer": 50}, {"horizon": 30}])
def test_the_solver_recovers_from_a_start_that_solve_would_pass_over(neighbour):
    cold = solve(Scenario(carbon_price=6.8), cache=False)
    far = solve(cold.scenario.replace(**neighbour), cache=False)
    warm = solve_problem(cold.problem, far.solution)
    assert warm.objective == pytest.approx(cold.solution.objective, rel=1e-7)


# Churn under ambiguity, reckless clearing under ambiguity, and small quotas.
HARD_SEEDS = (412, 937, 441, 621, 1611, 1982, 589, 1191)
SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in (*range(12, 200), *HARD_SEEDS)]


@pytest.mark.parametrize("seed", [*range(12), *SLOW_SEEDS])
def test_sweep_over_every_range(seed):
    check = robustness.check(seed)
    assert check.error == ""
    assert max(check.gap, check.disagreement) <= 1e-6
    assert check.violation <= 1e-9


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("quirk", ["immature forest", "tree"])
def test_the_benchmarks_peers_solve_the_same_problem(name, quirk):
    problem = random_problem(quirk, 0)
    assert time_peer(name, problem).objective == pytest.approx(
        solve_problem(problem).objective, rel=1e-5
    )
