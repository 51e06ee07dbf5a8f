"""No text is clipped, broken or overprinted, at any width or on paper."""

from pathlib import Path

import pytest

from dashboard.shell.views import DRAWERS, PAGES
from reporting.words import LANGUAGES
from tests.browser.harness import DESKTOP

LEGIBILITY = Path(__file__).with_name("legibility.js")
SCREENS = {360: 740, 820: 1180, 1093: 614, 1366: 768, 1920: 1080}
A4 = {"width": 703, "height": 1032}  # inside its margins
SCENARIO = (
    "sites=78&today=true&transfer=15&cattle_price=60&horizon=60&price_risk.paths=2"
    "&pin=name%3DA+deal+at+the+usual+cattle+price%26sites%3D78%26transfer%3D15"
)


def faults_on(app, root=None):
    """Each fault, with the widths at which it shows."""
    found = {}

    def look(where, size):
        app.page.set_viewport_size(size)
        app.settle()
        for fault in app.page.evaluate("illegible", root):
            found.setdefault(fault, []).append(where)

    for width, height in SCREENS.items():
        look(width, {"width": width, "height": height})
    look(DESKTOP["width"], DESKTOP)
    app.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    app.page.emulate_media(media="print")
    look("print", A4)
    app.page.emulate_media(media="screen")
    app.page.evaluate("dispatchEvent(new Event('afterprint'))")
    app.page.set_viewport_size(DESKTOP)
    return found


def test_explore_is_legible_everywhere_and_fits_a_desktop(visit):
    app = visit("sites=78&today=true&transfer=15&lang=pt", script=LEGIBILITY)
    assert app.page.get_by_role("main").evaluate("main => main.scrollHeight <= main.clientHeight")
    app.expand_advanced()
    assert faults_on(app) == {}

    app.page.locator(".figures").evaluate("tiles => tiles.style.width = '3000px'")
    app.page.locator(".headline").evaluate("line => line.style.marginBottom = '-30px'")
    kinds = {fault.partition(":")[0] for fault in app.page.evaluate("illegible")}
    assert {"clipped", "overlapping"} <= kinds


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("page", PAGES)
def test_every_view_of_every_page_is_legible(visit, page, language):
    xi = 5 if page in ("explore", "uncertainty") else "inf"  # the others would solve for minutes
    app = visit(f"{SCENARIO}&xi={xi}&page={page}&lang={language}", script=LEGIBILITY)
    views = PAGES[page].SETTINGS.get("view")
    found = []
    for view in views.choices if views else [page]:
        if views:
            app.choose("view", view)
        found += [f"{view}, at {widths}: {fault}" for fault, widths in faults_on(app).items()]
    assert not found, "\n".join(found)


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("panel", DRAWERS)
def test_every_side_panel_is_legible(visit, panel, language):
    query = f"{SCENARIO}&page=method&site=40&panel={panel}&lang={language}"
    app = visit(query, script=LEGIBILITY)
    assert faults_on(app, app.page.get_by_role("dialog").element_handle()) == {}
