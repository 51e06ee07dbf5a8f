"""After each fault, the next answer is the right one and what was saved is whole."""

import json
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import h5py
import numpy as np
import pytest

from amazon_planner import Cache, InputError, Scenario, SolveError, build_cache, load, solve
from benchmarks.serving import COMMAND
from dashboard.session.state import Session
from model import solving
from model.planner import general
from model.storage import cache as cache_module
from tests.dashboard.driving import settle
from tests.processes import UNPRIVILEGED, has_ended, run_python, started, wait_until

resource = pytest.importorskip("resource")

SMALL = Scenario(sites=78, carbon_price=6, transfer=15, horizon=60)
FLAGS = ("--sites", 78, "--carbon-price", 6, "--transfer", 15, "--horizon", 60)
# Writing past this limit on a file's size ends the process at once, as a power cut would.
DIES_WHILE_WRITING = """
import resource, signal, sys
from amazon_planner import Scenario, solve
import model.storage.netcdf
scenario = Scenario(sites=78, carbon_price=6, transfer=15, horizon=60)
run = solve(scenario, cache=False)
sys.dont_write_bytecode = True
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
run.save(sys.argv[1]) if sys.argv[1].endswith(".nc") else solve(scenario, cache=sys.argv[1])
"""


@pytest.fixture(scope="module")
def right():
    return solve(SMALL, cache=False)


def assert_recomputed_and_kept(folder, right):
    first, second = solve(SMALL, folder), solve(SMALL, folder)
    assert (first.from_cache, second.from_cache) == (False, True)
    assert first.value == second.value == right.value


@contextmanager
def full_disk():
    """The system refuses to let any file pass 1000 bytes."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_killed_in_the_middle_of_a_cache_write(tmp_path, right):
    status, output = run_python(DIES_WHILE_WRITING, tmp_path)
    assert status == -signal.SIGXFSZ, output
    assert [path.stat().st_size for path in tmp_path.iterdir()] == [1000]
    assert_recomputed_and_kept(tmp_path, right)


@pytest.mark.slow
def test_killed_while_saving_over_a_run(tmp_path):
    earlier = solve(SMALL.replace(transfer=0))
    earlier.save(tmp_path / "run.nc")
    status, output = run_python(DIES_WHILE_WRITING, tmp_path / "run.nc")
    assert status == -signal.SIGXFSZ, output
    assert load(tmp_path / "run.nc").value == earlier.value


@pytest.mark.slow
@pytest.mark.parametrize("sent", [signal.SIGKILL, signal.SIGINT])
def test_killed_in_the_middle_of_build_cache(tmp_path, sent):
    arguments = ("build-cache", "--carbon-price", 6, "--vary", "transfer=0:99:1", "--workers", 2)
    options = {"environment": {"AMAZON_PLANNER_CACHE": str(tmp_path)}, "stderr": subprocess.PIPE}
    with started(*COMMAND, *arguments, **options) as process:
        wait_until(lambda: len(list(tmp_path.glob("run-*"))) >= 3)
        workers = process.children(recursive=True)
        process.send_signal(sent)
        assert process.wait(60) != 0
        wait_until(lambda: all(map(has_ended, workers)))
        assert "Traceback" not in process.stderr.read()
    kept = len(list(tmp_path.glob("run-*")))
    assert 3 <= kept < 100

    base = Scenario(carbon_price=6)
    built = build_cache(base, tmp_path, vary={"transfer": range(100)}, workers=1)
    assert (built.already_cached, built.solved) == (kept, 100 - kept)
    for scenario in (base.replace(transfer=b) for b in range(kept + 2)):
        assert solve(scenario, tmp_path).value == solve(scenario, False).value


def test_a_full_disk_costs_only_the_cache(tmp_path, right, caplog):
    with full_disk():
        run = solve(SMALL, Cache(tmp_path))
        with pytest.raises(InputError, match="cannot write"):
            build_cache(SMALL, Cache(tmp_path), vary={})
    assert run.value == right.value
    assert "Not caching" in caplog.text
    assert list(tmp_path.iterdir()) == []
    assert_recomputed_and_kept(tmp_path, right)


def test_a_full_disk_leaves_a_saved_run_whole(tmp_path, right):
    path = tmp_path / "run.nc"
    right.save(path)
    before, other = path.read_bytes(), solve(SMALL.replace(transfer=0))
    with full_disk(), pytest.raises(InputError, match="cannot write"):
        other.save(path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
def test_a_read_only_cache_is_read_and_not_needed(tmp_path, right):
    solve(SMALL, tmp_path)
    tmp_path.chmod(0o555)
    options = {"environment": {"AMAZON_PLANNER_CACHE": str(tmp_path)}, "stdout": subprocess.PIPE}
    for scenario, cached in [(SMALL, True), (SMALL.replace(transfer=1), False)]:
        arguments = ("solve", *FLAGS, "--transfer", scenario.transfer, "--json")
        with started(*UNPRIVILEGED, *COMMAND, *arguments, **options) as process:
            result = json.load(process.stdout)
        assert result["from_cache"] == cached
        assert result["value"] == solve(scenario, False).value.to_dict()
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_truncated_entry(tmp_path, right, share):
    solve(SMALL, tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert_recomputed_and_kept(tmp_path, right)


@pytest.mark.slow
def test_two_processes_solving_one_scenario(tmp_path, right):
    script = """
