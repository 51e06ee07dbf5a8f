"""The main job, as every route must do it."""

import sys

from amazon_planner import Scenario
from dashboard.shell.views import PAGES
from tests.browser.harness import App
from tests.browser.test_explore import assert_shows

UV = (sys.executable, "-m", "uv")


def move_a_slider(browser, address):
    """The map, the curves and the table follow it, and then every page opens."""
    app = App(browser, address)
    app.go("transfer=5")
    assert_shows(app, Scenario(transfer=5))
    app.slide("transfer", 20)
    assert_shows(app, Scenario(transfer=20))
    for page in PAGES:
        app.go(f"page={page}")
        assert not app.page.locator(".error-note").all_inner_texts(), page
    assert not app.problems
    app.context.close()
