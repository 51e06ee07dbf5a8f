"""The rules that hold the layers apart, and the public names."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import amazon_planner

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("model", {"panel", "bokeh", "holoviews", "dashboard", "amazon_planner"}),
        ("dashboard", {"amazon_planner"}),
    ],
)
def test_imports_run_one_way(package, forbidden):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = (
                    [node.module]
                    if isinstance(node, ast.ImportFrom)
                    else [n.name for n in node.names]
                )
                assert not {name.split(".")[0] for name in names} & forbidden, path


@pytest.mark.parametrize("name", amazon_planner.__all__)
def test_a_public_name_can_be_imported(name):
    assert getattr(amazon_planner, name) is not None


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from amazon_planner.cli import run; run(['--help']); run(['solve', '--help']);"
        "print({'numpy', 'numba', 'pandas', 'panel', 'pyomo', 'scipy'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT)
    assert "--carbon-price" in output
    assert output.splitlines()[-1] == "set()"


def test_a_users_own_model_file_is_named_as_the_cause(tmp_path):
    (tmp_path / "model.py").touch()
    command = [sys.executable, "-c", "import amazon_planner"]
    errors = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert "`model` is hidden by another file" in errors.splitlines()[-1]
