import math
import pickle

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, climate, scc_transfer
from model.climate import paths
from model.errors import Cancelled
from model.planner.setup import transfer_path

# Barnett, Brock and Hansen, appendix C: λ, emissions in years 0, 50 and 100, first SCC, tolerance.
PUBLISHED = [
    (math.log(2) / 6, [4.692, 3.303, 2.996], 130.18, 0.01),
    (1, [4.651, 3.224, 5.265], 131.35, 0.04),
    (5, [4.682, 3.232, 8.302], 130.48, 0.04),
    (math.inf, [4.673, 3.227], 130.72, 0.01),
]


def assert_published(result, emissions, scc, tolerance):
    assert result.emissions[::50][: len(emissions)] == pytest.approx(emissions, rel=tolerance)
    assert result.scc[0] == pytest.approx(scc, rel=tolerance)


@pytest.mark.parametrize(("rate", "emissions", "scc", "tolerance"), PUBLISHED)
def test_the_bundled_normal_gives_the_published_paths(rate, emissions, scc, tolerance):
    assert_published(climate(rate), emissions, scc, tolerance)


def test_the_two_state_path_nears_the_one_state_path_as_lambda_grows():
    limit = climate(math.inf).emissions
    rates = (math.log(2) / 6, 1, 5, 1000)
    distances = [np.abs(climate(rate).emissions / limit - 1).mean() for rate in rates]
    assert distances == sorted(distances, reverse=True)
    assert distances[-1] < 0.02 < distances[-2]


def test_the_path_follows_the_yearly_rule():
    result = climate(1)
    emitted, rate = result.emissions, result.warming_rate
    assert result.year.tolist() == list(range(111))
    assert (result.temperature[0], rate[0]) == pytest.approx((1.1, 0.001861949))
    pull = 0.001861949 * emitted[:-1] - rate[:-1]
    np.testing.assert_allclose(np.diff(rate), (1 - math.exp(-1)) * pull, atol=1e-12)
    np.testing.assert_allclose(np.diff(result.temperature), rate[1:])
    capital = 85 / 0.115 * math.exp(0.019953525 * 70)
    assert result.scc[70] == pytest.approx(1000 * 0.032 * 0.025 * capital / (0.968 * emitted[70]))


def test_a_path_that_leaves_the_grid_says_when():
    assert climate().off_grid_from is None
    result = climate(math.inf)
    assert result.temperature[result.off_grid_from - 1] <= 2.1
    assert result.temperature[result.off_grid_from] > 2.1
    assert str(2017 + result.off_grid_from) in result.warnings[0]
    assert climate().warnings == []


@pytest.mark.slow
@pytest.mark.parametrize("jump", ["random", "threshold"])
@pytest.mark.parametrize("rate", [1e-6, 1e-3, 0.02, 0.7, 30, 1e4, 1e6, math.inf])
def test_it_converges_at_any_lambda(rate, jump):
    result = climate(rate, jump=jump)
    assert result.residual < 1e-7
    assert (result.emissions > 0).all()
    assert (np.diff(result.temperature) > 0).all()


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "error"), [(math.log(2) / 6, 0.033), (2, 0.092)])
def test_the_grids_error_is_what_the_manual_says_and_falls_with_the_step(rate, error):
    paths = {refine: climate(rate, refine=refine).emissions for refine in (1, 4, 8)}
    limit = 2 * paths[8] - paths[4]
    errors = {refine: np.abs(path / limit - 1).max() for refine, path in paths.items()}
    assert errors[1] == pytest.approx(error, abs=0.0005)
    assert errors[4] == pytest.approx(error / 4, rel=0.1)


@pytest.mark.parametrize("members", [[2.0], [0.1, 10], [0.1] * 99 + [10]])
def test_odd_ensembles_converge(members):
    assert climate(math.inf, ensemble=members).residual < 1e-8


def test_twice_the_sensitivity_halves_emissions():
    base, double = (climate(math.inf, ensemble=[1.5 * k, 2.2 * k]) for k in (1, 2))
    np.testing.assert_allclose(double.emissions, base.emissions / 2, rtol=1e-6)


def test_the_cache_serves_a_repeat_and_tells_choices_apart(tmp_path, monkeypatch):
    first = climate(math.inf, tmp_path)
    climate(math.inf, tmp_path, jump="threshold")
    climate(math.inf, tmp_path, ensemble=[1.9])
    finer = climate(math.inf, tmp_path, refine=2)
    assert 0.001 < np.abs(finer.emissions / first.emissions - 1).max() < 0.02
    assert len(list(tmp_path.iterdir())) == 4
    monkeypatch.delattr(paths, "solve_both_steps")
    assert climate(math.inf, tmp_path).to_dict() == first.to_dict()


def test_it_shows_itself_in_a_notebook():
    result = climate()
    assert len(repr(result)) < 100
    assert "US$35.5 in 2017" in result._repr_html_()
    (curve,) = result.plot("emissions", language="pt")
    assert curve.label == "Metade em 6 anos"
    np.testing.assert_array_equal(curve["y"], result.emissions)


def test_it_can_be_cancelled():
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        climate(1, cache=False, progress=cancel)


def test_a_share_becomes_a_transfer_in_co2_that_is_level_after_its_last_year():
    scenario = Scenario(transfer=scc_transfer(0.25))
    path = transfer_path(scenario)
    np.testing.assert_allclose(path[:111], 0.25 * climate().scc * 12 / 44, rtol=5e-4)
    assert (path[111:] == path[110]).all()
    np.testing.assert_allclose(climate().share_paid(path), 0.25, rtol=5e-4)
    assert Scenario.from_dict(scenario.to_query()) == scenario
    assert len(scenario.to_query()["transfer"]) < 700
    assert Scenario(transfer=scc_transfer(0)) == Scenario()


def test_a_share_stays_on_the_calendar_from_any_start():
    prices = scc_transfer(0.25)
    today = Scenario.today(transfer=prices)
    assert today.transfer == prices[10:] == scc_transfer(0.25, start_year=2027)
    assert Scenario.today(transfer=scc_transfer(0.25, start_year=2035)) == today
    assert pickle.loads(pickle.dumps(today)).replace(start_year=2020).transfer == prices[3:]
    assert Scenario.from_dict(today.to_query()) == today
    tabled = Scenario.today(transfer_table=prices.as_table())
    np.testing.assert_array_equal(transfer_path(tabled), transfer_path(today))
    np.testing.assert_allclose(climate().share_paid(transfer_path(today), 2027), 0.25, rtol=5e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"lambda_": 0}, "lambda"),
        ({"lambda_": math.nan}, "lambda"),
        ({"lambda_": 1e9}, "use inf"),
        ({"jump": "never"}, "random, threshold"),
        ({"refine": 0}, "refine"),
        ({"start_year": 1990}, "start_year"),
        ({"ensemble": []}, "at least one"),
        ({"ensemble": ["warm"]}, "list of numbers"),
        ({"ensemble": [1.8, 0.0018]}, "value 2 is 0.0018.*per 1000 Gt"),
        ({"share": 25}, "share"),
        ({"share": 1, "lambda_": math.inf, "ensemble": [0.1, 10]}, "1,000 at most"),
    ],
)
def test_bad_choices_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        scc_transfer(**{"share": 0.5} | arguments)
