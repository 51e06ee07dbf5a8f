import dataclasses

import pytest

from amazon_planner import InputError, Scenario, solve, tornado
from model.sites.bundled import bundled_sites

DEAL = Scenario(sites=78, carbon_price=6.7, transfer=15, horizon=60)


@pytest.fixture(scope="module")
def result():
    return tornado(DEAL)


def bar_of(result, assumption):
    return next(bar for bar in result.bars if bar.assumption == assumption)


def test_each_end_is_a_solve_with_one_assumption_moved(result):
    assert len(result.bars) == 7
    for bar in result.bars:
        if bar.assumption != "carbon_density":
            for case in (bar.low, bar.high):
                run = solve(DEAL.replace(**{bar.assumption: case.value}))
                assert case.outcome.net_capture_gt == pytest.approx(run.net_capture_gt())


def test_denser_forest_and_cheaper_cattle_capture_more(result):
    table, base = result.table(), result.base.net_capture_gt
    assert table.at_low.carbon_density < base < table.at_high.carbon_density
    assert table.at_low.cattle_price > base > table.at_high.cattle_price


def test_bars_are_ranked_by_the_chosen_measure(result):
    by_value = result.by("planner_value").table()
    assert by_value.swing.is_monotonic_decreasing
    assert result.table().swing.is_monotonic_decreasing
    assert list(by_value.index) != list(result.table().index)


@pytest.mark.slow
def test_a_calibrated_carbon_price_follows_the_assumption():
    result = tornado(Scenario(transfer=15))
    rate = bar_of(result, "discount_rate").high
    assert rate.carbon_price == solve(Scenario(discount_rate=0.03)).scenario.carbon_price != 6.8


def test_bare_data_and_price_paths_at_the_edge_of_their_range():
    full = bundled_sites(78)
    required = ("z_2017", "zbar_2017", "gamma_fit", "theta_fit")
    bare = dataclasses.replace(full, columns={name: full.columns[name] for name in required})
    scenario = DEAL.replace(cattle_price=(40, 450), discount_rate=0.08, horizon=10)
    result = tornado(scenario, data=bare, measure="share_2050")
    assert list(result.skipped) == ["xi"]
    assert "columns" in result.skipped["xi"]
    assert bar_of(result, "cattle_price").high.value == (48, 500)
    assert bar_of(result, "discount_rate").high.value == 0.08


@pytest.mark.parametrize(
    "arguments",
    [{"measure": "joy"}, {"ranges": {"seed": (1, 2)}}, {"ranges": {"xi": (0, 1)}}, {"years": 0}],
)
def test_bad_requests_are_refused(arguments):
    with pytest.raises(InputError):
        tornado(DEAL, **arguments)


def test_command_takes_the_users_range(command):
    flags = ("tornado", "--sites", 78, "--carbon-price", 6.7, "--transfer", 15, "--horizon", 60)
    widest = command(*flags, "--vary", "cattle_price=200:20", "--json").json["bars"][0]
    assert widest["assumption"] == "cattle_price"
    assert (widest["low"]["value"], widest["high"]["value"]) == (20, 200)
    assert "Gain to Brazil" in command(*flags, "--measure", "gain").out
    command("tornado", "--vary", "cattle_price").assert_refused("NAME=LOW:HIGH")