import contextlib, pathlib, sys
from amazon_planner import Scenario, solve
scenario, folder = Scenario(sites=78, carbon_price=6, transfer=15, horizon=60), sys.argv[1]
print(solve(scenario, False).value.planner_value, flush=True)
input()
for turn in range(150):
    for entry in pathlib.Path(folder).glob("run-*") if turn % 2 == 0 else ():
        entry.unlink(missing_ok=True)
    print(solve(scenario, folder).value.planner_value)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with ExitStack() as stack:
        both = [
            stack.enter_context(started(sys.executable, "-c", script, tmp_path, **pipes))
            for _ in range(2)
        ]
        for process in both:
            process.stdout.readline()
        for process in both:
            print(file=process.stdin, flush=True)
        for process in both:  # a warning of a damaged entry would be among these lines
            assert process.stdout.read().splitlines() == [str(right.value.planner_value)] * 150
    assert [path.name[:4] for path in tmp_path.iterdir()] == ["run-"]


@pytest.mark.parametrize(
    ("behaviour", "message"),
    [("raise MemoryError", "crashed"), ("import time; time.sleep(600)", "time limit")],
)
def test_a_solver_that_throws_or_hangs(tmp_path, monkeypatch, behaviour, message):
    monkeypatch.setattr(general, "_WORKER", [sys.executable, "-c", behaviour])
    limit = 0.3 if message == "time limit" else 60
    with pytest.raises(SolveError, match=message):
        solve(SMALL.replace(solver="highs"), tmp_path, time_limit=limit)
    assert list(tmp_path.iterdir()) == []


def test_the_page_says_that_a_solver_threw_and_then_recovers(monkeypatch, tmp_path, right):
    def throw(*arguments, **options):
        raise ZeroDivisionError("/a/path/on/the/server")

    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path))
    session = Session()
    with monkeypatch.context() as patch:
        patch.setattr(solving, "solve_problem", throw)
        session.use_scenario(SMALL)
        settle(session)
    assert session.outcome is None
    message = session.solving.__panel__().markup
    assert "error" in message
    assert "/a/path" not in message
    session.solve()
    settle(session)
    assert session.run.value == right.value


def test_a_cache_entry_from_a_newer_version(tmp_path, right):
    solve(SMALL, tmp_path)
    (path,) = tmp_path.iterdir()
    with np.load(path) as archive:
        entry = dict(archive)
    newer = {"_format": cache_module.FORMAT_VERSION + 1, "plan_abandoned": 0 * entry["plan_site"]}
    np.savez(path, **entry | newer)
    assert_recomputed_and_kept(tmp_path, right)


def test_a_saved_run_from_a_newer_version(tmp_path, right):
    path = tmp_path / "run.nc"
    right.save(path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 999
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer version"):
        load(path)
    assert path.read_bytes() == before
