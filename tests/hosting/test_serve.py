"""The real command, with real processes. Visitors speak Bokeh's protocol."""

import asyncio
import dataclasses
import re
import signal
import socket
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from amazon_planner import Scenario, __version__, solve
from benchmarks.browsing import panel_server
from benchmarks.load import is_right, shown
from benchmarks.serving import serving
from benchmarks.visitor import Visitor
from dashboard.hosting import probe
from model.paths import DATA_DIR
from tests.processes import has_ended, wait_until

ORIGIN = ("--allow-websocket-origin", "planner.localhost")


@pytest.fixture(scope="module")
def server(tmp_path_factory, private_cache):
    folder = tmp_path_factory.mktemp("server")
    with serving(folder, "--num-procs", 2, "--no-uploads", *ORIGIN, prefix="/amazon") as running:
        yield running


def test_it_listens_on_loopback_and_reports_its_health(server):
    listening = [each for each in server.process.net_connections() if each.status == "LISTEN"]
    assert [tuple(each.laddr) for each in listening] == [("127.0.0.1", server.port)]
    health = server.health()
    assert (health["status"], health["version"]) == ("ok", __version__)


def test_the_images_health_check_follows_the_environment(server, monkeypatch):
    monkeypatch.setenv("AMAZON_PLANNER_PORT", str(server.port))
    assert probe.main() == 1
    monkeypatch.setenv("AMAZON_PLANNER_PREFIX", "amazon/")
    assert probe.main() == 0


def test_each_visitor_gets_their_own_result_and_it_is_cached(server):
    scenarios = [Scenario(transfer=7.5, cattle_price=33), Scenario(transfer=21, cattle_price=64)]

    async def visit(scenario):
        visitor = await Visitor(server.url, f"cattle_price={scenario.cattle_price}").open()
        await visitor.set("transfer", 40)
        await visitor.set("transfer", scenario.transfer)
        await visitor.settle()
        visitor.close()
        assert 'name="upload"' not in visitor.text
        return shown(visitor, scenario)

    async def together():
        return await asyncio.gather(*map(visit, scenarios))

    first, second = asyncio.run(together())
    assert is_right(first)
    assert is_right(second)
    assert not is_right(dataclasses.replace(first, scenario=second.scenario))
    assert all(solve(scenario).from_cache for scenario in scenarios)

    log = server.log.read_text()
    assert "GET /amazon/ 200" in log
    assert "cattle_price" not in log
    assert " ERROR " not in log


def test_a_refused_origin_gets_one_line_with_the_remedy(server):
    def handshake(origin):
        headers = {"Origin": origin, "Upgrade": "websocket", "Connection": "Upgrade"}
        connection = HTTPConnection("127.0.0.1", server.port, timeout=120)
        connection.request("GET", "/amazon/ws", headers=headers)
        status = connection.getresponse().status
        connection.close()
        return status

    def answered(origin):
        """The status, and the log's new lines, which are written after the answer."""
        before = len(server.log.read_text())
        return handshake(origin), wait_until(lambda: server.log.read_text()[before:].splitlines())

    for allowed in ("https://planner.localhost", f"http://planner.localhost:{server.port}"):
        assert answered(allowed)[0] != 403
    status, (line,) = answered("http://other.localhost:8080")
    assert status == 403
    assert "--allow-websocket-origin other.localhost:8080" in line


@pytest.mark.slow
def test_a_process_that_has_served_no_page_has_all_that_anothers_page_links(server, tmp_path):
    linked = re.findall(r'(?:src|href)="(?:/amazon/)?(static/[^"]+)"', server.get("/")[1])
    assert any("geoviews" in path for path in linked)
    with serving(tmp_path, prefix="/amazon") as other:
        assert [path for path in linked if other.get(f"/{path}")[0] != 200] == []


def test_a_link_cannot_choose_a_session(server):
    assert server.get("/?bokeh-session-id=ours")[0] == 403


@pytest.mark.slow
def test_a_link_cannot_choose_a_solver_or_a_file(server):
    async def visit():
        query = f"solver=ipopt&data={DATA_DIR / 'calibration' / 'sites_78.csv'}"
        return await Visitor(server.url, query).open()

    visitor = asyncio.run(visit())
    assert "ipopt" in visitor.text  # in a notice
    assert len(visitor.source("explore.map")["value"]) == 1043


@pytest.mark.slow
def test_a_process_that_dies_is_replaced(server):
    victim, survivor = server.process.children()
    victim.kill()
    wait_until(lambda: len(set(server.process.children()) - {victim}) == 2)
    survivor.kill()
    wait_until(lambda: has_ended(survivor))
    assert server.get("/app")[0] == 200


