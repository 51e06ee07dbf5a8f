"""Every command, on the lowest versions that are declared and in a Windows console's encoding."""

import json
import os
import re
import shutil
import sys
import tomllib

import pytest
import typer
from packaging.requirements import Requirement
from packaging.version import Version

from amazon_planner.cli import load_commands
from benchmarks.serving import serving
from tests.processes import CHECKOUT, run
from tests.routes.trying import UV, move_a_slider

EXTRAS = ("bayes", "dask", "parquet")
SMALL = "--sites 78 --carbon-price 6"
DEAL = f"{SMALL} --transfer 15"
CALLS = (
    "--help",
    "solve --help",
    "solve --xi 1 --transfer 15 --out run.nc",
    f"solve {DEAL} --today --transfer-start 2030 --forest-payment 4",
    f"solve {DEAL} --horizon 20 --solver highs",
    f"solve {DEAL} --xi 10 --engine stan",
    "install-stan",
    "calibrate --sites 78 --discount-rate 0.03",
    f"compare Low transfer=10 High transfer=25 {SMALL}",
    f"ladder {SMALL}",
    f"supply-curve {SMALL}",
    f"tornado {DEAL}",
    f"ask break-even {SMALL}",
    f"commitment {DEAL}",
    f"instruments {DEAL}",
    f"offers {SMALL}",
    f"layer farmland {DEAL}",
    f"site 40 {DEAL}",
    f"states {DEAL}",
    "backtest --sites 78",
    "climate",
    "fit --sites 78 --draws 200",
    "price-chain",
    f"price-risk {DEAL} --horizon 60 --paths 2 --years 3 --tau 1",
    *(f"export --out run.{suffix} {DEAL}" for suffix in ("csv", "xlsx", "gpkg", "png", "pdf")),
    f"report --out brief.html {DEAL}",
    "reproduce --help",
    "template --out sites.xlsx",
    "check-data sites.xlsx",
    f"sweep {SMALL} --vary transfer=0:20:5 --workers 2 --out sweep.xlsx",
    f"build-cache {SMALL} --vary transfer=1,2",
)


@pytest.fixture(scope="module")
def programs(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(*UV, "venv", "--no-project", "--python", sys.executable, folder)
    install = (*UV, "pip", "install", "--python", folder, "--only-binary", ":all:")
    extras = [f"--extra={extra}" for extra in EXTRAS]
    run(*install, "--resolution", "lowest-direct", *extras, "-r", CHECKOUT / "pyproject.toml")
    run(*install, "--no-deps", wheel)
    yield folder / "bin"
    shutil.rmtree(folder)


def test_each_lower_bound_is_the_version_tested(programs):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    groups = [project["dependencies"], *map(project["optional-dependencies"].get, EXTRAS)]
    frozen = run(*UV, "pip", "freeze", "--python", programs / "python")
    installed = dict(re.findall(r"(\S+)==(\S+)", frozen))
    higher = {}
    for requirement in (Requirement(text) for group in groups for text in group):
        (bound,) = (Version(each.version) for each in requirement.specifier if "=" in each.operator)
        found = Version(installed[requirement.name])
        if found.release[: len(bound.release)] != bound.release:
            higher[requirement.name] = str(found)
    assert not higher


def test_no_command_is_left_out():
    called = {call.split()[0] for call in CALLS} | {"serve"}
    assert set(typer.main.get_command(load_commands()).commands) <= called


@pytest.mark.parametrize("call", CALLS)
def test_a_command(programs, home, variables, call):
    environment = os.environ | variables | {"PYTHONIOENCODING": "cp1252"}
    arguments = (programs / "amazon-planner", *call.split())
    printed = run(*arguments, cwd=home, env=environment, encoding="cp1252")
    assert printed or (home / arguments[-1]).stat().st_size


def test_the_cache_is_read_back(programs, home, variables):
    unsolved = f"solve {SMALL} --cattle-price 43.21 --json"
    arguments = (programs / "amazon-planner", *unsolved.split())
    printed = [run(*arguments, cwd=home, env=os.environ | variables) for _ in range(2)]
    assert [json.loads(each)["from_cache"] for each in printed] == [False, True]


def test_the_page(programs, home, variables, browser):
    with serving(home, command=[programs / "amazon-planner"], environment=variables) as server:
        move_a_slider(browser, server.url)
    assert "Traceback" not in server.log.read_text()
