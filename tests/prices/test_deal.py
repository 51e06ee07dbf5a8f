"""Gain and transfer cost, against business as usual under the same risk."""

import math

import numpy as np
import pytest

from amazon_planner import InputError, PriceChain, Scenario, price_risk, solve, transfer_cost
from model.analysis.gain import gain, whole_value
from reporting.results.price_risk import headline, values
from reporting.words import Words
from tests.prices.cases import PUBLISHED, SHORT, small_risk

LEVEL = PriceChain((41.11, 41.11), ((0.7, 0.3), (0.2, 0.8)))
COARSE = Scenario(sites=78, carbon_price=6.7, horizon=40)


@pytest.mark.parametrize(
    "changes",
    [
        {"transfer": 15, "horizon": 100},
        {"transfer": 8, "xi": 1, "cattle_tax": 0.2},
        {"avoided_clearing_payment": 1800, "reference_clearing": 714_600, "start_year": 2027},
    ],
)
def test_equal_prices_give_the_cost_and_the_gain_without_risk(changes):
    run = solve(COARSE.replace(**changes))
    risk = price_risk(run.scenario, chain=LEVEL, tau=1, paths=1, years=4, usual_paths=True)
    assert risk.gain == pytest.approx(gain(run, run.usual), abs=0.02)
    assert whole_value(risk.simulation.paths[0].judged_value) == pytest.approx(
        whole_value(risk.first_year.judged_value), abs=5e-3
    )
    for years, along_paths in ((30, False), (4, True)):
        expected = transfer_cost(run, years=years).to_dict()
        found = risk.transfer_cost(years, along_paths).to_dict()
        if along_paths or expected["extra_held_gt"] is None:
            del expected["extra_held_gt"]
            assert found.pop("extra_held_gt") is None
        assert found == pytest.approx(expected, rel=2e-3, abs=2e-3)


@pytest.mark.parametrize("doubt", [math.inf, 0.2])
def test_the_cost_along_paths_is_the_transfer_on_their_mean_capture(doubt):
    options = {"paths": 3, "price_xi": doubt}
    risk = small_risk(SHORT.replace(transfer=8), usual_paths=True, **options)
    usual = small_risk(SHORT.replace(transfer=0), **options)

    def captured(result):
        by_path = (path.site_states() for path in result.simulation.paths)
        return np.mean([(x[10] - x[0]).sum() - 2.094215255 * z[1:11].sum() for z, x in by_path])

    ours, theirs = captured(risk), captured(usual)
    cost = risk.transfer_cost(10, along_paths=True)
    assert cost.extra_capture_gt == pytest.approx((ours - theirs) / 1e9)
    assert cost.effective_cost == pytest.approx(8 * ours / (ours - theirs))
    assert risk.gain == pytest.approx(risk.value_by_tau[-1] - usual.value_by_tau[-1])
    assert risk.to_dict()["simulation"]["transfer_cost"][0]["years"] == 14


def test_the_cost_along_paths_says_what_it_needs():
    with pytest.raises(InputError, match="usual_paths=True"):
        small_risk(paths=1, years=2).transfer_cost(along_paths=True)


@pytest.mark.parametrize("instrument", [{"cattle_tax": 0.3}, {"clearing_fee": 200}])
def test_no_instrument_gains_under_doubt_about_the_chain(instrument):
    risk = small_risk(SHORT.replace(carbon_price=0.5, transfer=0, **instrument), price_xi=0.05)
    assert risk.gain < 0
    assert "warning.uncompensated" in [warning.key for warning in risk.warnings]


def test_under_doubt_the_rows_add_up_with_the_uncertainty_cost():
    risk = small_risk(price_xi=0.2, paths=2, years=3)
    frame = values.value_table(risk, Words()).frame.set_index("part")
    assert frame.loc["Uncertainty cost", "first_year"] == risk.value.uncertainty_cost > 0
    added = frame[["mean", "constant_price", "first_year"]]
    assert added.iloc[:-1].sum().tolist() == pytest.approx(added.iloc[-1].tolist())
    assert frame.loc["Value to Brazil", "first_year"] == pytest.approx(risk.value_by_tau[-1])


@pytest.mark.parametrize(
    ("paths", "lead", "spread"),
    [(1, "Along one simulated path", ""), (3, "over 3", "all 3 paths"), (10, "over 10", "8 paths")],
)
def test_the_headline_leads_with_the_paths_and_claims_no_more_than_they_show(paths, lead, spread):
    risk = small_risk(paths=paths, years=6)
    sentence, value = headline.sentence(risk, Words()), headline.key_figures(risk, Words())[2]
    assert lead in sentence
    assert f"US${risk.simulation.value.planner_value:.1f} billion" in sentence
    assert spread in value.remark and (" to " in value.remark) == (paths > 1)


def test_a_notebook_can_show_a_result_and_a_chain():
    risk = small_risk(paths=2, years=3)
    for result in (risk, PUBLISHED):
        assert len(repr(result)) < 120 and "<table" in result._repr_html_()
    assert "Mean of 2 paths" in risk._repr_html_()
