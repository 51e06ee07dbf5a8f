import json

import numpy as np
import pytest

from amazon_planner import InputError, PriceChain, Scenario, Sites, fit_price_chain, price_risk
from dashboard.session.state import opening_scenario
from model.analysis.price_risk.remake import OPENING_SCENARIOS, opening_paths, shipped_pasts
from model.prices import chain, paths
from model.prices.calibration import Past, search_tenths
from model.prices.settings import HIGH, UNSEEN, Settings
from model.prices.shipped import shipped_entries, shipped_paths
from model.sites.bundled import bundled_sites, monthly_cattle_prices
from tests.prices.cases import PUBLISHED, SHORT, WIDE, few_sites, small_risk

REMAKE = "run `make derived`"


def test_the_shipped_prices_are_all_there():
    assert {past.key for past in shipped_pasts()} <= set(shipped_entries()), REMAKE


def test_the_defaults_wait_for_no_fit_and_no_calibration(monkeypatch):
    monkeypatch.delattr(chain, "hidden_markov")
    monkeypatch.delattr(Past, "search")
    scenario = Scenario(sites=78, transfer=25, cattle_price=50, cattle_tax=0.1, horizon=20)
    risk = price_risk(scenario, False)
    assert risk.scenario.carbon_price == risk.calibration.carbon_price == 6.9


def test_the_pages_opening_views_are_the_shipped_ones():
    wanted = {opening_scenario(), opening_scenario().business_as_usual(), Scenario()}
    assert wanted == set(OPENING_SCENARIOS)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", OPENING_SCENARIOS)
def test_the_shipped_paths_are_all_there_and_fresh(scenario):
    first, histories = opening_paths(scenario)
    assert {paths.path_key(first.case, each) for each in histories} <= set(shipped_paths()), REMAKE
    shipped = shipped_paths()[paths.path_key(first.case, histories[0])]
    ((_, fresh),) = paths.follow_all(first, histories[:1])
    assert fresh["values"] == pytest.approx(shipped["values"], abs=0.1), REMAKE
    assert fresh["values"][0, 4] == pytest.approx(shipped["values"][0, 4], rel=2e-5), REMAKE


def test_after_the_series_ends_the_price_is_at_its_mean_with_the_risk_ahead():
    fit, today = fit_price_chain(), Scenario.today(sites=78)
    past = Past(today, bundled_sites(78), fit, Settings(), fit.series)
    assert past.states == [HIGH] + [UNSEEN] * 7
    assert past.unseen_years == tuple(range(2018, 2025))
    assert fit.levels[UNSEEN] == fit.stationary_price
    assert fit.odds[UNSEEN] == fit.stationary_probabilities


def test_without_risk_the_later_calibration_is_the_plain_one():
    level = PriceChain((41.11, 41.11), PUBLISHED.transition)
    found = price_risk(Scenario.today(sites=78, horizon=5), chain=level, tau=1).calibration
    assert (found.carbon_price, found.year) == (6.3, 2025)
    assert found.root == pytest.approx(6.335, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "price_xi"), [(Scenario.today(sites=78), np.inf), (Scenario(sites=78), 1)]
)
def test_the_shipped_prices_are_fresh(scenario, price_xi):
    wanted = (scenario, 3, price_xi)
    past = next(
        p for p in shipped_pasts() if (p.scenario, p.settings.tau, p.settings.price_xi) == wanted
    )
    shipped, fresh = (
        json.loads(entry["json"]) for entry in (shipped_entries()[past.key], past.search())
    )
    assert fresh == pytest.approx(shipped, abs=5e-3), REMAKE


@pytest.mark.slow
def test_a_carbon_price_is_recovered_from_the_farmland_it_led_to():
    sites, states = few_sites(), (1,) * 8 + (0,) * 5
    scenario = Scenario(carbon_price=12.3, zeta_u=5e-3, zeta_v=5e-3)
    policy = small_risk(scenario, chain=PUBLISHED, tau=1).first_year.case.policy
    position = policy.start
    for state in states:
        position = policy.advance(position, policy.decide(position, state))
    past = {"z_1995": sites.farmland, "zbar_1995": sites.land, "z_2008": position.farmland}
    data = Sites("with a past", sites.ids, sites.columns | past)

    found = small_risk(
        scenario.replace(carbon_price=None, transfer=5, horizon=5),
        chain=PUBLISHED,
        tau=1,
        data=data,
    ).calibration
    assert found.carbon_price == 12.3
    assert found.miss == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("root", [0.03, 4.26, 6.8, 6.84, 37.77, 199.99])
@pytest.mark.parametrize("shape", [lambda x: x / 10, lambda x: np.tanh(3 * x), np.cbrt])
def test_the_search_finds_the_nearest_tenth(root, shape):
    tried = []
    found = search_tenths(lambda price: tried.append(price) or shape(root - price), 6.8, 2008)
    assert found.carbon_price == round(root, 1)
    assert found.root == pytest.approx(root, abs=0.05)
    assert len(tried) <= 18


@pytest.mark.parametrize(("miss", "nearest"), [(0.5, 200), (-0.5, 0)])
def test_a_miss_with_no_root_gives_the_nearest_price_and_a_warning(miss, nearest):
    found = search_tenths(lambda price: miss, 6.8, 2008)
    assert (found.carbon_price, found.root) == (nearest, None)
    assert "No carbon price" in found.warnings[0]


def test_calibration_says_what_it_lacks():
    with pytest.raises(InputError, match="z_1995, zbar_1995, z_2008"):
        small_risk(SHORT.reset("carbon_price"))
    with pytest.raises(InputError, match="lacks 1995: give a carbon price"):
        price_risk(Scenario(sites=78), rule="quartile", series=monthly_cattle_prices()[60:])


def test_nothing_given_is_ignored():
    with pytest.raises(InputError, match="not both"):
        small_risk(chain=WIDE, variance="common")
    with pytest.raises(InputError, match="not both"):
        small_risk(chain=WIDE, series=monthly_cattle_prices())
    with pytest.raises(InputError, match="has no variance"):
        fit_price_chain("common", "quartile")
    with pytest.raises(InputError, match="long-run price of 973"):
        small_risk(SHORT.replace(cattle_price=400), chain=PriceChain((100, 100), np.eye(2)))
