import time

import pytest

from benchmarks.browsing import panel_server
from model.scenario import Scenario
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


def test_a_shared_link_restores_the_view_and_visitors_stay_apart(visit):
    first = visit("sites=78&pin=name%3DMine%26transfer%3D5")
    first.slide("transfer", 12.5)
    first.slide("year", 2031)
    first.choose("layer", "carbon")
    first.choose("language", "pt")
    assert "Com uma transferência de US$ 12,5 por tonelada" in first.text()
    assert first.page.evaluate("[document.documentElement.lang, planner.number(1234.5)]") == [
        "pt-BR",
        "1.234,5",
    ]
    first.type("cattle_price", "45,5")
    first.context.grant_permissions(["clipboard-read", "clipboard-write"])
    first.page.get_by_text("Compartilhar").click()
    first.page.get_by_text("Link copiado.").wait_for()
    link = first.page.evaluate("navigator.clipboard.readText()")
    assert first.query()["model"] == "1"

    second = visit(link.partition("?")[2])
    assert second.link() == first.link()
    assert "Mine" in second.query()["pin"]
    assert second.table("Valor para o Brasil") == first.table("Valor para o Brasil")
    assert second.source("explore.map") == first.source("explore.map")
    assert second.slider("transfer").input_value() == "12.5"

    before = first.table("Valor para o Brasil")
    second.choose("language", "en")
    second.choose("layer", "farmland")
    second.slide("transfer", 30)
    assert_shows(second, Scenario(sites=78, transfer=30, cattle_price=45.5), 2031)
    assert first.table("Valor para o Brasil") == before


def test_a_bad_link_gives_notices_and_the_back_button_works(visit):
    app = visit("transfer=-5&cattle_price=50&solver=gurobi&layer=<img src=x>?")
    assert "transfer=-5 cannot be used" in app.text()
    assert "Solver must be one of fast, highs" in app.text()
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
    assert app.model("explore.value.figure", "model.x_range.end") > max(
        app.source("explore.value")["value"]
    )
    app.page.go_back()
    app.page.go_back()
    app.settle()
    assert_shows(app, Scenario(cattle_price=50))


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
