import math

import pytest

from amazon_planner import climate, load_transfer_table, scc_transfer
from model.climate import iteration


def test_json_has_the_four_series_for_years_0_to_110(command):
    result = command("climate", "--lambda", 1, "--json").json
    assert result["year"] == list(range(111))
    for name in ("emissions", "temperature", "warming_rate", "scc"):
        assert result[name] == getattr(climate(1), name).tolist()


def test_the_grid_can_be_refined(command):
    result = command("climate", "--lambda", "inf", "--refine", 2, "--json").json
    assert result["emissions"] == climate(math.inf, refine=2).emissions.tolist()
    assert "past the model's grid" in result["warnings"][0]


def test_the_table_states_the_unit_and_the_edge_of_the_grid(command):
    outcome = command("climate", "--lambda", "inf")
    assert f"{climate(math.inf).scc[110]:,.2f}" in outcome.out
    assert "names no unit" in outcome.out
    assert "past the model's grid" in outcome.err


def test_a_share_is_written_as_a_transfer_file(command, tmp_path):
    file = tmp_path / "transfer.csv"
    result = command("climate", "--share", 0.3, "--transfer-out", file, "--json").json
    assert tuple(result["transfer"]) == scc_transfer(0.3)
    assert tuple(load_transfer_table(file)) == tuple(enumerate(scc_transfer(0.3), 2017))


def test_an_ensemble_file_is_read(command, tmp_path):
    file = tmp_path / "models.csv"
    file.write_text("sensitivity\r\n1.5\r\n2.5\r\n", encoding="utf-8-sig")
    result = command("climate", "--lambda", "inf", "--ensemble", file, "--json").json
    assert result["ensemble"] == "models.csv"
    assert result["scc"] == climate(math.inf, ensemble=[1.5, 2.5]).scc.tolist()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--lambda", "-1"], "lambda"),
        (["--lambda", "fast"], "'fast'"),
        (["--share", "50"], "share"),
        (["--transfer-out", "path.csv"], "--share"),
        (["--share", "1", "--transfer-out", "path.xlsx"], ".csv"),
        (["--ensemble", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_is_refused(command, arguments, cause):
    command("climate", *arguments).assert_refused(cause)


def test_failure_to_converge_exits_with_an_error(command, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_STEPS", 1)
    outcome = command("climate", "--no-cache", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "did not converge" in outcome.err
