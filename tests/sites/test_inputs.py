"""Files that were once misread or refused, each with its right result. All values are made up."""

from pathlib import Path

import pytest

from amazon_planner import (
    Scenario,
    check_data,
    load_cattle_price_path,
    load_cattle_prices,
    load_data,
    solve,
)
from model.sites.geography import main_state
from tests.sites.samples import keys

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"
FARMLAND = {"AM": 20_000, "MT": 300_000, "PA": 500_000}


def given(number):
    (path,) = INPUTS.glob(f"{number}*")
    return path


def test_reais_are_said_back_and_doubted_in_every_result(command):
    outcome = command("check-data", "--cattle-price-file", given("01a"))
    assert "No problems" not in outcome.out
    assert "mean of 152.00 US$/arroba" in outcome.out
    assert "US$/arroba is assumed" in outcome.out
    assert "far from the long-run 41.11" in outcome.err
    flags = ["--sites", 78, "--horizon", 5, "--cattle-price-file", given("01a"), "--json"]
    assert any("01a_reais" in each for each in command("solve", *flags).json["warnings"])


@pytest.mark.parametrize(
    ("number", "prices"), [("01b", (45, 46.5)), ("01c", (44.9743, 46.2971)), ("05d", (45.5, 45.5))]
)
def test_yearly_prices(number, prices):
    path = load_cattle_price_path(given(number))
    assert (path, path.warnings) == (pytest.approx(prices, abs=1e-4), [])


@pytest.mark.parametrize(
    ("number", "first", "doubts"),
    [("05a", (45.2, 45), []), ("05b", (44, 44.25), ["nominal"]), ("05c", (45.5, 45.5), [])],
)
def test_monthly_prices(number, first, doubts):
    series = load_cattle_prices(given(number))
    assert series[:2].ravel().tolist() == pytest.approx([2017, 1, first[0], 2017, 2, first[1]])
    assert keys(series.warnings) == doubts


@pytest.mark.parametrize(
    ("number", "doubt"), [("02a", "nearly_empty"), ("02b", "overfull"), ("02c", "swapped")]
)
def test_implausible_sites_are_doubted(number, doubt):
    assert keys(check_data(given(number)).warnings) == [doubt]


@pytest.mark.parametrize(
    "number", ["03", "06a", "06b", "06c", "07", "08a", "08b", "08d", "09a", "09b"]
)
def test_three_sites_are_read_each_in_its_state(number):
    sites = load_data(given(number))
    assert dict(zip(main_state(sites), sites.farmland, strict=True)) == FARMLAND
    assert sites.warnings == []


def test_the_join_is_said_back():
    assert "CD_MUN against the table's id" in check_data(given("08a")).understood[-1]


def test_rs_row_names_are_skipped():
    sites = load_data(given("08c"))
    assert (sites.ids.tolist(), sites.farmland.tolist()) == ([0, 1, 2], [*FARMLAND.values()])


def test_degrees_give_what_standardised_regressors_give():
    scenario = Scenario(carbon_price=6.7, transfer=15, xi=1)
    degrees, reference = (
        solve(scenario, data=given(name)).value.planner_value for name in ("04_lat", "04_ref")
    )
    assert degrees == pytest.approx(reference, rel=1e-4)
    assert round(degrees, 1) == 5.4
