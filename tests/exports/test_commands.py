import json

import pandas as pd
import pytest

from model.analysis.places.layers import LAYERS
from reporting.files.export import CHARTS, SUFFIXES
from reporting.files.run_tables import FRAMES
from tests.exports.reading import brief_header

FLAGS = ("--sites", 78, "--carbon-price", 6.7, "--transfer", 15)


def test_export_with_a_pin(command, run, tmp_path):
    out = tmp_path / "summary.csv"
    options = ("--table", "summary", "--name", "Deal", "--pin", "Less??transfer=5&cattle-price=30")
    result = command("export", *FLAGS, "--out", out, *options, "--json").json
    assert (result["path"], result["scenario"]) == (str(out), run.scenario.to_dict())
    table = pd.read_csv(out, comment="#", index_col="scenario")
    assert table.index.tolist() == ["Deal", "Less?"]
    assert table.planner_value["Deal"] == pytest.approx(run.value.planner_value)


def test_export_passes_on_the_warnings(command, tmp_path):
    out = tmp_path / "short.csv"
    done = command("export", *FLAGS, "--horizon", 20, "--out", out, "--plain", "--json")
    (warning,) = [each for each in done.json["warnings"] if "horizon" in each]
    assert warning in done.err
    assert warning in json.loads(pd.read_csv(out).warnings[0])


@pytest.mark.slow
def test_report_writes_to_the_current_folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path / "cache"))
    assert (
        "amazon-planner-brief.html" in command("report", *FLAGS, "--horizon", 35, "--no-cache").out
    )
    (written,) = tmp_path.iterdir()
    assert brief_header(written.read_text("utf-8"))["scenario"]["transfer"] == 15


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("export", "--out", "a.doc"), ".xlsx"),
        (("export", "--out", "nowhere/a.csv"), "no folder nowhere"),
        (("export", "--out", "a.csv", "--table", "cows"), "table must be one of"),
        (("export", "--out", "a.xlsx", "--table", "years"), ".csv"),
        (("export", "--out", "a.xlsx", "--plain"), ".csv"),
        (("export", "--out", "a.png", "--chart", "pie"), "chart must be one of"),
        (("export", "--out", "a.gif", "--layer", "gamma"), "same every year"),
        (("export", "--out", "a.nc", "--pin", "a?transfer=1"), "one scenario"),
        (("report", "--out", "a.pdf"), ".html"),
        (("report", "--language", "fr"), "en or pt"),
        (("report", "--year", 1990), "2017 to 2217"),
        (("report", "--pin", "Low"), "Low?transfer=10"),
        (("report", "--pin", "Low?colour=red"), "colour"),
    ],
)
def test_bad_input_is_refused_before_any_solve(command, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("model.solving.solve", lambda *_, **__: pytest.fail("solved"))
    command(*arguments).assert_refused(cause)
    assert not list(tmp_path.iterdir())


def test_the_help_lists_every_choice(command):
    export_help, layer_help = (command(name, "--help").out for name in ("export", "layer"))
    assert [name for name in (*SUFFIXES, *CHARTS, *FRAMES) if name not in export_help] == []
    assert [name for name in LAYERS if name not in layer_help] == []
