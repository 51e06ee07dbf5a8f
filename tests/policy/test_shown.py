"""Comparisons in a notebook."""

import holoviews as hv
import pytest

import amazon_planner as planner
from reporting.results import comparison, ladder, supply_curve
from reporting.words import Words

DEAL = planner.Scenario.today(sites=78, carbon_price=6.3, transfer=15, horizon=40)
RESULTS = {
    "compare": lambda: planner.compare({"<b>Deal": DEAL, "Dear": DEAL.replace(cattle_price=60)}),
    "ladder": lambda: planner.ladder(DEAL),
    "supply_curve": lambda: planner.supply_curve(DEAL, transfers=[0, 1, 20]),
    "tornado": lambda: planner.tornado(DEAL, measure="extra_held_gt"),
    "ask": lambda: planner.ask(DEAL, question="budget", target=0),
    "commitment": lambda: planner.commitment(DEAL, fund=2),
    "transfer_cost": lambda: planner.transfer_cost(planner.solve(DEAL)),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_a_short_repr_a_table_with_its_warnings_and_a_plot(name):
    result = RESULTS[name]()
    html = result._repr_html_()
    assert len(repr(result)) < 300
    assert "<table" in html
    assert "<b>" not in html
    assert "A horizon of 40 years" in html
    assert isinstance(result.plot(language="pt"), hv.Overlay)


def test_a_calibration_is_shown_too():
    result = planner.calibrate(planner.Scenario.today(sites=78))
    assert "farmland of 2025" in result._repr_html_()
    assert isinstance(result.plot(), hv.Overlay)


def test_each_scenario_stands_beside_its_own_baseline_where_they_differ():
    deal = planner.Scenario(sites=78, carbon_price=6.7, transfer=15)
    apart = planner.compare({"Usual price": deal, "Dear": deal.replace(cattle_price=60)})
    values = comparison.tables(apart, Words())[1].frame
    assert list(values["name"]) == ["Usual price", "Dear"]
    assert list(values.planner_value - values.usual_value) == pytest.approx(list(values.gain))
    lines = comparison.figures(apart, Words())["farmland"].lines
    assert [line.label for line in lines if line.style == "dashed"] == [
        "Usual price: its business as usual",
        "Dear: its business as usual",
    ]

    alike = planner.compare({"Low": deal, "High": deal.replace(transfer=25, accounting="paper")})
    values = comparison.tables(alike, Words())[1].frame
    assert list(values["name"]) == ["Business as usual", "Low", "High"]
    assert list(values.planner_value - values.planner_value[0]) == pytest.approx(list(values.gain))


def test_curves_stop_long_before_the_horizon_does():
    result = planner.ladder(planner.Scenario(sites=78), transfers=[15])
    for chart in ladder.figures(result, Words()).values():
        assert {line.x[-1] for line in chart.lines} == {2100}


def test_the_supply_curve_marks_the_transfers_that_brazil_would_refuse():
    scenario = planner.Scenario(sites=78)
    curve = planner.supply_curve(scenario, transfers=[0, 2, 5, 7, 20])
    (shade,) = supply_curve.figures(curve, Words())["gain"].shades
    break_even = planner.ask(scenario, question="break-even").transfer
    assert (shade.low, shade.high) == pytest.approx((0, break_even), abs=0.15)
