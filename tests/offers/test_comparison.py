import json
from itertools import pairwise

import numpy as np
import pytest

from amazon_planner import Offer, Scenario, compare, compare_offers, solve
from model.analysis.offers.appraisal import appraise
from model.analysis.offers.comparison import beside, growing_offers
from model.analysis.offers.curves import Curve, Point, leads
from model.analysis.offers.offer import FORMS
from model.errors import Cancelled
from reporting.results import offer_comparison as shown
from reporting.words import Words
from tests.offers.land import few_sites

TODAY = Scenario.today(sites=78)
FARMING = 2.094215255


@pytest.fixture(scope="module")
def result():
    return compare_offers(TODAY.replace(transfer=15))


def appraised(**changes):
    run = solve(TODAY.replace(**changes))
    return appraise("scenario", None, run, run.usual, 30)


def test_the_offers_match_an_independent_solver(result):
    assert [deal.id for deal in result.deals] == ["tfff", "amazon_fund", "leaf", "rdm", "scenario"]
    exact = {"tfff": (293.54827, -6.93), "amazon_fund": (290.08278, -0.19)}
    for deal in (*map(result.offers.get, exact), result.current):
        value, capture = exact.get(deal.id, (413.26161, 19.91))
        assert deal.outcome.gain == pytest.approx(value - 252.35817, abs=1e-3)
        assert deal.outcome.extra_capture_gt == pytest.approx(capture + 11.38, abs=0.02)
        assert deal.would_sign
    assert result.table()["gain"]["usual"] == 0


def test_an_offers_scenario_gives_the_same_figures_elsewhere(result):
    compared = compare({deal.id: deal.scenario for deal in result.deals})
    for deal in result.deals:
        assert compared.outcomes[deal.id].to_dict() == pytest.approx(deal.outcome.to_dict())
        assert deal.payments[:30].sum() == pytest.approx(deal.outcome.transfers)
        in_all = np.exp(-0.02 * np.arange(200)) @ result.payment_table()[deal.id]
        assert in_all == pytest.approx(deal.figures()["net_transfers"])


@pytest.mark.parametrize(
    "changes",
    [
        {"transfer": 15, "transfer_start": 2032, "transfer_end": 2045},
        {"forest_payment": 10, "transfer": 2, "cattle_tax": 0.1},
        pytest.param({"forest_payment": 5, "xi": 1}, marks=pytest.mark.slow),
    ],
)
def test_avoided_clearing_and_regrowth_add_up(result, changes):
    for deal in (*result.deals, appraised(**changes)):
        parts = deal.avoided_clearing_gt + deal.regrowth_gt
        assert parts == pytest.approx(deal.outcome.extra_capture_gt)
        parts = deal.avoided_over_trend_gt + deal.regrowth_over_trend_gt
        assert parts == pytest.approx(deal.extra_over_trend_gt)


def test_paying_for_avoided_clearing_buys_no_regrowth(result):
    assert result.offers["leaf"].regrowth_gt == pytest.approx(0, abs=0.01)
    assert result.offers["rdm"].regrowth_gt > result.offers["rdm"].avoided_clearing_gt > 10


def test_the_trend_is_the_last_three_years_clearing_going_on(result):
    run = result.current.run
    rate = np.mean([run.sites.columns[f"cleared_{year}"] for year in (2023, 2024, 2025)], axis=0)
    cleared = np.minimum(np.outer(range(1, 31), rate), run.sites.land - run.problem.farmland)
    farmed = (run.problem.farmland + cleared).sum()
    emitted = (cleared[-1] @ run.sites.carbon_density + FARMING * farmed) / 1e9
    assert result.current.extra_over_trend_gt == pytest.approx(run.net_capture_gt() + emitted)
    assert result.recent_clearing == pytest.approx(rate.sum())


