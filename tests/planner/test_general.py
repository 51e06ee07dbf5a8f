import sys

import numpy as np
import psutil
import pytest

from amazon_planner import InputError, Scenario, SolveError, solve
from model.errors import Cancelled
from model.planner import general
from model.planner.structured import solve_problem
from model.storage.entries import run_key
from tests.planner.problems import random_problem, simulate


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"horizon": 8, "transfer": 30, "transfer_start": 2020, "regrowth_cutoff": False},
        pytest.param(
            {"horizon": 60, "transfer": 25, "transfer_start": 2020, "transfer_end": 2035},
            marks=pytest.mark.slow,
        ),
        pytest.param({"forest_payment": 3, "protected_areas": True}, marks=pytest.mark.slow),
    ],
)
def test_highs_gives_the_same_run(changes):
    scenario = Scenario(sites=78, carbon_price=2, transfer=1, horizon=25, clearing_quota=2e6)
    scenario = scenario.replace(**changes)
    fast, highs = solve(scenario, cache=False), solve(scenario.replace(solver="highs"), cache=False)
    assert highs.gap <= 1e-6
    assert highs.value.to_dict() == pytest.approx(fast.value.to_dict(), abs=0.01)
    assert highs.totals.cleared.max() <= 2e6 * (1 + 1e-12)
    np.testing.assert_allclose(highs.agricultural_share, fast.agricultural_share, atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("sites", "exact"), [(78, 359.73807), (1043, 363.71230)])
def test_highs_at_full_size(sites, exact, tmp_path):
    run = solve(Scenario(sites=sites, transfer=15, solver="highs"), cache=tmp_path)
    assert run.value.planner_value == pytest.approx(exact, rel=1e-6)
    assert (tmp_path / f"{run_key(run.scenario, run.sites)}.npz").stat().st_size <= 200_000


def test_a_solvers_small_violations_are_mended(monkeypatch):
    problem = random_problem("moving prices", 1)
    best = solve_problem(problem)
    noise = np.random.default_rng(0).normal(0, 1e-3, (2, problem.node_count, problem.site_count))
    answer = (*(np.array(best.plan.dense(problem)) + noise), 0, None)
    monkeypatch.setattr(general, "solve_general", lambda *_: answer)
    cleared, abandoned = general.solve_certified(problem, "highs", 1, best).plan.dense(problem)
    z, _, objective = simulate(problem, cleared, abandoned)
    assert min(cleared.min(), abandoned.min(), z.min() + 1e-6, (problem.land - z).min() + 1e-6) >= 0
    assert objective == pytest.approx(best.objective, rel=1e-6)


def test_a_solvers_poor_answer_is_refused(monkeypatch):
    monkeypatch.setattr(general, "solve_general", lambda *_: (*np.zeros((2, 200, 78)), 0, None))
    with pytest.raises(SolveError, match="solver highs: the plan could not be certified"):
        solve(Scenario(sites=78, solver="highs"), cache=False)


def test_the_time_limit_holds_against_a_solver_that_hangs(monkeypatch):
    monkeypatch.setattr(general, "_WORKER", [sys.executable, "-c", "import time; time.sleep(600)"])
    before = set(psutil.Process().children())
    with pytest.raises(SolveError, match=r"time limit of 0\.3 s"):
        solve(Scenario(sites=78, solver="highs"), cache=False, time_limit=0.3)
    assert set(psutil.Process().children()) <= before


def test_a_solve_can_be_cancelled():
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        solve(Scenario(solver="highs"), cache=False, progress=cancel)


def test_a_crash_is_reported(monkeypatch):
    monkeypatch.setattr(general, "_WORKER", [sys.executable, "-c", "raise SystemExit(9)"])
    with pytest.raises(SolveError, match="crashed, with exit status 9"):
        solve(Scenario(sites=78, solver="highs"), cache=False)


@pytest.mark.parametrize(("name", "cause"), [("baron", "not installed"), ("nosuch", "unknown")])
def test_a_missing_solver_is_named(name, cause):
    with pytest.raises(InputError, match=f"'{name}' is {cause}"):
        solve(Scenario(sites=78, solver=name), cache=False)
