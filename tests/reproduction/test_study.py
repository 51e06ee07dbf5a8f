import base64
import re

import pandas as pd
import pytest

from amazon_planner import reproduce
from model.analysis.reproduction import parts, published, study
from model.analysis.reproduction.published import Check
from model.errors import Cancelled


@pytest.mark.parametrize(
    ("ours", "allowance", "verdict"),
    [(10.1, 0.1, "match"), (9.9, 0.1, "match"), (10.11, 0.1, "miss"), (99, None, "not_judged")],
)
def test_a_verdict_follows_the_allowance(ours, allowance, verdict):
    check = Check("value", "sites=78", "planner_value", ours, 10, allowance)
    assert check.to_dict()["verdict"] == verdict
    assert check.difference == pytest.approx(ours - 10)


def test_an_allowance_may_be_a_percentage(tmp_path, monkeypatch):
    file = tmp_path / "figures.csv"
    file.write_text("table,case,column,published,allowance\nvalue,xi=inf transfer=5,x,-200,1%\n")
    monkeypatch.setattr(published, "PUBLISHED_FILE", file)
    (check,) = published.checks({"value": [{"transfer": 5.0, "xi": float("inf"), "x": -203}]})
    assert (check.allowance, check.verdict) == (2, "miss")


def test_a_stopped_study_goes_on_where_it_was(tmp_path, monkeypatch):
    calls = []

    def counted(number):
        calls.append(number)
        return {"numbers": [{"number": number}]}

    def stop_at_two(done, total):
        if done == 2:
            raise Cancelled

    monkeypatch.setattr(
        parts, "parts", lambda *_: [parts.Part(counted, {"number": n}) for n in range(4)]
    )
    monkeypatch.setattr(study, "_FAN_TRANSFERS", ())
    with pytest.raises(Cancelled):
        study.run_study(tmp_path, True, 1, None, stop_at_two)
    whole = study.run_study(tmp_path, True, 1, None, None)
    assert calls == [0, 1, 2, 3]
    assert whole.tables == {"numbers": [{"number": n} for n in range(4)]}


def test_a_folder_that_cannot_be_made_is_refused_before_any_work(command, tmp_path):
    (tmp_path / "taken").touch()
    command("reproduce", "--out", tmp_path / "taken").assert_refused("cannot make the folder")


@pytest.mark.slow
def test_the_quick_study(command, tmp_path):
    printed = command("reproduce", "--quick", "--out", tmp_path, "--json").json
    missed = {check["table"] for check in printed["checks"] if check["verdict"] == "miss"}
    assert missed == {"shadow_prices", "value_ambiguous"}  # both rest on the reconstructed θ
    assert printed["verdicts"]["match"] > 160
    assert "quick run" in printed["warnings"][0]

    assert {path.stem for path in (tmp_path / "tables").iterdir()} == set(printed["tables"])
    value = pd.read_csv(tmp_path / "tables" / "value.csv").set_index(["sites", "transfer"])
    row = value.loc[1043, 15]
    assert row.planner_value == pytest.approx(363.7123, abs=1e-3)
    assert (row.planner_value_published, row.planner_value_verdict) == (364, "match")

    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.count('class="miss"') == printed["verdicts"]["miss"]
    embedded = {base64.b64decode(each) for each in re.findall(r';base64,([^"]+)', report)}
    assert embedded == {path.read_bytes() for path in (tmp_path / "figures").iterdir()}
    assert not re.search(r'(src|href)="(?!data:)', report)

    again = reproduce(tmp_path / "pt", quick=True, language="pt")
    assert again.verdicts == printed["verdicts"]
    assert "Preços-sombra" in again.report.read_text("utf-8")
    assert "match" in again._repr_html_()
    assert len(repr(again)) < 100
    assert len(again.plot("carbon")) >= len(parts.TRANSFERS)
