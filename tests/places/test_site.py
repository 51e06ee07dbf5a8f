import json
import math

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, explain_site, solve
from model.analysis.places.layers import layer_values
from model.constants import FARM_EMISSIONS, REGROWTH_RATE
from reporting.results.site_story import facts, verdicts
from reporting.words import Words
from tests.places.cases import AVOIDED, COARSE, DEAL, FLAGS, TODAY, own_sites

PROTECTED = {"start_year": 2027, "protected_areas": True}


@pytest.fixture(scope="module")
def run():
    return solve(DEAL)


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
        {"transfer": 15, "transfer_start": 2027, "regrowth_cutoff": False},
        {"transfer": 15, "transfer_start": 2027, "accounting": "paper"},
        {"transfer": 15, "transfer_start": 2030, "transfer_end": 2059, **PROTECTED},
        {"forest_payment": 3.05, **PROTECTED},
        {"transfer_end": 2050, **AVOIDED, **PROTECTED},
    ],
    ids=str,
)
def test_the_dollars_explain_the_plan(changes):
    """Land switches where the gain is positive, and nowhere else."""
    run = solve(COARSE.replace(**changes))
    switched = 0
    for site in run.sites.ids[::2]:
        story = explain_site(run, site)
        for hectare, sign in ((story.forest, 1), (story.farmland, -1)):
            edge = sign * (hectare.cattle_income - hectare.carbon_value - hectare.payments)
            costs = hectare.clearing_fee + hectare.adjustment_cost
            assert hectare.gain == pytest.approx(edge - costs + hectare.switching_back, abs=1e-6)
            if hectare.switch_year is None:
                assert hectare.gain < 0.5 or hectare.reason in ("forbidden", "no_such_land")
                continue
            switched += 1
            at = hectare.switch_year - run.years[0]
            assert hectare.gain * math.exp(-0.02 * at) > -0.5
            assert run.dataset["U" if sign > 0 else "V"].sel(site=site)[at] > 0
    assert switched > 3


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


def test_protected_forest_is_given_as_the_reason():
    sites = own_sites(protected_share=[0.95, 0.1])
    story = explain_site(COARSE.replace(protected_areas=True), 7, data=sites)
    assert (story.forest.reason, story.protected_hectares) == ("forbidden", 900)
    assert "100% of its forest is protected" in facts(story, Words())


def test_regrowth_that_is_cleared_again_is_not_the_old_forest():
    """After the deal the pasture is taken back, while the mature forest stays."""
    sites = own_sites(gamma_fit=[100, 1200], theta_fit=[3, 4])
    story = explain_site(COARSE.replace(transfer=30, transfer_end=2030), 20, data=sites)
    assert story.farmland_path[[0, 5, 20]] == pytest.approx([300, 0, 300], abs=0.1)
    assert (story.forest.switch_year, story.farmland.switch_year) == (None, 2017)
    assert story.farmland.back_year == 2031


def test_a_site_is_found_by_its_municipality():
    run = solve(Scenario.today())
    story = explain_site(run, "sao felix do xingu")
    assert (story.municipality, story.state) == ("São Félix do Xingu (PA)", "PA")
    named = np.array(run.sites.place_names) == story.municipality
    assert sorted([story.site, *story.namesakes]) == run.sites.ids[named].tolist()
    assert story.site == run.sites.ids[(run.sites.farmland * named).argmax()]
    assert explain_site(run, "Felix do Xingu, PA").site == story.site
    refusals = {
        "são félix": "could be any of",
        "altamra": "mean Altamira",
        "zzz": "no site is named",
    }
    for name, words in refusals.items():
        with pytest.raises(InputError, match=words):
            explain_site(run, name)
    with pytest.raises(InputError, match="names no municipalities"):
        explain_site(COARSE, "Altamira", data=own_sites())


def test_a_story_is_shown_on_its_own_calendar():
    story = explain_site(TODAY.replace(transfer=10), "Altamira")
    assert "is farmland in 2027" in story._repr_html_()
    assert story.recent["assumed"][1][-1] == pytest.approx(story.farmland_path[0])
    assert len(repr(story)) < 100
    assert story.plot("carbon") is not None


def test_the_site_command(command, run):
    story = explain_site(run, 40)
    result = command("site", 40, *FLAGS, "--json").json
    assert result["forest"]["cattle_income"] == pytest.approx(story.forest.cattle_income)
    assert result["trajectory"]["farmland_ha"] == pytest.approx(story.farmland_path)
    assert f"{story.farmland.carbon_value:,.0f}" in command("site", 40, *FLAGS).out
    command("site", 79, *FLAGS).assert_refused("no site 79", "1 to 78")
    assert (
        command("site", story.municipality, *FLAGS, "--json").json["municipality"]
        == story.municipality
    )
