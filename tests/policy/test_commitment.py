import dataclasses
import math

import numpy as np
import pandas as pd
import pytest

from amazon_planner import InputError, Scenario, commitment, solve
from model.analysis.gain import gain
from model.constants import FARM_EMISSIONS
from model.errors import Cancelled
from model.planner.setup import build_problem, price_path
from model.sites.bundled import bundled_sites
from tests.planner.reference import reference_objective

SMALL = Scenario(sites=78, carbon_price=6.7, transfer=25, horizon=30)


@pytest.fixture(scope="module")
def published():
    return commitment(Scenario(transfer=25), fund=3.75, interest_years=15)


def test_the_published_fund_holds_the_deal(published):
    assert published.defects_after_years is None
    assert published.gap <= 1e-6


def test_the_published_years_of_defection(published):
    # The reference looked at every fourth year.
    assert 32 < published.with_fund(0).defects_after_years <= 36
    assert 88 < published.with_fund(3.75, interest_years=0).defects_after_years <= 92


def test_the_smallest_fund_holds_and_a_cent_less_does_not(published):
    smallest = published.smallest_fund
    assert smallest <= 3.75
    assert published.with_fund(smallest).defects_after_years is None
    assert published.with_fund(smallest - 0.01).defects_after_years is not None


def test_walking_away_at_once_is_business_as_usual(published):
    assert published.walking_away[0] == pytest.approx(261.08611, rel=1e-6)


@pytest.mark.slow
def test_values_agree_with_the_long_run_and_the_pyomo_formulation():
    cattle = tuple(np.linspace(35, 60, 70))
    scenario = SMALL.replace(cattle_price=cattle, transfer_growth=0.01, cattle_tax=0.2)
    result, year, sites = commitment(scenario), 20, bundled_sites(78)
    long = solve(scenario.replace(horizon=131))
    data, window = long.dataset, slice(year, year + 30)
    farmland, carbon = data.Z.values, data.X.values
    net = np.diff(carbon.sum(1)) - FARM_EMISSIONS * farmland[1:].sum(1)
    flows = (
        (6.7 + 25 * 1.01 ** np.arange(131)) * net
        + price_path(cattle, 131) * (farmland[1:] @ sites.productivity)
        - scenario.zeta_u / 2 * data.U.values[:-1].sum(1) ** 2
        - scenario.zeta_v / 2 * data.V.values[:-1].sum(1) ** 2
    )
    staying = flows[window] @ np.exp(-0.02 * np.arange(30)) / 1e9
    assert result.staying[year] == pytest.approx(staying, rel=1e-5)

    alone = build_problem(scenario.business_as_usual().replace(cattle_price=cattle[year:]), sites)
    immature = sites.land - farmland[year] - carbon[year] / sites.carbon_density
    alone = alone.replace(farmland=farmland[year], immature=immature, physical=False)
    assert result.walking_away[year] == pytest.approx(reference_objective(alone) / 1e9, rel=1e-5)


@pytest.mark.parametrize("xi", [math.inf, pytest.param(2, marks=pytest.mark.slow)])
def test_staying_counts_every_payment_as_it_is_made_under_the_cut_off(xi):
    terms = {"transfer": 6, "transfer_start": 2032, "forest_payment": 2, "xi": xi}
    scenario = Scenario.today(sites=78, carbon_price=6.3, discount_rate=0.08, **terms)
    result, run = commitment(scenario, fund=6, interest_years=0), solve(scenario)
    assert run.scenario.regrowth_cutoff
    assert result.years[0] == 2027
    assert result.staying[0] - result.walking_away[0] == pytest.approx(gain(run), abs=1e-3)
    held_back = run.payments.transfer[:40].sum() / 1e9
    assert result.fund_balance[40] == pytest.approx(held_back, rel=5e-3)


def test_a_payment_by_the_hectare_is_a_deal_that_holds_but_fills_no_fund():
    result = commitment(Scenario.today(sites=78, forest_payment=3.05, transfer_end=2066))
    assert (result.years_in_force, result.defects_after_years) == (40, None)
    assert not result.fund_balance.any()


