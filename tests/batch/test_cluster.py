"""A real Dask scheduler and two workers, each in its own folder with its own empty cache."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

from amazon_planner import InputError, Scenario, SolveError, build_cache, price_risk, solve, sweep
from benchmarks.serving import free_port
from model import cluster
from model.parallel import map_ordered
from model.paths import DATA_DIR
from tests.processes import run_python, started, wait_until

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self._stack, self.workers = folder, stack, []
        port = free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", port)
        self.client = stack.enter_context(
            distributed.Client(self.address, timeout=180, set_as_default=False)
        )

    def _start(self, *arguments):
        home = self.folder / str(len(list(self.folder.iterdir())))
        home.mkdir()
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        environment = {"AMAZON_PLANNER_CACHE": str(home / "cache"), "TMPDIR": str(home)}
        options = {"cwd": home, "environment": environment, "stderr": subprocess.DEVNULL}
        process = started(sys.executable, "-m", "dask", *arguments, *local, **options)
        return self._stack.enter_context(process)

    def fill(self):
        while len(self.workers) < 2:
            self.workers.append(self._start("worker", self.address, "--nthreads", 1, "--no-nanny"))
        wait_until(lambda: len(self.client.nthreads()) == 2)

    def killing_a_worker(self):
        """A progress callback that kills one, once work is done and both have more in hand."""
        self.fill()

        def progress(done, total):
            midway = 0 < done < total and len(self.workers) == 2
            if midway and all(self.client.processing().values()):
                self.workers.pop().kill()

        return {"scheduler": self.address, "progress": progress}

    def assert_lost_a_worker(self):
        assert len(self.workers) == 1
        wait_until(lambda: len(self.client.nthreads()) == 1)
        assert list(self.folder.glob("*/cache")) == []


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_a_scheduler_without_workers_is_an_error_not_a_hang(dask, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.5)
    with pytest.raises(SolveError, match="no workers"):
        map_ordered(abs, [1], scheduler=dask.address)


def test_a_sweep_of_own_data_equals_the_local_one(dask, tmp_path, monkeypatch):
    table = (DATA_DIR / "calibration" / "sites_1043.csv").read_text().splitlines()
    (tmp_path / "mine.csv").write_text("\n".join(table[:601]))
    monkeypatch.chdir(tmp_path)  # a path that means nothing on the workers
    options = {"vary": {"discount_rate": "0.02,0.03", "transfer": "0:20:1"}, "data": "mine.csv"}
    remote = sweep(None, False, **options, **dask.killing_a_worker())
    dask.assert_lost_a_worker()
    assert remote.equals(sweep(None, False, **options, workers=1))


def test_the_cache_that_it_builds_equals_the_local_one(dask, tmp_path):
    base, vary = Scenario(sites=78), {"xi": "inf,2", "transfer": range(12)}
    assert build_cache(base, tmp_path, vary=vary, **dask.killing_a_worker()).solved == 24
    dask.assert_lost_a_worker()
    for scenario in (base.replace(xi=xi, transfer=b) for xi in ("inf", 2) for b in range(12)):
        run = solve(scenario, tmp_path)
        assert run.from_cache
        assert run.dataset.equals(solve(scenario, False).dataset)


def test_price_paths_equal_the_local_ones(dask):
    scenario, options = Scenario(sites=78, carbon_price=6), {"paths": 24, "years": 8, "tau": 1}
    remote = price_risk(scenario, False, **options, **dask.killing_a_worker())
    dask.assert_lost_a_worker()
    local = price_risk(scenario, False, **options, workers=1)
    assert remote.to_dict() | {"seconds": 0} == local.to_dict() | {"seconds": 0}


def test_the_commands_take_a_scheduler(dask, command):
    dask.fill()
    arguments = ("sweep", "--sites", 78, "--vary", "transfer=0,9", "--no-cache", "--json")
    assert command(*arguments, "--scheduler", dask.address).json == command(*arguments).json


def test_an_installed_copy_can_use_workers_that_run_a_checkout(dask, tmp_path):
    """Beside a model.py, this checkout takes the module names of an installed copy."""
    dask.fill()
    (tmp_path / "model.py").touch()
    script = (
        "import sys; from amazon_planner import Scenario, sweep;"
        "table = sweep(Scenario(sites=78), False, vary={'transfer': 9}, scheduler=sys.argv[1]);"
        "print(sweep.__module__, table.planner_value[0])"
    )
    status, output = run_python(script, dask.address, cwd=tmp_path)
    assert status == 0, output
    module, value = output.split()[-2:]
    assert module.startswith("amazon_planner.model.")
    assert float(value) == solve(Scenario(sites=78, transfer=9)).value.planner_value


def test_a_worker_of_another_model_version_is_refused(dask, monkeypatch):
    dask.fill()
    monkeypatch.setattr(cluster, "MODEL_VERSION", 0)
    with pytest.raises(InputError, match="version"):
        map_ordered(abs, [1], scheduler=dask.address)


def test_a_lost_scheduler_is_an_error_and_then_unreachable(dask, monkeypatch):
    dask.fill()
    dask.client.close()

    def progress(done, total):
        if done and dask.scheduler.poll() is None:
            dask.scheduler.kill()

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    with pytest.raises(SolveError, match="lost the Dask scheduler"):
        map_ordered(abs, range(1000), scheduler=dask.address, progress=progress)
    with pytest.raises(InputError, match="cannot reach"):
        map_ordered(abs, [1], scheduler=dask.address)
