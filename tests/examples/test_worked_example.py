import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "examples" / "worked_example.ipynb"


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_it_is_stored_without_outputs():
    cells = code_cells(nbformat.read(NOTEBOOK, as_version=4))
    assert cells
    assert not any(cell.outputs or cell.execution_count for cell in cells)


@pytest.mark.slow
def test_it_runs_to_its_conclusion_and_draws_each_result(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=None).execute(cwd=tmp_path)
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    assert "-9.9 Gt" in printed
    assert "None" not in printed
    floor, offer, _ = map(float, re.findall(r"US\$ ([\d.]+)", printed))
    assert 5 < floor < offer < 10
    results = [output.data for output in outputs if output.output_type == "execute_result"]
    assert all("text/html" in result for result in results)
    drawn = [result for result in results if "application/vnd.holoviews_exec.v0+json" in result]
    assert len(drawn) == sum(".plot" in cell.source for cell in code_cells(notebook))