def test_sigterm_stops_every_process(server):
    children = server.process.children()
    server.process.terminate()
    assert server.process.wait(60) == 0
    assert all(map(has_ended, children))
    assert "Traceback" not in server.log.read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("processes", "sent"), [(1, signal.SIGINT), (2, signal.SIGKILL)])
def test_no_solver_outlives_the_server(tmp_path, processes, sent):
    with serving(tmp_path, "--num-procs", processes) as server:
        assert server.get("/?solver=highs&transfer=3")[0] == 200
        wait_until(lambda: solvers(server))
        descendants = server.process.children(recursive=True)
        server.process.send_signal(sent)
        assert server.process.wait(60) == (0 if sent == signal.SIGINT else -sent)
        wait_until(lambda: all(map(has_ended, descendants)), 30)
        assert "Traceback" not in server.log.read_text()


@pytest.mark.slow
def test_sigterm_stops_a_single_process_whose_work_hangs(tmp_path):
    script = (
        "import threading, time; from amazon_planner.cli import main;"
        "threading.Thread(target=time.sleep, args=[3600]).start(); main()"
    )
    with serving(tmp_path, command=(sys.executable, "-c", script)) as server:
        assert server.health()["status"] == "ok"
        server.process.terminate()
        assert server.process.wait(120) == 0


@pytest.mark.slow
def test_plain_panel_serve_keeps_a_links_query(tmp_path):
    def get(path):
        connection = HTTPConnection(urlsplit(address).netloc, timeout=300)
        connection.request("GET", path)
        response = connection.getresponse()
        connection.close()
        return response.status, response.getheader("Location")

    with panel_server(tmp_path / "log") as address:
        assert get("/app?sites=78")[0] == 200
        assert get("/?transfer=15&xi=1")[1].endswith("/app?transfer=15&xi=1")
    with panel_server(tmp_path / "log", "--index", "app") as address:
        assert get("/?sites=78") == (200, None)


@pytest.mark.slow
def test_a_long_job_blocks_nobody_and_ends_when_its_visitor_leaves(tmp_path):
    async def visit(server):
        leaving, staying = [await Visitor(server.url).open() for _ in range(2)]
        await leaving.set("solver", "highs")
        (solver,) = wait_until(lambda: solvers(server))
        solver.suspend()  # so that it cannot end by itself
        await staying.set("transfer", 12)
        await staying.settle()
        assert is_right(shown(staying, Scenario(transfer=12)))
        assert not has_ended(solver)
        leaving.close()
        await asyncio.to_thread(wait_until, lambda: has_ended(solver))
        wait_until(lambda: not any(server.health()["jobs"].values()))
        assert server.health()["sessions"] == 1

    with serving(tmp_path) as server:
        asyncio.run(visit(server))


@pytest.mark.slow
def test_the_hosts_own_data_is_shown(tmp_path):
    table = (DATA_DIR / "calibration" / "sites_78.csv").read_text().splitlines()
    (tmp_path / "mine.csv").write_text("\n".join(table[:41]))
    with serving(tmp_path, "--data", "mine.csv") as server:
        visitor = asyncio.run(Visitor(server.url).open())
    expected = solve(data=tmp_path / "mine.csv").value.planner_value
    assert shown(visitor, None).planner_values[0] == pytest.approx(expected, rel=1e-5)


def solvers(server):
    found = []
    for child in server.process.children(recursive=True):
        try:
            found += [child] * ("model.planner.general_worker" in child.cmdline())
        except psutil.Error:
            continue
    return found


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--port", 70000), "--port"),
        (("--prefix", "/a b"), "prefix"),
        (("--allow-websocket-origin", "a/b"), "origin"),
        (("--no-such-option",), "--no-such-option"),
        (("other.py",), "options only"),
    ],
)
def test_bad_options_are_refused(command, arguments, cause):
    command("serve", *arguments).assert_refused(cause)


def test_a_port_in_use_is_refused(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command("serve", "--port", port).assert_refused("cannot listen", str(port))


@pytest.mark.slow
@pytest.mark.parametrize("flag", ["--data", "--offers"])
def test_a_file_that_cannot_be_read_is_refused(tmp_path, flag):
    with pytest.raises(RuntimeError, match=r"start:\nerror: .*missing.csv.*\n$"):
        serving(tmp_path, flag, "missing.csv").__enter__()
