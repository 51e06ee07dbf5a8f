import runpy
from pathlib import Path


def test_worked_example_runs_to_its_conclusion(capsys):
    names = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "worked_example.py"))
    printed = capsys.readouterr().out
    assert "-14.7 Gt" in printed
    assert "None" not in printed
    assert names["floor"].transfer < 10 < names["offer"].transfer < 15
