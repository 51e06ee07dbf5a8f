import json
import math

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, Sites, explain_site, map_layer, solve, state_totals
from model.analysis.places.layers import LAYERS, layer_values
from model.analysis.places.observed import observed_totals
from model.analysis.places.queries import usual_run
from model.constants import FARM_EMISSIONS, REGROWTH_RATE, STATES
from reporting.places import verdicts
from reporting.words import Words

COARSE = Scenario(sites=78, carbon_price=6.7)
DEAL = COARSE.replace(transfer=10)


def own_sites(**columns):
    """Two sites with no outlines: good pasture under poor forest, and the reverse."""
    values = {"z_2017": [100, 300], "zbar_2017": [1000, 400], "gamma_fit": [100, 600]}
    values |= {"theta_fit": [3, 0.1]} | columns
    return Sites("two", np.array([7, 20]), {k: np.array(v, float) for k, v in values.items()})


@pytest.fixture(scope="module")
def run():
    return solve(DEAL)


def test_layers_add_up_to_the_curves(run):
    land, usual = run.sites.land, usual_run(run)
    share = 100 * run.agricultural_share
    expected = {
        "farmland": share,
        "change": share - share[0],
        "difference": share - 100 * usual.agricultural_share,
        "carbon": run.carbon_stock_gt * 1e9 / land.sum(),
    }
    for name, curve in expected.items():
        layer = map_layer(run, name)
        assert layer.dims == ("year", "site")
        np.testing.assert_allclose(layer.to_numpy() @ land / land.sum(), curve, atol=1e-7)
        assert map_layer(run, name, 2050).equals(layer.sel(year=2050))


@pytest.mark.parametrize("name", LAYERS)
def test_every_layer_has_a_value_a_site_and_a_unit(run, name):
    layer = map_layer(DEAL, name, 2030)
    assert layer.site.to_numpy().tolist() == run.sites.ids.tolist()
    assert layer.units == LAYERS[name].unit
    palette = LAYERS[name].palette(9)
    assert (palette[0], palette[-1]) == (LAYERS[name].stops[0], LAYERS[name].stops[-1])


@pytest.mark.parametrize(("name", "flow"), [("reforestation_year", "V"), ("clearing_year", "U")])
def test_a_starting_year_is_the_first_with_a_flow(name, flow):
    run = solve(COARSE.replace(transfer=2))
    moved = run.dataset[flow] > 10
    expected = moved.idxmax("year").where(moved.any("year"))
    assert 0 < expected.count() < 78
    np.testing.assert_array_equal(map_layer(run, name), expected)


def test_bad_layers_and_years_are_refused(run):
    with pytest.raises(InputError, match="layer must be one of farmland"):
        map_layer(run, "rain")
    with pytest.raises(InputError, match="year must be a number from 2017 to 2217"):
        map_layer(run, "farmland", 2016)
    with pytest.raises(InputError, match="same sites"):
        layer_values(run, "difference", 2050, solve(DEAL, data=own_sites()))
    with pytest.raises(InputError, match="one horizon"):
        layer_values(run, "difference", usual=solve(DEAL.replace(horizon=5)))


def test_the_observed_totals_lead_into_the_projection(run):
    seen = observed_totals(run.sites)
    assert seen.years.tolist() == [1995, 2008, 2017]
    assert seen.farmland[1] == pytest.approx(run.sites.columns["z_2008"].sum())
    assert seen.agricultural_share[-1] == pytest.approx(run.agricultural_share[0])
    assert observed_totals(own_sites()).years.tolist() == [2017]


def test_a_story_agrees_with_sums_worked_by_hand():
    scenario = Scenario(carbon_price=5, transfer=3, cattle_price=40, horizon=50)
    discount = np.exp(-0.02 * np.arange(50))
    herd = FARM_EMISSIONS * discount.sum()
    regrown = REGROWTH_RATE * discount[1:] @ (1 - REGROWTH_RATE) ** np.arange(49)

    forest = explain_site(scenario, 7, data=own_sites()).forest
    assert (forest.reason, forest.switch_year, forest.hectares) == ("switches", 2017, 900)
    assert forest.cattle_income == pytest.approx(3 * 40 * discount.sum())
    assert forest.carbon_value == pytest.approx(8 * (100 + herd))
    assert forest.adjustment_cost == pytest.approx(1.66e-4 * 900, abs=0.2)
    assert forest.break_even_price == pytest.approx(forest.cattle_income / (100 + herd))

    story = explain_site(scenario, 20, data=own_sites())
    assert story.state is None
    assert story.farmland.carbon_value == pytest.approx(8 * (600 * regrown + herd))
    assert (story.farmland.switch_year, story.forest.reason) == (2017, "worth_more_as_is")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"transfer": 10},
        {"transfer": 15, "transfer_end": 2040},
        {"transfer": 20, "transfer_start": 2035, "pooled_adjustment": True},
        {"clearing_fee": 500, "cattle_tax": 0.1},
        {"clearing_quota": 3e5},
        {"transfer": 5, "xi": 2},
    ],
    ids=str,
)
def test_the_dollars_explain_the_plan(changes):
    """Land switches where the gain is positive, and nowhere else."""
    run = solve(COARSE.replace(**changes))
    switched = 0
    for site in run.sites.ids:
        story = explain_site(run, site)
        for hectare, sign in ((story.forest, 1), (story.farmland, -1)):
            edge = sign * (hectare.cattle_income - hectare.carbon_value)
            costs = hectare.clearing_fee + hectare.adjustment_cost
            assert hectare.gain == pytest.approx(edge - costs + hectare.switching_back, abs=1e-6)
            if hectare.switch_year is None:
                assert hectare.gain < 0.5
                continue
            switched += 1
            at = hectare.switch_year - 2017
            assert hectare.gain * math.exp(-0.02 * at) > -0.5
            assert sign * (story.farmland_path[at + 1] - story.farmland_path[at]) > 0
    assert switched > 5


