import pytest

from amazon_planner import Scenario
from dashboard.pages.price_risk import PriceRisk
from dashboard.pages.price_risk.request import Request
from dashboard.session.tasks import Job
from model.prices.settings import Settings
from model.sites.bundled import bundled_sites
from tests.dashboard.driving import opened, text_of
from tests.prices.cases import SHORT, few_sites


def test_a_provisional_result_comes_before_a_calibration_but_only_once():
    scenario = Scenario(sites=78, carbon_price=6.7, transfer=15, horizon=5)
    request = Request(scenario, bundled_sites(78), Settings(tau=0, paths=1), calibrate=True)
    for waits in (True, False):
        sent = []
        last = request.run(Job(lambda *_: None, sent.append))
        assert [answer.provisional for answer in sent[:2]] == [waits, False]
        assert (sent[0].risk.scenario.carbon_price == 6.7) == waits
        assert sent[0].risk.simulation is None
        assert last.risk.scenario.carbon_price == last.risk.calibration.carbon_price != 6.7
        assert last.value_by_tau == tuple(last.risk.value_by_tau)


@pytest.mark.parametrize("horizon", [1, 3])
def test_bare_data_and_short_horizons_get_all_but_the_map(horizon):
    view = opened(PriceRisk, scenario=SHORT.replace(horizon=horizon), data=few_sites())
    text = text_of(view)
    assert f"Paths finished: 10 of 10. Years simulated: {horizon}." in text
    assert f"worth US$ {view.risk.value.planner_value:.1f} billion" in text
    assert "west, south, east, north" in text
