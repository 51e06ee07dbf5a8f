"""Transfers that change over time."""

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, scc_transfer, solve, transfer_cost
from model.planner.setup import transfer_path
from tests.offers.land import few_sites

BASE = Scenario(sites=78, carbon_price=6.7)
SCHEDULES = {
    "late": {"transfer": 15, "transfer_start": 2030},
    "ending": {"transfer": 15, "transfer_end": 2040},
    "growing": {"transfer": 10, "transfer_growth": 0.01},
    "table": {"transfer_table": {2017: 20, 2025: 12, 2040: 14}},
}


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        ({"transfer": 10, "transfer_start": 2019, "transfer_end": 2020}, [0, 0, 10, 10, 0]),
        ({"transfer": 10, "transfer_start": 2019, "transfer_growth": -0.1}, [0, 0, 10, 9, 8.1]),
        ({"transfer_table": "2020:7,2018:4"}, [0, 4, 4, 7, 7]),
        ({"transfer_table": {2017: 4, 2019: 0, 2020: 6}, "transfer_end": 2020}, [4, 4, 0, 6, 0]),
        ({"transfer": [1, 2, 3]}, [1, 2, 3, 3, 3]),
    ],
)
def test_paths_worked_by_hand(schedule, expected):
    assert transfer_path(Scenario(horizon=5, **schedule)) == pytest.approx(expected)


@pytest.mark.parametrize("schedule", SCHEDULES.values(), ids=SCHEDULES)
def test_the_decomposition_and_the_transfer_cost_follow_the_path(schedule):
    run, usual = solve(BASE.replace(**schedule)), solve(BASE)
    carbon, farmland = (run.dataset[name].sum("site").values for name in "XZ")
    net, credited = (
        (np.diff(stock) - 2.094215255 * farmland[1:]) / 1e9
        for stock in (carbon, run.credited_carbon.sum(axis=1))
    )
    paid, discount = run.transfer_path * credited, np.exp(-0.02 * np.arange(200))
    assert run.gap <= 1e-6
    assert run.value.net_transfers == pytest.approx(discount @ paid)
    assert run.value.forest_services == pytest.approx(6.7 * discount @ net)
    assert run.value.planner_value == pytest.approx(run.solution.objective / 1e9)
    cost = transfer_cost(run, usual, 30)
    assert cost.discounted_transfers == pytest.approx(discount[:30] @ paid[:30])
    extra = net[:30].sum() - usual.net_capture_gt(30)
    assert cost.effective_cost == pytest.approx(paid[:30].sum() / extra)


@pytest.mark.slow
@pytest.mark.parametrize("schedule", SCHEDULES.values(), ids=SCHEDULES)
def test_the_fast_solver_agrees_with_pyomo(schedule):
    scenario, sites = BASE.replace(horizon=40, **schedule), few_sites()
    fast, general = (solve(scenario.replace(solver=name), data=sites) for name in ("fast", "highs"))
    assert fast.value.planner_value == pytest.approx(general.value.planner_value, rel=2e-6)


def test_a_table_of_one_price_is_a_level_transfer():
    run = solve(BASE.replace(transfer_table={2017: 15}))
    assert run.value.planner_value == pytest.approx(359.73807, rel=1e-6)


def test_a_transfer_that_starts_after_the_horizon_is_business_as_usual():
    run = solve(BASE.replace(transfer=15, transfer_start=2300))
    assert run.value.planner_value == pytest.approx(236.06515, rel=1e-6)
    assert transfer_cost(run, solve(BASE)).effective_cost is None


def test_clearing_resumes_when_the_transfer_ends():
    run = solve(BASE.replace(**SCHEDULES["ending"]))
    assert run.totals.cleared[:23].sum() < 0.01 * run.totals.cleared[24:].sum()


def test_the_cutoff_ends_the_reward_for_clearing_to_regrow():
    late = BASE.replace(**SCHEDULES["late"])
    assert solve(late.replace(regrowth_cutoff=False)).churned_hectares > 1e6
    assert solve(late).churned_hectares < 1
    assert solve(BASE.replace(**SCHEDULES["growing"])).churned_hectares < 1


@pytest.mark.parametrize("changes", [{}, pytest.param({"xi": 2}, marks=pytest.mark.slow)])
@pytest.mark.parametrize("share", [0.25, 1])
def test_a_share_of_the_social_cost_is_certified_and_believable(share, changes):
    run = solve(BASE.replace(transfer=scc_transfer(share), **changes))
    assert run.gap <= 1e-6
    assert run.value.planner_value == pytest.approx(run.solution.objective / 1e9)
    assert run.transfer_path[0] == pytest.approx(share * 35.5, rel=0.01)
    assert run.scenario.regrowth_cutoff
    assert run.states[1].min() > -1
    assert run.totals.cleared.sum() < run.usual.totals.cleared.sum() / 10
    assert run.net_capture_gt() > run.usual.net_capture_gt() / 10  # which emits
    assert [warning.key for warning in run.warnings] == ["warning.waits"]


def test_the_command_line_takes_the_file_that_climate_writes(command, tmp_path):
    file = tmp_path / "transfer.csv"
    assert command("climate", "--share", 0.25, "--transfer-out", file).status == 0
    flags = ("--today", "--sites", 78, "--transfer-file", file, "--json")
    direct = solve(Scenario.today(sites=78, transfer=scc_transfer(0.25))).value.planner_value
    assert command("solve", *flags).json["value"]["planner_value"] == pytest.approx(direct)


@pytest.mark.parametrize(
    ("schedule", "cause"),
    [
        ({"transfer_start": 2040, "transfer_end": 2030}, "before"),
        ({"transfer": 5, "transfer_table": {2030: 10}}, "not both"),
        ({"transfer_table": "2030:1,2030:2"}, "twice"),
    ],
)
def test_a_schedule_that_contradicts_itself_is_refused(schedule, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(**schedule)
