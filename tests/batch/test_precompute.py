import math

import pytest

from amazon_planner import PARAMETERS, Cache, InputError, Scenario, Sites, build_cache, solve
from dashboard.session.outcome import solve_outcome
from dashboard.session.state import opening_scenario
from model.ambiguity import cmdstan
from model.analysis.batch import precompute
from model.analysis.batch.grid import expand
from model.analysis.batch.precompute import slider_grid
from model.errors import Cancelled
from model.parameters import XI_STOPS
from model.sites.bundled import bundled_sites

SMALL = Scenario(sites=78, carbon_price=6, horizon=60)


def test_the_default_grid_is_every_stop_of_two_sliders():
    grid = expand(Scenario(), slider_grid(Scenario()))
    first, last, step = PARAMETERS["transfer"].slider
    transfers = [first + n * step for n in range(round((last - first) / step) + 1)]
    assert set(grid) == {Scenario(xi=xi, transfer=b) for xi in XI_STOPS for b in transfers}


def test_a_slider_that_is_set_stays_fixed():
    assert list(slider_grid(Scenario(xi=2))) == ["transfer"]
    assert list(slider_grid(Scenario(transfer=5))) == ["xi"]
    stan = expand(Scenario(engine="stan"), slider_grid(Scenario(engine="stan")))
    assert [(each.xi, each.transfer) for each in stan] == [(1, b) for b in (0, 10, 15, 20, 25)]


def test_data_without_regressors_gets_the_grid_that_it_can_have(tmp_path):
    sites = bundled_sites(78)
    needed = ("z_2017", "zbar_2017", "gamma_fit", "theta_fit")
    bare = Sites("bare", sites.ids, {name: sites.columns[name] for name in needed})
    built = build_cache(SMALL.replace(transfer=5), tmp_path, data=bare)
    assert (built.solved, built.failures) == (2, ())
    assert "Leaving out finite ξ" in built.warnings[0]
    assert solve(SMALL, tmp_path, data=bare).from_cache
    assert not solve(SMALL, tmp_path).from_cache


def test_the_dashboard_finds_what_the_command_built(command, tmp_path, monkeypatch):
    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path))
    arguments = ("build-cache", "--sites", 78, "--vary", "transfer=12.5", "--vary", "xi=inf,1")
    first = command(*arguments, "--json")
    assert (first.json["solved"], first.json["already_cached"]) == (4, 0)
    assert "100%" in first.err
    for xi in (math.inf, 1):
        outcome = solve_outcome(Scenario(sites=78, transfer=12.5, xi=xi))
        assert (outcome.run.from_cache, outcome.usual.from_cache) == (True, True)
    assert "Solved 0 runs" in command(*arguments).out


def test_a_cancelled_build_resumes(tmp_path):
    def stop_at_three(done, total):
        if done == 3:
            raise Cancelled

    vary = {"transfer": range(8)}
    with pytest.raises(Cancelled):
        build_cache(SMALL, tmp_path, vary=vary, progress=stop_at_three)
    built = build_cache(SMALL, tmp_path, vary=vary)
    assert (built.already_cached, built.solved) == (3, 5)


def test_a_cache_that_cannot_be_filled_is_an_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write"):
        build_cache(SMALL, tmp_path / "file" / "cache", vary={})
    with pytest.raises(InputError, match="needs a cache"):
        build_cache(SMALL, False)


def test_a_grid_too_large_for_the_cache_is_reported(tmp_path):
    built = build_cache(SMALL, Cache(tmp_path, max_bytes=10_000), vary={"transfer": range(8)})
    assert "AMAZON_PLANNER_CACHE_MB" in built.warnings[0]


@pytest.mark.slow
@pytest.mark.stan
def test_stan_runs_made_on_a_worker_reach_the_dashboard(tmp_path, monkeypatch, unavailable):
    if not cmdstan.is_available():
        unavailable("CmdStan is not installed")
    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path))
    scenario = Scenario(sites=78, xi=10, engine="stan", transfer=25)
    assert build_cache(scenario, workers=2).solved == 2
    outcome = solve_outcome(scenario)
    assert outcome.run.worst_case.engine == outcome.usual.worst_case.engine == "stan"


def test_with_no_flags_it_also_fills_the_view_that_the_page_opens_on(tmp_path, monkeypatch):
    monkeypatch.setattr(precompute, "slider_grid", lambda *_: {"xi": "inf", "transfer": [10]})
    built = build_cache(cache=tmp_path)
    assert solve(opening_scenario(), tmp_path).from_cache
    assert solve(Scenario(transfer=10), tmp_path).from_cache
    assert "Solved 4 runs" in built._repr_html_()
