"""Figures from a solver that shares nothing with this one."""

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, Sites, calibrate, solve
from model.sites.bundled import bundled_sites

LATE, ENDING = {"transfer": 15, "transfer_start": 2027}, {"transfer": 15, "transfer_end": 2047}
GROWING, STEP = {"transfer": 10, "transfer_growth": 0.03}, {"transfer_table": "2017:10,2030:25"}


@pytest.mark.parametrize(
    ("sites", "deal", "cutoff", "value", "capture"),
    [
        (78, {"transfer": 15}, False, 359.73807, 17.05),
        (78, {"transfer": 15}, True, 359.73807, 17.05),
        (78, {"transfer": 3}, False, 217.47714, 2.88),
        (78, {"transfer": 3}, True, 217.38747, 2.88),
        (78, LATE, True, 348.56919, 6.99),
        (78, LATE, False, 670.07780, -39.54),
        (78, ENDING, False, 356.79405, 17.47),
        (78, ENDING, True, 356.79405, 17.47),
        (78, GROWING, True, 934.52966, -3.60),
        pytest.param(78, GROWING, False, 4617.27216, -133.26, marks=pytest.mark.slow),
        (78, STEP, True, 449.01257, 12.71),
        (78, STEP, False, 519.48281, -9.37),
        (1043, LATE, True, 366.80414, 2.64),
        (1043, ENDING, False, 371.93057, 17.19),
    ],
)
def test_schedules_from_2017(sites, deal, cutoff, value, capture):
    run = solve(Scenario(sites=sites, regrowth_cutoff=cutoff, **deal), cache=False)
    assert run.value.planner_value == pytest.approx(value, rel=1e-6)
    assert run.net_capture_gt() == pytest.approx(capture, abs=0.05)


@pytest.mark.parametrize(("deal", "value"), [(LATE, 904.77), (ENDING, 354.83), (STEP, 569.80)])
def test_the_papers_accounting_gives_its_own_figures(deal, value):
    run = solve(Scenario(sites=78, accounting="paper", **deal), cache=False)
    assert run.value.planner_value == pytest.approx(value, abs=0.005)
    assert run.scenario.regrowth_cutoff is False


@pytest.mark.parametrize(
    ("deal", "applies"),
    [
        ({"transfer": 15}, False),
        (LATE, True),
        (ENDING, False),
        (GROWING, True),
        (STEP, True),
        ({"transfer": 10, "transfer_growth": 0.02}, False),
        ({"transfer_start": 2027}, False),
        (LATE | {"start_year": 2027}, False),
    ],
)
def test_the_cutoff_applies_where_the_transfer_outgrows_discounting(deal, applies):
    run = solve(Scenario(sites=78, horizon=20, **deal), cache=False)
    assert run.scenario.regrowth_cutoff is applies


@pytest.mark.parametrize(
    ("sites", "deal", "value", "capture"),
    [
        (1043, {}, 269.76840, -9.87),
        (1043, {"transfer": 10}, 331.90854, 16.28),
        (1043, {"transfer": 15}, 416.11524, 19.20),
        (78, {}, 252.35817, -11.38),
        (78, {"transfer": 15}, 413.26161, 19.91),
        (78, {"transfer": 15, "transfer_start": 2030, "transfer_end": 2059}, 407.97840, 16.24),
        (78, {"forest_payment": 3.05}, 293.54827, -6.93),
        (78, {"avoided_clearing_payment": 1847, "reference_clearing": 714_600}, 290.08278, -0.19),
    ],
)
def test_deals_from_today(sites, deal, value, capture):
    run = solve(Scenario.today(sites=sites, **deal), cache=False)
    assert (run.scenario.carbon_price, run.years[0]) == (6.3, 2027)
    assert run.value.planner_value == pytest.approx(value, rel=1e-6)
    assert run.net_capture_gt() == pytest.approx(capture, abs=0.05)
    assert run.value.net_transfers == pytest.approx(run.payments.total @ run.problem.discount / 1e9)


def test_the_land_today():
    problem = solve(Scenario.today(transfer=15)).problem
    assert problem.farmland.sum() == pytest.approx(65.513e6, abs=500)
    assert (problem.usable_land - problem.farmland).sum() == pytest.approx(143.471e6, abs=500)


@pytest.mark.parametrize(
    ("sites", "protected", "price", "root"),
    [
        (1043, True, 6.3, 6.307),
        (1043, False, 7.1, 7.090),
        (78, True, 6.3, 6.335),
        (78, False, 6.9, 6.860),
    ],
)
def test_the_shadow_price_on_recent_clearing(sites, protected, price, root):
    found = calibrate(Scenario.today(sites=sites, protected_areas=protected))
    assert (found.carbon_price, found.root) == (price, pytest.approx(root, abs=1e-3))


def without(prefix, **more):
    sites = bundled_sites(78)
    columns = {
        name: values for name, values in sites.columns.items() if not name.startswith(prefix)
    }
    return Sites("mine", sites.ids, columns | more)


@pytest.mark.parametrize(
    ("changes", "lacking"),
    [
        ({"start_year": 2020}, "cleared_2018"),
        ({"calibration_period": "2017-2025"}, "cleared_2025"),
        ({"protected_areas": True}, "protected_share"),
    ],
)
def test_own_data_is_told_what_it_lacks(changes, lacking):
    with pytest.raises(InputError, match=lacking):
        solve(Scenario(**changes), data=without(("cleared", "protected")))


def test_a_later_year_of_clearing_is_used():
    scenario = Scenario(start_year=2028, carbon_price=6, horizon=2)
    later = solve(scenario, data=without("none", cleared_2026=np.zeros(78)))
    known = solve(scenario.replace(start_year=2025, sites=78))
    np.testing.assert_array_equal(later.problem.farmland, known.problem.farmland)
