"""The Uncertainty page without a browser: unusual scenarios and data."""

import pytest

from dashboard.pages.uncertainty import SECTIONS, Uncertainty
from dashboard.session.settings import host_settings
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from tests.ambiguity.simulated import municipal_sites, with_columns
from tests.dashboard.driving import markup_of, opened, settle, text_of

SCENARIO = Scenario(sites=78, carbon_price=6.7, horizon=40, xi=2)
SITES = bundled_sites(78)


def after(view, /, **settings):
    for name, value in settings.items():
        view.change_setting(name, value)
    settle(view.session)
    return text_of(view)


def press(view, name):
    view._engine._pressed(name, "")
    return after(view)


def test_full_trust_shows_an_example_and_leaves_the_scenario_alone():
    view = opened(Uncertainty, scenario=SCENARIO.reset("xi"))
    assert "this page shows it with ξ = 1" in text_of(view)
    assert "Solve with Stan" not in text_of(view)
    assert view.session.scenario == SCENARIO.reset("xi")


def test_a_worst_case_far_from_the_estimates_is_flagged():
    assert "very far" not in text_of(opened(Uncertainty, scenario=SCENARIO))
    extreme = SCENARIO.replace(transfer=1000, xi=0.5)
    assert "very far" in text_of(opened(Uncertainty, scenario=extreme))


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"horizon": 1},
        {"carbon_price": (5, 6, 9), "transfer_table": "2025:15", "cattle_price": (40, 50)},
        {"clearing_quota": 0, "cattle_tax": 1, "transfer": (5, 10), "carbon_price": 0},
    ],
)
def test_every_section_draws_for_unusual_scenarios(changes):
    view = opened(Uncertainty, scenario=SCENARIO.replace(**changes), language="pt")
    for section in SECTIONS:
        assert " nan" not in after(view, view=section)
        assert "error-note" not in markup_of(view), text_of(view)


def test_data_without_regressors_is_told_which_columns_it_lacks():
    data = with_columns(SITES, drop=("lat", "id_group"))
    view = opened(Uncertainty, scenario=SCENARIO.reset("xi"), data=data)
    assert "lacks: lat, id_group" in text_of(view)


def test_data_without_a_past_is_compared_at_the_common_price_only():
    view = opened(Uncertainty, scenario=SCENARIO, data=with_columns(SITES, drop=("z_1995",)))
    text = after(view, view="land", prices="own")
    assert "own carbon price cannot be found" in text and "z_1995" in text
    assert "When reforestation starts, at the same carbon price" in text


def test_the_municipal_fit_replaces_the_reconstruction():
    view = opened(Uncertainty, scenario=SCENARIO, data=municipal_sites()[0])
    text = after(view, view="fit")
    assert "Regressor 8" in text and text.count("Bayesian R²") == 2
    assert "reconstructed" not in text


@pytest.mark.usefixtures("no_cmdstan")
def test_the_stan_button_says_how_to_get_stan_and_obeys_the_host(monkeypatch, request):
    view = opened(Uncertainty, scenario=SCENARIO)
    request.addfinalizer(host_settings.cache_clear)
    for allowed in (False, True):
        monkeypatch.setenv("AMAZON_PLANNER_STAN", str(allowed).lower())
        host_settings.cache_clear()
        assert ("amazon-planner install-stan" in press(view, "stan")) == allowed
    assert view.session.scenario.engine == "fast"
