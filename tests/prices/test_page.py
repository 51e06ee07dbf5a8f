import dataclasses

import pytest

from amazon_planner import Scenario
from dashboard.pages.price_risk import PriceRisk
from dashboard.pages.price_risk.request import Request
from dashboard.session.tasks import Job
from model.prices.settings import Settings
from model.sites.bundled import bundled_sites
from reporting.results.price_risk import headline
from reporting.words import Words
from tests.ambiguity.simulated import municipal_sites
from tests.dashboard.driving import opened, settle, text_of
from tests.prices.cases import SHORT, few_sites, small_risk


def test_a_provisional_result_comes_before_a_calibration_but_only_once():
    scenario = Scenario(sites=78, carbon_price=6.7, transfer=15, horizon=5)
    request = Request(scenario, bundled_sites(78), Settings(tau=0, paths=1), True, Words())
    for waits in (True, False):
        sent = []
        last = request.run(Job(lambda *_: None, sent.append))
        assert [answer.provisional for answer in sent[:2]] == [waits, False]
        assert (sent[0].risk.scenario.carbon_price == 6.7) == waits
        assert sent[0].risk.simulation is None
        assert last.risk.scenario.carbon_price == last.risk.calibration.carbon_price != 6.7
        assert last.details.lengths.frame.value.tolist() == last.risk.value_by_tau


@pytest.mark.parametrize("horizon", [1, 3])
def test_bare_data_and_short_horizons_get_all_but_the_map(horizon):
    view = opened(PriceRisk, scenario=SHORT.replace(horizon=horizon), data=few_sites())
    text, paths = text_of(view), view.answer.risk.simulation
    assert f"Paths finished: 10 of 10. Years simulated: {horizon}." in text
    assert f"worth US${paths.value.planner_value:.1f} billion" in text
    assert "west, south, east, north" in text


@pytest.mark.slow
def test_a_refusal_takes_the_place_of_the_last_result():
    view = opened(PriceRisk, scenario=SHORT.replace(horizon=3), data=few_sites())
    view.session.change(transfer_start=2018)
    settle(view.session)
    assert "pay the same transfer" in text_of(view) and "Paths finished" not in text_of(view)


def test_theta_is_called_reconstructed_only_where_it_is():
    scenario = Scenario(sites=78, carbon_price=6, xi=2, horizon=5)
    for sites, said in ((bundled_sites(78), True), (municipal_sites()[0], False)):
        remarks = " ".join(headline.remarks(small_risk(scenario, data=sites, tau=0), Words()))
        assert "worst case" in remarks and ("reconstructed" in remarks) == said


def test_doubts_about_the_data_reach_the_result():
    sites = dataclasses.replace(few_sites(), warnings=("The areas look small.",))
    assert small_risk(data=sites).warnings.count("The areas look small.") == 1