def test_what_would_have_happened_anyway(result):
    facility, fund = result.offers["tfff"], result.offers["amazon_fund"]
    assert 0.95 < facility.anyway_share < 1  # nearly all of the forest would stand
    under = [np.maximum(714_600 - each.run.totals.cleared[:30], 0) for each in (result.usual, fund)]
    assert fund.anyway_share == pytest.approx(np.minimum(*under).sum() / under[1].sum())
    assert result.offers["rdm"].anyway_share == 0  # business as usual emits
    assert result.usual.anyway_share is None


def test_money_that_changes_nothing_is_all_for_what_would_have_happened_anyway():
    idle = appraised(carbon_price=60, avoided_clearing_payment=1000, reference_clearing=1e6)
    assert idle.anyway_share == pytest.approx(1)
    assert idle.outcome.extra_capture_gt == pytest.approx(0, abs=0.01)
    assert appraised(carbon_price=60, transfer=0.1).anyway_share == pytest.approx(1, abs=0.01)


def test_the_goals_are_read_off_the_land(result):
    deal = result.offers["tfff"]
    land = deal.run.dataset
    assert deal.cleared_2030 == pytest.approx(land.U.sel(year=2030).sum())
    given_up = (land.Z.sel(year=2027) - land.Z.sel(year=2050)).clip(0).sum()
    assert deal.restored_2050 == pytest.approx(given_up)
    late = appraised(transfer=10, start_year=2035, horizon=10)
    assert (late.cleared_2030, late.restored_2030, late.restored_2050) == (None, None, None)


def test_a_condition_that_brazil_meets_today_is_said_to_bind(result):
    named = {
        tuple(each.values["cases"]): each.values["warning"].key
        for each in result.warnings
        if each.key == "warning.of_cases"
    }
    assert named == {("Amazon Fund",): "warning.binding"}
    assert 714_590 < result.offers["amazon_fund"].cleared_2030 <= 714_600
    assert result.recent_clearing < 714_600
    assert any("Fundo Amazônia: " in Words("pt").cause(each) for each in result.warnings)


def test_each_curve_rises_through_its_offer_and_is_certified(result):
    assert list(result.curves) == list(FORMS)
    for curve in result.curves.values():
        assert all(point.gap <= 1e-6 for point in curve.points)
        assert all(
            a.extra_capture_gt < b.extra_capture_gt + 0.01 for a, b in pairwise(curve.points)
        )
    for deal in map(result.offers.get, ("tfff", "amazon_fund", "rdm")):
        points = {point.price: point for point in result.curves[deal.offer.form].points}
        assert points[deal.offer.price].gain == deal.outcome.gain


def test_the_refused_part_ends_at_the_break_even(result):
    points = result.curves["net_carbon"].points
    lowest = next(point.price for point in points if point.would_sign)
    assert [point.would_sign for point in points] == [point.price >= lowest for point in points]
    assert not appraised(transfer=round(0.98 * lowest, 2)).would_sign


def test_the_lead_passes_where_a_better_deal_becomes_acceptable():
    def curve(form, *points):
        return Curve(
            form, 0, tuple(Point(1, bill, gt, gain, gain > 0, 0) for bill, gt, gain in points)
        )

    cheap = curve("avoided_clearing", (1, 2, 1), (100, 10, 1))
    dear = curve("net_carbon", (2, 15, -1), (10, 20, 1), (1000, 30, 1))
    first, second = leads([cheap, dear])
    assert (first.form, second.form) == ("avoided_clearing", "net_carbon")
    assert (first.low, first.high, second.high) == pytest.approx((1, 10, 1000))
    assert (first.extra_capture_gt, second.extra_capture_gt) == pytest.approx((6, 30), abs=0.05)
    assert leads([curve("net_carbon", (2, 15, -1))]) == []


def test_a_scenario_from_2017_is_moved_to_today_and_says_so(result):
    moved = compare_offers(Scenario(sites=78, transfer=15))
    assert moved.scenario == result.scenario
    assert moved.warnings[0].key == "offers.moved"
    assert moved.warnings[1:] == result.warnings
    over = beside(moved, Scenario(sites=78, transfer=15, transfer_end=2020))
    assert over.current is beside(moved, TODAY.replace(transfer_end=2040)).current is None
    assert over.warnings[1].startswith("Your scenario is left out")


