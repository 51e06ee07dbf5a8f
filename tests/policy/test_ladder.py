import math

import pytest

from amazon_planner import InputError, Scenario, compare, ladder, solve, supply_curve
from model.errors import Cancelled

COARSE = Scenario(sites=78, carbon_price=6.7)


def test_ladder_gives_the_published_tables():
    result = ladder()
    values, costs = result.value_table(), result.cost_table()
    assert list(values.index) == [0, 10, 15, 20, 25]
    exact = [261.08611, 292.63156, 363.71230, 442.13928, 524.49084]
    assert list(values.planner_value) == pytest.approx(exact, rel=1e-6)
    assert list(values.net_transfers) == pytest.approx([0, 128, 228, 325, 417], abs=1)
    short, long = costs.xs(15, level="years"), costs.xs(30, level="years")
    assert list(short.net_capture_gt) == pytest.approx([-12.1, 6.7, 8.8, 9.8, 10.3], abs=0.1)
    assert list(long.discounted_transfers) == pytest.approx([0, 102, 186, 266, 344], abs=2)
    published = [math.nan, 4.8, 7.9, 10.8, 13.7]
    assert list(long.effective_cost) == pytest.approx(published, abs=0.1, nan_ok=True)


def test_ladder_replaces_the_amount_and_keeps_the_other_terms():
    scenario = COARSE.replace(transfer_table={2020: 40}, transfer_end=2060, cattle_tax=0.1)
    result = ladder(scenario, transfers=[10])
    assert result.runs[10].scenario == COARSE.replace(
        transfer=10, transfer_end=2060, cattle_tax=0.1, regrowth_cutoff=False
    )
    assert result.usual.scenario.reset("regrowth_cutoff") == COARSE


def test_a_short_horizon_has_one_cost_table():
    assert list(ladder(COARSE.replace(horizon=5), transfers=[9]).cost_table().index) == [(9, 5)]


def test_supply_curve_dips_before_it_pays():
    table = supply_curve(COARSE, transfers=[25, 0, 2, 10, 10]).table()
    assert list(table.index) == [0, 2, 10, 25]
    assert table.net_capture_gt.is_monotonic_increasing
    assert table.gain[0] == 0
    assert table.gain[2] < 0
    assert table.discounted_transfers[2] < 0
    assert table.gain[25] == pytest.approx(524.08738 - 236.06515, abs=1e-3)


def test_progress_counts_and_can_cancel():
    seen = []

    def stop_at_two(done, total):
        seen.append((done, total))
        if done == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        ladder(COARSE, progress=stop_at_two)
    assert seen == [(1, 5), (2, 5)]


@pytest.mark.parametrize("transfers", [[], [-1], [math.nan], "ten", 10, range(600)])
def test_bad_transfers_are_refused(transfers):
    with pytest.raises(InputError, match="transfers"):
        ladder(COARSE, transfers=transfers)


def test_each_compared_scenario_has_its_own_business_as_usual():
    dear = COARSE.replace(cattle_price=60)
    table = compare(
        {"Deal": COARSE.replace(transfer=15), "Dear": dear.replace(transfer=15)}
    ).table()
    gain = solve(dear.replace(transfer=15)).value.planner_value - solve(dear).value.planner_value
    assert list(table.index) == ["Deal", "Dear"]
    assert list(table.gain) == pytest.approx([359.73807 - 236.06515, gain], abs=1e-3)


def test_ladder_command(command):
    rungs = command("ladder", "--sites", 78, "--json").json["rungs"]
    assert [round(rung["value"]["planner_value"]) for rung in rungs] == [236, 285, 360, 441, 524]
    shown = command("ladder", "--sites", 78, "--transfer", 12)
    assert "359.7" in shown.out
    assert "sets the transfer itself" in shown.err
    command("ladder", "--transfers", "5,x").assert_refused("transfers", "'x'")


def test_supply_curve_command(command):
    flags = ("supply-curve", "--sites", 78, "--transfers", "0,15", "--years", 15)
    points = command(*flags, "--json").json["points"]
    assert [(point["transfer"], point["years"]) for point in points] == [(0, 15), (15, 15)]
    assert points[0]["effective_cost"] is None
    assert "123.7" in command(*flags).out
    command("supply-curve", "--years", 0).assert_refused("years")


def test_compare_command_keeps_names_as_text(command):
    words = ("compare", "--sites", 78, "[bold]Low", "transfer=10", "High", "transfer=25")
    runs = command(*words, "--json").json["runs"]
    assert [(run["name"], round(run["value"]["planner_value"])) for run in runs] == [
        ("[bold]Low", 285),
        ("High", 524),
    ]
    assert "[bold]Low" in command(*words).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["transfer=1"], "name"), (["A", "A"], "two"), (["A", "b=1"], "'b'"), (["A", "xi=0"], "xi")],
)
def test_compare_command_refuses(command, words, cause):
    command("compare", *words).assert_refused(cause)