def test_a_deal_that_leaves_brazil_worse_off_fails_at_once_whatever_the_fund():
    result = commitment(SMALL.replace(transfer=0, clearing_quota=0, carbon_price=1))
    assert (result.defects_after_years, result.smallest_fund) == (0, None)


def test_there_is_no_defecting_from_no_deal_or_from_one_that_has_ended():
    none = commitment(SMALL.replace(transfer=0))
    assert (none.years_in_force, none.defects_after_years, none.smallest_fund) == (0, None, 0)
    ended = commitment(SMALL.replace(transfer_end=2026), fund=25)
    assert (ended.years_in_force, ended.defects_after_years) == (10, None)
    assert len(set(ended.fund_balance[15:].round(9))) == 1


@pytest.mark.slow
def test_under_ambiguity_each_choice_faces_its_own_worst_case():
    scenario = Scenario(sites=78, carbon_price=5, transfer=25, xi=1)
    result = commitment(scenario)
    usual, deal = solve(scenario.business_as_usual()).value, solve(scenario).value
    expected = [each.planner_value + each.uncertainty_cost for each in (usual, deal)]
    assert [result.walking_away[0], result.staying[0]] == pytest.approx(expected, rel=1e-3)
    trusting, neutral = (commitment(scenario.replace(xi=xi)) for xi in (1e6, math.inf))
    assert trusting.staying == pytest.approx(neutral.staying, rel=1e-3)
    assert trusting.walking_away == pytest.approx(neutral.walking_away, rel=1e-3)


def test_a_cancelled_check_keeps_nothing_and_a_finished_one_serves_any_fund(tmp_path):
    def cancel(done, total):
        assert (done, total) == (1, 101)
        raise Cancelled

    with pytest.raises(Cancelled):
        commitment(SMALL, tmp_path, progress=cancel)
    assert not list(tmp_path.glob("commitment*"))
    fresh = commitment(SMALL, tmp_path).with_fund(2)
    assert commitment(SMALL, tmp_path, fund=2, progress=cancel).to_dict() == fresh.to_dict()


def test_own_data_is_not_served_another_tables_answer():
    sites = bundled_sites(78)
    richer = dataclasses.replace(
        sites, columns={**sites.columns, "theta_fit": sites.productivity * 2}
    )
    assert commitment(SMALL, data=richer).walking_away[0] > commitment(SMALL).walking_away[0] + 50


@pytest.mark.parametrize(
    ("changes", "arguments", "cause"),
    [
        ({}, {"fund": 26}, "cannot exceed"),
        ({}, {"fund": math.nan}, "fund"),
        ({}, {"interest_years": -1}, "interest_years"),
        ({"xi": 1, "engine": "stan"}, {}, "Stan"),
        ({"solver": "nosuch"}, {}, "nosuch"),
    ],
)
def test_bad_requests_are_refused(changes, arguments, cause):
    with pytest.raises(InputError, match=cause):
        commitment(SMALL.replace(**changes), **arguments)


def test_command(command, published):
    flags = ("commitment", "--transfer", 25, "--fund", 3.75, "--interest-years")
    held = command(*flags, 15, "--json").json
    assert held["defects_after_years"] is None
    assert held["trajectory"]["fund_balance"] == published.fund_balance.tolist()
    year = published.with_fund(3.75, 0).defection_year
    assert f"walks away in {year}" in command(*flags, 0).out
    command("commitment", "--fund", 1).assert_refused("fund", "transfer")


def test_command_saves_the_yearly_values(command, published, tmp_path):
    flags = ("commitment", "--transfer", 25, "--fund", 3.75, "--out")
    assert command(*flags, tmp_path / "deal.csv").status == 0
    saved = pd.read_csv(tmp_path / "deal.csv", comment="#", index_col="year")
    pd.testing.assert_frame_equal(saved, published.table())
    command(*flags, tmp_path / "deal.nc").assert_refused(".csv")
    command(*flags, tmp_path / "absent" / "deal.csv").assert_refused("no folder")
