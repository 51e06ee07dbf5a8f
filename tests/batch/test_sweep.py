import math

import pandas as pd
import pytest

from amazon_planner import Cache, InputError, Scenario, SolveError, calibrate, solve, sweep
from model.analysis.batch import runs
from model.analysis.outcome import outcome

SMALL = Scenario(sites=78, carbon_price=6, horizon=60)
FLAGS = ("--sites", 78, "--carbon-price", 6, "--horizon", 60)


def test_each_row_is_the_run_of_its_scenario():
    table = sweep(SMALL, False, vary={"transfer": [25, 0], "cattle_price": [30, 50]}, years=15)
    assert table[["transfer", "cattle_price"]].values.tolist() == [
        [25, 30],
        [25, 50],
        [0, 30],
        [0, 50],
    ]
    for row in table.itertuples():
        run = solve(SMALL.replace(transfer=row.transfer, cattle_price=row.cattle_price), False)
        assert row.planner_value == run.value.planner_value
        assert row.net_capture_gt == run.net_capture_gt(15)
        assert row.share_2050 == run.agricultural_share[2050 - 2017]
        assert (row.carbon_price, row.gap, row.error) == (6, run.gap, "")


@pytest.mark.slow
def test_processes_and_the_cache_give_the_same_table(tmp_path):
    scenario, vary = Scenario(sites=78), {"discount_rate": [0.02, 0.03], "transfer": [0, 15]}
    here = sweep(scenario, False, vary=vary, workers=1)
    assert sweep(scenario, tmp_path, vary=vary, workers=2).equals(here)
    written = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert sweep(scenario, tmp_path, vary=vary).equals(here)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == written

    last = scenario.replace(discount_rate=0.03, transfer=15)
    assert solve(last, tmp_path).from_cache
    assert here.carbon_price.iloc[-1] == calibrate(last, False).carbon_price


def test_scenarios_share_a_calibration_even_without_a_cache():
    seen = []
    sweep(
        Scenario(sites=78, discount_rate=0.031),
        False,
        vary={"transfer": "0,5,10"},
        progress=lambda *a: seen.append(a),
    )
    assert seen[-1] == (4, 4)


def test_a_cache_that_cannot_be_written_does_not_stop_a_sweep(tmp_path):
    (tmp_path / "file").touch()
    assert len(sweep(SMALL, Cache(tmp_path / "file" / "cache"), vary={"transfer": [0, 1]})) == 2


def test_a_failed_scenario_is_a_row_without_numbers(command, monkeypatch):
    def failing(scenario, **options):
        if scenario.transfer == 5:
            raise SolveError("not certified")
        return solve(scenario, **options)

    monkeypatch.setattr(runs, "solve", failing)
    table = sweep(SMALL, False, vary={"transfer": [0, 5]})
    assert table.error.tolist() == ["", "not certified"]
    assert table.planner_value.isna().tolist() == [False, True]
    with pytest.raises(SolveError, match="not certified"):
        sweep(SMALL, False, vary={"transfer": [5]})

    printed = command("sweep", *FLAGS, "--vary", "transfer=0,5", "--no-cache")
    assert printed.status == 1
    assert "–" in printed.out
    assert "1 × not certified" in printed.err


def test_the_command_prints_strict_json(command):
    result = command("sweep", *FLAGS, "--vary", "xi=inf,1", "--vary", "horizon=9", "--json").json
    assert result["vary"] == ["xi", "horizon"]
    assert [(row["xi"], row["share_2050"]) for row in result["rows"]] == [("inf", None), (1, None)]
    expected = solve(SMALL.replace(xi=1, horizon=9)).value.planner_value
    assert result["rows"][1]["planner_value"] == expected
    assert result["units"]["planner_value"] == "US$ billion"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_saved_table_reads_back(command, tmp_path, suffix):
    path = tmp_path / f"sweep{suffix}"
    assert command("sweep", *FLAGS, "--vary", "xi=inf,2", "--out", path).status == 0
    saved = pd.read_csv(path, comment="#") if suffix == ".csv" else pd.read_excel(path)
    table = sweep(SMALL, vary={"xi": [math.inf, 2]})
    assert saved.iloc[:, 0].astype(float).tolist() == [math.inf, 2]
    assert saved.filter(like="planner_value").iloc[:, 0].tolist() == pytest.approx(
        table.planner_value.tolist(), rel=1e-14
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "needs a parameter"),
        (("--vary", "transfer"), "NAME=VALUES"),
        (("--vary", "xi=1", "--vary", "xi=2"), "twice"),
        (("--vary", "xi=0"), "xi must be"),
        (("--vary", "xi=1", "--out", "table.nc"), ".csv or .xlsx"),
        (("--vary", "xi=1", "--out", "nowhere/table.csv"), "no folder"),
        (("--vary", "xi=1", "--workers", "0"), "--workers"),
    ],
)
def test_bad_input_is_refused_before_solving(command, arguments, cause):
    command("sweep", *arguments).assert_refused(cause)


def test_a_missing_solver_is_bad_input():
    with pytest.raises(InputError, match="nosuch"):
        sweep(SMALL.replace(solver="nosuch"), vary={"transfer": [0, 1]}, workers=1)


def test_gain_and_payments_are_those_of_a_comparison_from_any_start():
    base = Scenario.today(sites=78, carbon_price=6, horizon=110)
    vary = {"start_year": [2017, 2030], "forest_payment": [0, 4], "transfer": [10]}
    for row in sweep(base, vary=vary).itertuples():
        run = solve(base.replace(**{name: getattr(row, name) for name in vary}))
        assert run.from_cache
        expected = outcome(run, run.usual).to_dict()
        for name in ("gain", "extra_held_gt", "discounted_transfers", "share_2050"):
            assert getattr(row, name) == expected[name]


def test_warnings_stand_in_their_rows_and_once_in_the_output(command, tmp_path):
    arguments = ("sweep", "--sites", 78, "--vary", "transfer=0,1,2,25")
    printed = command(*arguments, "--json")
    refused = ["refuse" in row["warnings"] for row in printed.json["rows"]]
    assert (
        refused == [row["gain"] < 0 for row in printed.json["rows"]] == [False, True, True, False]
    )
    (warning,) = printed.json["warnings"]
    assert warning.startswith("In 2 of the 4 rows, first at transfer=1: ")
    assert warning in printed.err
    command(*arguments, "--out", tmp_path / "table.csv")
    assert warning in (tmp_path / "table.csv").read_text("utf-8")
