"""What every figure on the page can do: be saved, be zoomed, and be scrolled past."""

import json
import re

import pytest
from PIL import Image

from tests.browser.downloading import download
from tests.browser.harness import PHONE

QUERY = "sites=78&carbon_price=6.7&transfer=15"
_VIEW = "[model.x_range.start, model.x_range.end, model.y_range.start, model.y_range.end]"


@pytest.mark.slow
def test_a_cards_image_is_the_one_from_download(visit, tmp_path):
    app = visit(f"{QUERY}&transfer_end=2047")
    with app.page.expect_download() as started:
        app.page.locator("button[name=save-image]").first.click()
    app.press("Download")
    app.choose("download-chart", "map")
    with (
        Image.open(started.value.path()) as ours,
        Image.open(download(app, "Download the image", tmp_path)) as theirs,
    ):
        assert ours.width >= 1600
        assert ours.tobytes() == theirs.tobytes()
        assert "partly undone" in json.loads(ours.info["Description"])["warnings"][0]


@pytest.mark.slow
def test_a_tooltip_reads_the_site_in_the_visitors_language(visit):
    app = visit(f"{QUERY}&lang=pt&layer=clearing_year")
    app.page.get_by_role("application").hover()
    app.page.get_by_text("desmatamento: Nunca").wait_for()
    app.choose("layer", "theta")
    app.page.get_by_role("application").hover()
    app.page.get_by_text(re.compile(r"\d,\d\d arrobas")).wait_for()


@pytest.mark.slow
def test_the_zoom_outlasts_a_slider_and_goes_in_the_link(visit):
    app = visit(QUERY)
    whole = app.model("explore.map.figure", _VIEW)
    app.press("Zoom in")
    app.page.wait_for_function("location.search.includes('zoom=')")
    zoomed = app.model("explore.map.figure", _VIEW)
    assert zoomed[1] - zoomed[0] == pytest.approx((whole[1] - whole[0]) / 2)
    app.slide("transfer", 16)
    assert app.model("explore.map.figure", _VIEW) == pytest.approx(zoomed, abs=0.05)
    app.go(app.link())
    assert app.model("explore.map.figure", _VIEW) == pytest.approx(zoomed, abs=0.05)
    app.press("Show the whole map")
    app.page.wait_for_function("!location.search.includes('zoom=')")
    app.expand_advanced()
    app.choose("sites", 1043)
    app.page.wait_for_timeout(600)  # a zoom is reported once it has come to rest
    assert "zoom" not in app.query()


@pytest.mark.slow
def test_a_swipe_scrolls_the_page_until_the_map_is_zoomed(browser, server):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        page = context.new_page()
        page.goto(f"{server}?{QUERY}")
        page.wait_for_function("window.planner?.isSettled?.()")
        plot, touch = page.get_by_role("application"), context.new_cdp_session(page)

        def moved_by_a_swipe():
            plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
            page.wait_for_timeout(500)
            before = plot.bounding_box()
            x, y = before["x"] + 100, before["y"] + 200
            for step in range(9):
                kind = "touchMove" if step else "touchStart"
                points = [{"x": x, "y": y - 15 * step}]
                touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            page.wait_for_timeout(500)
            return before["y"] - plot.bounding_box()["y"]

        assert moved_by_a_swipe() > 50
        assert "zoom=" not in page.url
        page.get_by_role("button", name="Zoom in").click()
        page.wait_for_function("location.search.includes('zoom=')")
        zoomed = page.url
        assert moved_by_a_swipe() == 0
        page.wait_for_function("url => location.href !== url", arg=zoomed)
