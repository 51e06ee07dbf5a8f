import time

import pytest

from benchmarks.browsing import panel_server
from model.scenario import Scenario
from model.version import MODEL_VERSION
from tests.browser.figures import series
from tests.browser.test_explore import assert_shows

COUNT_SESSIONS = """
import gc, pathlib, threading, time, weakref
from dashboard.session.state import Session

alive, start = weakref.WeakSet(), Session.__init__

def counted(self, *arguments, **options):
    start(self, *arguments, **options)
    alive.add(self)

def report():
    while True:
        time.sleep(0.5)
        gc.collect()
        pathlib.Path({path!r}).write_text(str(sum(each.year == 2033 for each in alive)))

Session.__init__ = counted
threading.Thread(target=report, daemon=True).start()
"""


@pytest.mark.slow
def test_a_shared_link_restores_the_view_and_visitors_stay_apart(visit):
    first = visit("sites=78&pin=name%3DMine%26transfer%3D5")
    first.slide("transfer", 12.5)
    first.slide("year", 2031)
    first.choose("layer", "carbon")
    first.choose("language", "pt")
    assert "Com uma transferência de US$\u00a012,5 por tonelada" in first.text()
    assert first.page.evaluate("[document.documentElement.lang, planner.number(1234.5)]") == [
        "pt-BR",
        "1.234,5",
    ]
    first.type("cattle_price", "45,5")
    first.context.grant_permissions(["clipboard-read", "clipboard-write"])
    first.page.get_by_text("Compartilhar").click()
    first.page.get_by_text("Link copiado.").wait_for()
    link = first.page.evaluate("navigator.clipboard.readText()")
    assert first.query()["model"] == str(MODEL_VERSION)

    second = visit(link.partition("?")[2])
    assert second.link() == first.link()
    assert "Mine" in second.query()["pin"]
    assert second.table("Valor presente") == first.table("Valor presente")
    assert second.source("explore.map") == first.source("explore.map")
    assert second.slider("transfer").input_value() == "12.5"

    before = first.table("Valor presente")
    second.choose("language", "en")
    second.choose("layer", "farmland")
    second.slide("transfer", 30)
    assert_shows(second, Scenario(sites=78, transfer=30, cattle_price=45.5), 2031)
    assert first.table("Valor presente") == before


def test_a_bad_link_gives_notices_and_the_back_button_works(visit):
    app = visit("transfer=-5&cattle_price=50&solver=gurobi&layer=<img src=x>?")
    assert "transfer=-5 cannot be used" in app.text()
    assert "solver must be one of fast, highs" in app.text()
    assert "layer=<img src=x>?" in app.text()
    assert_shows(app, Scenario(cattle_price=50))
    app.page.get_by_role("button", name="Dismiss").first.click()
    app.settle()
    assert "transfer=-5" not in app.text()

    app.link()
    app.open("method")
    assert "The model in plain words" in app.text()
    assert app.page.title() == "Method · Amazon Planner"
    app.slide("transfer", 20)
    app.open("explore")
    assert_shows(app, Scenario(cattle_price=50, transfer=20))
    longest = max(series(app, "explore.value")["This scenario"]["value"])
    assert app.model("explore.value.figure", "model.x_range.end") > longest
    app.page.go_back()
    app.page.go_back()
    app.settle()
    assert_shows(app, Scenario(cattle_price=50))


@pytest.mark.slow
def test_back_keeps_the_pins_and_forward_still_leads_on(visit):
    app = visit("sites=78&transfer=5")
    app.link()
    app.open("compare")
    app.page.locator('button[name="pin"]').click()
    app.settle()
    pin = app.query()["pin"]
    app.page.go_back()
    app.page.locator(".explore").wait_for()
    assert (app.query().get("page"), app.query()["pin"]) == (None, pin)
    app.page.go_forward()
    app.page.locator('button[name="pin"]').wait_for()
    assert (app.query()["page"], app.query()["pin"]) == ("compare", pin)


def test_a_link_holds_the_zoom_and_the_side_panel(visit):
    app = visit("sites=78")
    app.press("Zoom in")
    app.page.wait_for_function("planner.link().includes('zoom=')")
    app.press("Download")
    view = "[model.x_range.start, model.x_range.end, model.y_range.start]"
    zoomed = app.model("explore.map.figure", view)
    app.go(app.link())
    assert app.model("explore.map.figure", view) == pytest.approx(zoomed, abs=0.05)
    assert app.page.get_by_role("dialog", name="Download").is_visible()


def test_results_follow_the_ambiguity_slider_while_it_is_held(visit):
    app = visit("sites=78&transfer=10&carbon_price=6")
    track = app.slider("xi").bounding_box()
    app.page.mouse.move(track["x"] + 8, middle := track["y"] + track["height"] / 2)
    app.page.mouse.down()
    for place, xi in ((2.5, 2.86), (4.04, 1)):  # near a named stop, the thumb goes to it
        app.page.mouse.move(track["x"] + 8 + (track["width"] - 16) * place / 5, middle)
        app.settle()
        assert app.box("xi-typed").input_value() == str(xi)
        assert_shows(app, Scenario(sites=78, transfer=10, carbon_price=6, xi=xi))
    app.page.mouse.up()
    app.slider("xi").press("PageDown")
    app.settle()
    assert app.query()["xi"] == "2"


@pytest.mark.slow
def test_a_closed_session_is_freed(visit, tmp_path):
    count, setup = tmp_path / "count.txt", tmp_path / "setup.py"
    setup.write_text(COUNT_SESSIONS.format(path=str(count)))

    def wait_for(expected):
        deadline = time.monotonic() + 120
        while not (count.exists() and count.read_text() == expected):
            assert time.monotonic() < deadline, f"the count of sessions is not {expected}"
            time.sleep(0.2)

    options = ("--setup", str(setup), "--check-unused-sessions", "500")
    with panel_server(tmp_path / "log.txt", *options) as address:
        app = visit("sites=78&year=2033", address=address)
        app.page.get_by_role("application").click()
        app.slide("transfer", 9)
        app.open("method")
        wait_for("1")
        app.page.close()
        wait_for("0")