def test_data_without_recent_clearing_is_compared_from_2017_and_says_what_is_missing():
    result = compare_offers(Scenario(carbon_price=5, horizon=40), data=few_sites())
    assert result.scenario.start_year == 2017
    assert "cleared_2018" in result.warnings[0]
    assert list(result.skipped) == ["leaf"]
    assert result.offers["tfff"].extra_over_trend_gt is None
    assert "trend" not in result._repr_html_()


def test_a_reference_for_the_whole_biome_does_not_pass_on_a_part_of_it():
    sites = few_sites("protected_share", *(f"cleared_{year}" for year in range(2018, 2026)))
    steps = growing_offers(Scenario.today(carbon_price=5), False, None, 30, True, sites, None)
    so_far = next(step for step in steps if step.curves)
    assert [w.values["name"] for w in so_far.warnings if w.key == "offers.far_reference"] == [
        "Amazon Fund"
    ]


def test_it_fills_in_and_can_be_cancelled(result):
    steps = list(growing_offers(result.scenario, True, None, 30, True, None, None))
    assert [len(step.offers) for step in steps[:4]] == [1, 2, 3, 4]
    assert not steps[3].curves
    assert steps[-1].curves == result.curves

    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        compare_offers(TODAY, progress=cancel)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_chart_marks_what_is_refused_and_the_sentence_reads_it(result, language):
    words = Words(language)
    lines = shown.chart(result, words).lines
    assert [line.texts[0] for line in lines if line.texts] == [
        shown.name(deal, words) for deal in result.deals
    ]
    refused = [x for line in lines if line.style == "dotted" for x in line.x]
    assert max(refused) == pytest.approx(result.leads[-1].low)
    assert f"({result.leads[-1].extra_capture_gt:.0f} Gt" in shown.sentence(result, words)


@pytest.mark.slow
def test_in_a_cattle_boom_brazil_refuses_the_fund_which_pays_nothing():
    boom = compare_offers(TODAY.replace(cattle_price=75))
    fund = boom.offers["amazon_fund"]
    assert (fund.would_sign, fund.is_paid, fund.anyway_share) == (False, False, None)
    assert boom.offers["tfff"].avoided_over_trend_gt < 0 < boom.offers["tfff"].avoided_clearing_gt
    chart = shown.chart(boom, Words())
    assert chart.x_range[0] == 1
    assert chart.legend()[-1].label.endswith("pays nothing: Amazon Fund")


@pytest.mark.slow
def test_it_shows_itself_in_a_notebook(result):
    assert len(repr(result)) < 100
    assert "Would Brazil sign?" in result._repr_html_()
    assert len(result.plot("payments", language="pt")) == 5


def test_the_command_starts_from_today(command, result):
    printed = command("offers", "--sites", 78, "--transfer", 15, "--json")
    assert printed.json == json.loads(json.dumps(result.to_dict()))
    assert "Amazon Fund: " in printed.err
    text = command("offers", "--sites", 78).out
    assert "(stylised)" in text
    assert "Your scenario" not in text


def test_own_offers_replace_the_bundled_ones_and_their_text_stays_text(command, tmp_path, result):
    name = "<b>{x}[red]$a$"
    file = tmp_path / "mine.toml"
    terms = 'form = "net_carbon"\nusd_per_tonne = 3\ndollars_of = 2017'
    file.write_text(f'version = 1\n[[offer]]\nid = "low"\nname = "{name}"\n{terms}')
    printed = command("offers", "--sites", 78, "--offers", file)
    assert f"{name} (stylised)" in printed.out
    assert f"{name}: Brazil is worse off" in printed.err
    offer = Offer(id="low", name=name, form="net_carbon", usd_per_tonne=3, dollars_of=2017)
    own = compare_offers(TODAY, offers=[offer])
    assert own.offers["low"].would_sign is False
    assert own.curves["avoided_clearing"].reference_clearing == round(result.recent_clearing)
    assert "<b>" not in own._repr_html_()