@pytest.mark.parametrize("ban", [{"protected_sites": [7]}, {"clearing_quota": 0}])
def test_a_ban_is_given_as_the_reason(ban):
    story = explain_site(COARSE.replace(**ban), 7, data=own_sites())
    assert story.forest.reason == "forbidden"
    assert story.forest.gain > 0
    json.dumps(story.to_dict(), allow_nan=False)


def test_a_switch_at_the_end_of_the_horizon_is_flagged(run):
    years = layer_values(run, "reforestation_year")
    first, last = (
        explain_site(run, run.sites.ids[at(years)]) for at in (np.nanargmin, np.nanargmax)
    )
    assert last.farmland.switch_year > 2150
    assert (first.farmland.near_horizon, last.farmland.near_horizon) == (False, True)
    assert last.farmland.cattle_income_2017 > last.farmland.carbon_value_2017
    assert f"stays until {last.farmland.switch_year}" in verdicts(last, Words("en", "report"))[1]


def test_a_site_without_farmland_says_so():
    story = explain_site(COARSE, 7, data=own_sites(z_2017=[0, 300]))
    assert (story.farmland.reason, story.farmland.switch_year) == ("no_such_land", None)


def test_states_add_up_to_the_whole_in_every_year():
    run = solve(DEAL.replace(transfer_growth=0.01))
    totals = state_totals(run)
    whole, usual = totals.groupby("year").sum(), usual_run(run)
    assert totals.loc[2050].index.tolist() == list(STATES)
    np.testing.assert_allclose(whole.farmland_ha / whole.land_ha, run.agricultural_share, atol=1e-9)
    np.testing.assert_allclose(whole.carbon_stock_gt, run.carbon_stock_gt)
    after_30 = whole.loc[2047]
    assert after_30.net_capture_gt == pytest.approx(run.net_capture_gt(30))
    assert after_30.extra_capture_gt == pytest.approx(run.net_capture_gt() - usual.net_capture_gt())
    paid = run.transfer_path[:30] @ run.totals.net_capture[:30] / 1e9
    assert after_30.transfers == pytest.approx(paid)
    assert state_totals(run, 2050).equals(totals.loc[2050])


def test_states_need_outlines():
    with pytest.raises(InputError, match="needs polygons"):
        state_totals(COARSE, data=own_sites())


FLAGS = ("--sites", 78, "--carbon-price", 6.7, "--transfer", 10)


def test_the_states_command(command, run):
    result = command("states", *FLAGS, "--year", 2030, "--json").json
    assert result["total"]["agricultural_share"] == pytest.approx(run.agricultural_share[13])
    assert [row["state"] for row in result["states"]] == list(STATES)
    assert "approximate" in command("states", *FLAGS).out
    command("states", *FLAGS, "--year", 3000).assert_refused("year", "2217")


def test_the_site_command(command, run):
    story = explain_site(run, 40)
    result = command("site", 40, *FLAGS, "--json").json
    assert result["forest"]["cattle_income"] == pytest.approx(story.forest.cattle_income)
    assert result["trajectory"]["farmland_ha"] == pytest.approx(story.farmland_path)
    assert f"{story.farmland.carbon_value:,.0f}" in command("site", 40, *FLAGS).out
    command("site", 79, *FLAGS).assert_refused("no site 79", "1 to 78")


def test_the_layer_command(command, run):
    result = command("layer", "clearing_year", *FLAGS, "--json").json
    expected = layer_values(run, "clearing_year")
    np.testing.assert_array_equal(np.array(result["value"], float), expected)
    assert None in result["value"]
    assert "never" in command("layer", "clearing_year", *FLAGS).out
    command("layer", "rain", *FLAGS).assert_refused("layer must be one of")
