"""The wheel alone, by pip on Python 3.13: the newest libraries, and no extras."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from amazon_planner import Scenario, solve
from benchmarks.serving import serving
from tests.processes import CHECKOUT, run
from tests.routes.trying import UV, move_a_slider

SYSTEMS = ("x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin", "windows")


def python_3_13():
    """pyenv's, or else the one that uv finds or fetches."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    return max(pyenv.glob("versions/3.13.*/bin/python"), default="3.13")


@pytest.fixture(scope="module")
def program(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(*UV, "venv", "--no-project", "--seed", "--python", python_3_13(), folder)
    run(folder / "bin" / "pip", "install", "--no-compile", "--only-binary", ":all:", wheel)
    yield folder / "bin" / "amazon-planner"
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def options(program, home, variables):
    """With no other program on the path, as in a slim container."""
    return {"cwd": home, "env": os.environ | variables | {"PATH": str(program.parent)}}


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
def test_the_core_needs_no_compiler(system, python):
    target = ("--python-platform", system, "--python-version", python)
    resolver = (*UV, "pip", "compile", "--only-binary", ":all:", *target, "pyproject.toml")
    pins = run(*resolver, cwd=CHECKOUT, env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"})
    assert "panel==" in pins


def test_only_the_first_solve_says_that_it_compiles(program, options):
    def notes():
        command = [program, "solve", "--no-cache"]
        return subprocess.run(command, capture_output=True, text=True, check=True, **options).stderr

    assert notes().startswith("note: compiling")
    assert notes() == ""


def test_a_parallel_sweep(program, options):
    grid = ("--vary", "transfer=0:30:10", "--vary", "xi=inf,1", "--workers", 2)
    rows = json.loads(run(program, "sweep", "--today", *grid, "--json", **options))["rows"]
    for row in rows:
        expected = solve(Scenario.today(transfer=row["transfer"], xi=row["xi"]))
        assert row["planner_value"] == pytest.approx(expected.value.planner_value, rel=1e-4)
    assert len(rows) == 8


@pytest.mark.parametrize(
    ("arguments", "extra"),
    [
        ("fit", "bayes"),
        ("install-stan", "bayes"),
        ("sweep --vary transfer=3 --scheduler tcp://127.0.0.1:1", "dask"),
    ],
)
def test_a_missing_extra_is_one_line_with_the_remedy(program, options, arguments, extra):
    done = subprocess.run([program, *arguments.split()], capture_output=True, text=True, **options)
    assert done.returncode == 2
    (line,) = done.stderr.strip().splitlines()
    assert f'pip install ".[{extra}]"' in line


def test_the_page(program, home, variables, browser):
    with serving(home, command=[program], environment=variables) as server:
        move_a_slider(browser, server.url)
    assert "Traceback" not in server.log.read_text()
