import math

import numpy as np
import pytest

from model.ambiguity import estimates, exact
from model.ambiguity.baseline import baseline
from model.ambiguity.nuts import sample_tilted
from model.analysis.uncertainty.doubt import doubt
from model.analysis.uncertainty.effects import pairs_by_transfer
from model.errors import Cancelled, SolveError
from model.planner.payoffs import exposures
from model.scenario import Scenario
from model.solving import cached_run, solve
from tests.ambiguity.simulated import municipal_sites
from tests.ambiguity.test_tilted import needs_stan

# At b = 0 plain alternation oscillates.
SCENARIO = Scenario(sites=78, carbon_price=4.8, xi=1, engine="stan")


@pytest.fixture(scope="module")
def sampled(stan, tmp_path_factory):
    folder, reports = tmp_path_factory.mktemp("stan-run"), []
    return solve(SCENARIO, folder, progress=lambda *report: reports.append(report)), folder, reports


@needs_stan
def test_the_plan_answers_its_own_worst_case(sampled):
    run, _, _ = sampled
    worst, (cattle, _) = run.worst_case, exposures(run.problem, run.solution.plan)
    spread, weights = baseline(run.sites).theta_spread, cattle / 1e9
    fresh = estimates.site_means(spread, weights, sample_tilted(spread, weights, seed=99))
    assert worst.engine == "stan" and run.gap < 1e-6 and worst.saddle_gap < 1e-3
    assert (np.abs(fresh.mean - worst.productivity) < 6 * fresh.error + 0.002 * fresh.mean).all()


@needs_stan
def test_the_engines_agree_within_two_percent(sampled):
    run, _, _ = sampled
    fast = solve(SCENARIO.reset("engine"))
    assert run.value.planner_value == pytest.approx(fast.value.planner_value, rel=0.02)
    assert run.value.uncertainty_cost == pytest.approx(fast.value.uncertainty_cost, rel=0.1)


@needs_stan
def test_a_run_reports_progress_and_is_cached_small_with_what_the_page_needs(sampled):
    run, folder, reports = sampled
    done = [each for each, _ in reports]
    assert done == sorted(done) and reports[-1][0] == reports[-1][1]
    kept = cached_run(SCENARIO, folder)
    assert kept.value == run.value
    assert cached_run(SCENARIO.replace(seed=1), folder) is None
    assert max(file.stat().st_size for file in folder.iterdir()) < 200_000
    theta = doubt(kept, "theta")
    assert not np.array_equal(theta.worst_log_sd, theta.log_sd)
    assert theta.worst_terms[0, -1] > theta.summary.draws[:, -1].mean()
    engines = [both.averse.scenario.engine for both in pairs_by_transfer(kept, cache=folder)]
    assert engines == ["stan", "fast", "fast", "fast", "fast"]


@needs_stan
def test_a_large_xi_is_full_trust(command):
    flags = ("solve", "--sites", 78, "--carbon-price", 6.7, "--transfer", 10, "--json")
    result = command(*flags, "--xi", 1e6, "--engine", "stan").json
    neutral = command(*flags, "--xi", math.inf).json
    assert result["ambiguity"]["engine"] == "stan"
    sampling = result["ambiguity"]["sampling"]
    assert sampling["rounds"] >= 2 and 0.99 < sampling["r_hat"] < 1.05
    assert "R-hat 1.0" in command(*flags[:-1], "--xi", 1e6, "--engine", "stan").out
    assert result["value"]["planner_value"] == pytest.approx(
        neutral["value"]["planner_value"], rel=1e-3
    )
    assert result["value"]["uncertainty_cost"] < 0.3


@needs_stan
def test_the_engines_agree_at_the_sliders_far_corner():
    # Here the worst case widens γ's variances: a quadratic penalty would miss by nearly 4%.
    corner = SCENARIO.replace(carbon_price=30, transfer=50, xi=0.5)
    run, fast = solve(corner), solve(corner.reset("engine"))
    assert run.value.planner_value == pytest.approx(fast.value.planner_value, rel=0.02)


@needs_stan
def test_the_municipal_fit_serves_both_engines():
    sites, _ = municipal_sites()
    run, fast = (solve(SCENARIO.replace(engine=each), data=sites) for each in ("stan", "fast"))
    reconstructed = solve(SCENARIO.reset("engine"))
    assert run.value.planner_value == pytest.approx(fast.value.planner_value, rel=0.02)
    assert run.value.planner_value > 1.05 * reconstructed.value.planner_value


@needs_stan
def test_the_seed_decides_the_draws():
    spread = baseline(solve(SCENARIO.reset("engine")).sites).theta_spread
    first, again, other = (sample_tilted(spread, np.ones(78), seed, draws=5) for seed in (1, 1, 2))
    assert np.array_equal(first.coefficients, again.coefficients)
    assert not np.array_equal(first.coefficients, other.coefficients)


@needs_stan
def test_a_run_that_is_stopped_or_unsettled_is_not_cached(tmp_path, monkeypatch):
    def stop(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        solve(SCENARIO, tmp_path, progress=stop)
    monkeypatch.setattr(exact, "MAX_ROUNDS", 1)
    with pytest.raises(SolveError, match="did not settle"):
        solve(SCENARIO, tmp_path)
    assert cached_run(SCENARIO, tmp_path) is None


@pytest.mark.usefixtures("no_cmdstan")
def test_without_cmdstan_only_the_stan_engine_is_refused(command):
    flags = ("solve", "--sites", 78, "--carbon-price", 6.7, "--transfer", 25, "--xi", 5)
    command(*flags, "--engine", "stan").assert_refused("amazon-planner install-stan")
    assert command(*flags).status == 0
