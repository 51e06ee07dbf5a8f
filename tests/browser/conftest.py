from pathlib import Path

import pytest

from benchmarks.browsing import chromium, find_chromium, panel_server
from tests.browser.harness import App


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log.txt"


@pytest.fixture(scope="session")
def server(private_cache, server_log):
    """The address of one server for all tests. It shares their cache."""
    with panel_server(server_log) as address:
        yield address


# Playwright runs an event loop in this thread, which must be gone before other tests start theirs.
@pytest.fixture(scope="package")
def browser(unavailable):
    if find_chromium() is None:
        unavailable("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, server, server_log):
    """Opens the page. A console error, a foreign request or a server traceback fails the test."""
    apps = []
    logged = len(server_log.read_text())

    def open_page(query="", *, address=server, **options):
        apps.append(App(browser, address, query, **options))
        return apps[-1]

    yield open_page
    problems = [problem for app in apps for problem in app.problems]
    for app in apps:
        app.context.close()
    assert not problems
    log = server_log.read_text()[logged:]
    assert "Traceback" not in log, log
