"""An installed copy works from any folder, with its data, even where it cannot write.

Each install goes into a new environment, which borrows only the dependencies of this one.
"""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from amazon_planner import Scenario, solve
from benchmarks.load import is_right, shown
from benchmarks.serving import serving
from benchmarks.visitor import Visitor
from tests.processes import CHECKOUT, UNPRIVILEGED

pytestmark = pytest.mark.slow


def run(*arguments, **options):
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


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


def install(requirement, folder):
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    python = folder / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", requirement)
    # A folder named in a .pth file is searched last, and its own .pth files are not read.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "amazon-planner"


@pytest.mark.parametrize("source", ["wheel, read-only", "git"])
def test_an_install_solves_and_serves_from_another_folder(repository, tmp_path, source):
    requirement = f"git+{repository.as_uri()}"
    if source != "git":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", repository)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    command = (*UNPRIVILEGED, install(requirement, tmp_path / "environment"))
    if source != "git":
        run("chmod", "-R", "a-w", tmp_path / "environment")

    home = tmp_path / "home"
    home.mkdir()
    environment = dict.fromkeys(("PYTHONPATH", "AMAZON_PLANNER_CACHE"), "")
    environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
    printed = run(
        *command, "solve", "--transfer", 15, "--json", cwd=home, env=os.environ | environment
    )
    expected = solve(Scenario(transfer=15)).value.to_dict()
    assert json.loads(printed)["value"] == pytest.approx(expected, rel=1e-6)
    assert list(home.rglob("amazon-planner/runs/run-*.npz"))

    with serving(home, command=command, environment=environment) as server:
        visitor = asyncio.run(Visitor(server.url, "transfer=15&xi=1").open())
        assert is_right(shown(visitor, Scenario(transfer=15, xi=1)))
        for page in ("compare", "uncertainty", "price_risk", "policy", "method"):
            assert server.get(f"/?page={page}&sites=78")[0] == 200
        assert "Traceback" not in server.log.read_text()
    run("chmod", "-R", "u+w", tmp_path / "environment")
