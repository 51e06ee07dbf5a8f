import json

import pytest

from amazon_planner import Scenario, calibrate, solve
from model.calibration import SHIPPED_FILE, find_price
from model.derived import calibrated_scenarios
from model.parameters import XI_STOPS

STALE = "data/derived is stale: run `make derived`"


def test_the_neighbour_with_the_smaller_miss_is_taken():
    # The root is nearer 3.3, but the miss falls ten times as fast on that side.
    result = find_price(lambda price: (3.26 - price) * (1 if price < 3.26 else 10))
    assert (result.carbon_price, result.root) == (3.2, pytest.approx(3.26, abs=1e-3))
    assert result.miss == pytest.approx(0.06)


def test_without_a_root_the_nearest_price_is_given_with_a_warning():
    result = find_price(lambda price: -0.1 - price)
    assert (result.carbon_price, result.root, result.miss) == (0, None, -0.1)
    assert "No carbon price" in result.warnings[0]


def test_the_price_follows_the_model_but_not_the_policy():
    usual = calibrate(Scenario(sites=78))
    assert calibrate(Scenario(sites=78, transfer=20, cattle_price=70, horizon=5)) == usual
    impatient = Scenario(sites=78, discount_rate=0.04)
    assert calibrate(impatient).carbon_price < usual.carbon_price
    assert solve(impatient).scenario.carbon_price == calibrate(impatient).carbon_price


def shipped():
    return json.loads(SHIPPED_FILE.read_text())["prices"]


def test_the_shipped_prices_are_for_this_data_and_model():
    assert set(shipped()) == set(calibrated_scenarios()), STALE


@pytest.mark.parametrize(
    "key",
    [
        pytest.param(key, marks=[] if (each.sites, each.xi) == (78, 1) else pytest.mark.slow)
        for place, (key, each) in enumerate(calibrated_scenarios().items())
        if each.xi in XI_STOPS or place % 25 == 0
    ],
)
def test_a_shipped_price_is_what_calibration_gives(key):
    fresh = calibrate(calibrated_scenarios()[key], cache=False)
    assert shipped()[key]["result"] == pytest.approx(fresh.to_dict(), abs=1e-3), STALE
