"""An installed copy works from any folder, with its data, even where it cannot write.

Each install goes into a new environment, which borrows only the dependencies of this one.
"""

import asyncio
import json
import os
import re
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import amazon_planner
from amazon_planner import Scenario, __version__, solve
from benchmarks.load import is_right, shown
from benchmarks.serving import serving
from benchmarks.visitor import Visitor
from tests.processes import CHECKOUT, UNPRIVILEGED, run

pytestmark = pytest.mark.slow


OWN_SCRIPT = """
import model
import amazon_planner
from amazon_planner import Scenario, __version__, solve, sweep
from dashboard import views

scenario = Scenario(sites=78, carbon_price=6, horizon=20, transfer=15)
runs = [solve(scenario), solve(scenario.replace(solver="highs"))]
table = sweep(scenario, False, vary={"transfer": [15, 20]}, workers=2)
runs[0].plot.farmland()
print(model.NAME, views.NAME)
print([*(run.value.planner_value for run in runs), float(table.planner_value[0])])
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it now stands, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    listing = run("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=CHECKOUT)
    for name in listing.split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)
    git = ("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost")
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Test")
    return folder


def install(folder, *requirement):
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    python = folder / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", *requirement)
    # A folder named in a .pth file is searched last, and its own .pth files are not read.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin"


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built from the source archive, as a package index would hold them."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, repository)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def variables(home):
    empty = dict.fromkeys(("PYTHONPATH", "AMAZON_PLANNER_CACHE"), "")
    return empty | {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}


@pytest.fixture(scope="module")
def read_only(wheel, tmp_path_factory):
    """The programs of an environment that holds the wheel."""
    folder = tmp_path_factory.mktemp("environment")
    programs = install(folder, wheel)
    run("chmod", "-R", "a-w", folder)
    yield programs
    run("chmod", "-R", "u+w", folder)


def test_the_wheel_installs_one_name(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names} == {
        "amazon_planner",
        f"amazon_planner-{__version__}.dist-info",
    }
    assert "amazon_planner/py.typed" in names
    assert not [name for name in names if "__pycache__" in name]


def test_a_read_only_install_solves_and_serves_from_another_folder(read_only, home, variables):
    command = (*UNPRIVILEGED, read_only / "amazon-planner")
    options = {"cwd": home, "env": os.environ | variables}
    printed = run(*command, "solve", "--transfer", 15, "--json", **options)
    expected = solve(Scenario(transfer=15)).value.to_dict()
    assert json.loads(printed)["value"] == pytest.approx(expected, rel=1e-6)
    assert list(home.rglob("amazon-planner/runs/run-*.npz"))

    with serving(home, command=command, environment=variables) as server:
        visitor = asyncio.run(Visitor(server.url, "transfer=15&xi=1").open())
        assert is_right(shown(visitor, Scenario(transfer=15, xi=1)))
        for page in ("compare", "uncertainty", "price_risk", "policy", "method"):
            assert server.get(f"/?page={page}&sites=78")[0] == 200
        assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("editable", [False, True], ids=["wheel", "editable"])
def test_a_script_keeps_its_own_model_and_dashboard(request, tmp_path, variables, editable):
    if editable:
        programs = install(tmp_path / "environment", "--editable", CHECKOUT)
    else:
        programs = request.getfixturevalue("read_only")
    (tmp_path / "model.py").write_text("NAME = 'my model'")
    (tmp_path / "dashboard").mkdir()
    (tmp_path / "dashboard" / "views.py").write_text("NAME = 'my views'")
    if editable:  # the checkout is then on the path, and a package there beats a bare folder
        (tmp_path / "dashboard" / "__init__.py").touch()
    (tmp_path / "script.py").write_text(OWN_SCRIPT)
    variables = os.environ | variables | {"AMAZON_PLANNER_CACHE": str(tmp_path / "cache")}
    printed = run(*UNPRIVILEGED, programs / "python", "script.py", cwd=tmp_path, env=variables)
    names, values = printed.splitlines()
    assert names == "my model my views"
    expected = solve(Scenario(sites=78, carbon_price=6, horizon=20, transfer=15)).value
    assert json.loads(values) == pytest.approx([expected.planner_value] * 3, rel=1e-5)


def test_a_type_checker_sees_the_public_names(read_only, tmp_path, variables):
    names = [name for name in amazon_planner.__all__ if name != "__version__"]
    lines = ["import amazon_planner as planner", "reveal_type(planner.solve().value.planner_value)"]
    lines += [f"reveal_type(planner.{name})" for name in names]
    (tmp_path / "use.py").write_text("\n".join(lines))
    checker = (sys.executable, "-m", "mypy", "--python-executable", read_only / "python", "use.py")
    printed = run(*checker, cwd=tmp_path, env=os.environ | variables)
    types = re.findall('Revealed type is "(.*)"', printed)
    assert len(types) == len(names) + 1
    assert types[0].endswith("float")
    assert "Any" not in types


def test_it_installs_from_git_with_the_geo_extra(repository, tmp_path, variables):
    programs = install(tmp_path, f"git+{repository.as_uri()}")
    script = "from importlib.metadata import metadata as m; print(m('amazon-planner').json)"
    options = {"cwd": tmp_path, "env": os.environ | variables}
    assert "'geo'" in run(programs / "python", "-c", script, **options)
    assert __version__ in run(programs / "amazon-planner", "--version", **options)
