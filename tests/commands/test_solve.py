import pytest

from amazon_planner import Scenario, load, solve


def test_json_holds_the_run(command):
    result = command("solve", "--sites", 78, "--transfer", 15, "--xi", "inf", "--json").json
    run = solve(Scenario(sites=78, transfer=15))
    assert Scenario.from_dict(result["scenario"]) == run.scenario
    assert result["scenario"]["carbon_price"] == 6.7
    assert result["value"] == run.value.to_dict()
    assert result["gap"] <= 1e-6
    assert result["seconds"] > 0
    trajectory = result["trajectory"]
    assert trajectory["year"] == list(range(2017, 2218))
    data = run.dataset
    assert trajectory["agricultural_share"] == pytest.approx(
        data.Z.sum("site").values / data.zbar.values.sum()
    )
    assert trajectory["carbon_stock_gt"] == pytest.approx(data.X.sum("site").values / 1e9)
    assert [cost["years"] for cost in result["transfer_cost"]] == [15, 30]


def test_the_table_is_readable(command):
    outcome = command("solve", "--sites", 78, "--transfer", 15)
    rows = [line.split() for line in outcome.out.splitlines()]
    assert ["Planner", "value", "359.7", "236.1", "123.7"] in rows
    assert "calibrated" in outcome.out


def test_ambiguity_says_what_is_reconstructed(command):
    outcome = command("solve", "--sites", 78, "--xi", 2, "--horizon", 30)
    assert "reconstructed" in outcome.out
    assert "Uncertainty cost" in outcome.out


def test_out_saves_a_run_and_no_cache_keeps_nothing(command, tmp_path, monkeypatch):
    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path / "cache"))
    path = tmp_path / "run.nc"
    result = command("solve", "--sites", 78, "--no-cache", "--out", path, "--json").json
    assert load(path).value.to_dict() == result["value"]
    assert not (tmp_path / "cache").exists()


def test_json_keeps_its_released_keys(command):
    result = command("solve", "--sites", 78, "--transfer", 15, "--json").json
    released = "version model_version scenario data value gap seconds from_cache churned_hectares"
    assert set(result) >= {*released.split(), "ambiguity", "business_as_usual", "transfer_cost"}
    assert result["warnings"] == []
    assert sum(result["gain_terms"].values()) == pytest.approx(result["gain"])
    assert result["transfer_cost"][1]["extra_held_gt"] == pytest.approx(35.6, abs=0.1)


def test_calibrate_for_today(command):
    result = command("calibrate", "--today", "--sites", 78, "--json").json
    assert (result["carbon_price"], result["warnings"]) == (6.3, [])
    assert "farmland of 2025" in command("calibrate", "--today", "--sites", 78).out


def test_calibrate(command):
    result = command("calibrate", "--sites", 78, "--json").json
    assert result["carbon_price"] == 6.7
    assert result["root"] == pytest.approx(6.759, abs=1e-3)
    assert result["miss"] == pytest.approx(0.006837, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--transfer", "nan"], "transfer"),
        (["--carbon-price", "-1"], "carbon_price"),
        (["--sites", "99"], "1043, 78"),
        (["--xi", "0.1"], "0.25"),
        (["--solver", "nosuch"], "nosuch"),
        (["--time-limit", "-1"], "time_limit"),
        (["--transfers", "1"], "--transfers"),
        (["--sites", "78", "--out", "no/such/folder/run.nc"], "no/such/folder"),
    ],
)
def test_bad_input_exits_2_with_one_line(command, arguments, cause):
    command("solve", *arguments).assert_refused(cause)
