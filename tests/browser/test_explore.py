import html
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from PIL import Image

from model.analysis.gain import gain
from model.analysis.places.layers import LAYERS, layer_values
from model.analysis.places.observed import observed_totals
from model.scenario import Scenario
from model.solving import solve
from model.version import MODEL_VERSION
from reporting.headline import headline, key_figures
from reporting.words import Words
from tests.browser.downloading import download
from tests.browser.figures import marker, series

MAP = "explore.map.figure"
VIEW = "[model.x_range.start, model.x_range.end, model.y_range.start, model.y_range.end]"
OVERFLOW = """["main", "aside"].map((name) => planner.find(name).element)
    .concat(document.documentElement)
    .map((box) => box.scrollHeight - box.clientHeight + box.scrollWidth - box.clientWidth)"""
HEADLINES = {
    "en": "With a transfer of US$15 a tonne, the Amazon captures 19.2 Gt of CO₂e from 2027 to "
    "2057 instead of emitting 9.9 Gt, and Brazil gains US$146.3 billion.",
    "pt": "Com uma transferência de US$\xa015 por tonelada, a Amazônia captura 19,2 Gt de CO₂e "
    "de 2027 a 2057 em vez de emitir 9,9 Gt, e o Brasil ganha US$\xa0146,3 bi.",
}


def numbers(row):
    return [float(cell.replace("−", "-").replace(",", "")) for cell in row[1:]]


def assert_shows(app, scenario, year=2050):
    """The map, both curves and the table hold the model's numbers."""
    run = solve(scenario)
    usual = solve(run.scenario.business_as_usual())
    shares = 100 * run.dataset.Z.sel(year=year).values / run.sites.land
    np.testing.assert_allclose(app.source("explore.map")["value"], shares, atol=1e-3)
    land, carbon = series(app, "explore.land"), series(app, "explore.carbon")
    for label, each in (("Business as usual", usual), ("This scenario", run)):
        assert land[label]["x"] == each.years.tolist()
        np.testing.assert_allclose(land[label]["y"], 100 * each.agricultural_share, atol=1e-3)
        np.testing.assert_allclose(carbon[label]["y"], each.carbon_stock_gt, atol=1e-3)
    terms = ("agricultural_output", "net_transfers", "forest_services", "adjustment_costs")
    _, *rows, total = app.table("Present value from")
    terms += ("uncertainty_cost",) * (run.worst_case is not None)
    assert numbers(total)[2] == pytest.approx(gain(run, usual), abs=0.051)
    for row, term in zip(rows, terms, strict=True):
        sign = -1 if term == "adjustment_costs" else 1
        ours, theirs = (sign * getattr(each.value, term) for each in (run, usual))
        assert numbers(row) == pytest.approx([ours, theirs, ours - theirs], abs=0.051)


def point_on_map(app, lon, lat):
    west, east, south, north = app.model(MAP, VIEW)
    box = app.page.get_by_role("application").bounding_box()
    across, down = (lon - west) / (east - west), (north - lat) / (north - south)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_each_slider_moves_the_map_the_curves_and_the_table_and_keeps_the_zoom(visit):
    app, scenario = visit("lang=en"), Scenario()
    assert_shows(app, scenario)
    assert app.page.evaluate(OVERFLOW) == [0, 0, 0]
    whole = app.model(MAP, VIEW)
    app.press("Zoom in")
    zoomed = app.model(MAP, VIEW)
    assert zoomed[1] - zoomed[0] == pytest.approx((whole[1] - whole[0]) / 2)
    app.page.mouse.move(*point_on_map(app, -58, -5))
    app.page.mouse.wheel(0, -200)
    app.settle()
    assert app.model(MAP, VIEW)[0] > zoomed[0]
    zoomed = app.model(MAP, VIEW)
    app.model("explore.map", "void (window.cells = model.data.west)")

    moves = [("transfer", 5, 5), ("carbon_price", 4, 4), ("cattle_price", 55, 55), ("xi", 4, 1)]
    for name, position, value in moves:
        before = app.source("explore.map")["value"]
        app.received.clear()
        app.slide(name, position)
        scenario = scenario.replace(**{name: value})
        assert_shows(app, scenario)
        assert app.source("explore.map")["value"] != before
        assert sum(app.received) < 100_000, (name, max(app.received))

    assert app.model("explore.map", "window.cells === model.data.west"), "the cells were sent again"
    assert app.model(MAP, VIEW) == pytest.approx(zoomed, abs=0.5)
    assert app.box("xi-typed").input_value() == "1"
    assert "reconstructed" in app.text()
    assert "ambiguity: Fast approximation" in app.text()
    assert app.page.evaluate(OVERFLOW) == [0, 0, 0]


def test_results_follow_a_dragged_slider_and_end_on_its_last_value(visit):
    app = visit("sites=78")
    track = app.slider("transfer").bounding_box()
    middle = track["y"] + track["height"] / 2
    app.page.mouse.move(track["x"] + 8, middle)
    app.page.mouse.down()
    app.page.mouse.move(track["x"] + track["width"] / 2, middle, steps=25)
    app.settle()
    assert_shows(app, Scenario(sites=78, transfer=25))  # with the button still down
    app.page.mouse.up()

    burst = """track => [3, 40, 12].forEach((value) => {
        track.value = value
        track.dispatchEvent(new Event("change", {bubbles: true}))
    })"""
    app.slider("transfer").evaluate(burst)
    app.settle()
    assert_shows(app, Scenario(sites=78, transfer=12))
    assert app.box("transfer").input_value() == "12"


def test_the_player_and_the_layers_move_the_map_without_a_solve(visit, private_cache):
    app = visit("transfer=10&year=2017")
    run, usual = solve(Scenario(transfer=10)), solve(Scenario())
    entries = set(private_cache.iterdir())
    app.page.get_by_role("button", name="Play or pause").click()
    app.page.wait_for_function("planner.find('[name=year]').element.value >= 2021")
    app.press("Play or pause the years")
    year = int(app.query()["year"])
    assert year >= 2021
    assert_shows(app, run.scenario, year)
    assert marker(app, "explore.land") == marker(app, "explore.carbon") == year
    observed = series(app, "explore.land")["Observed"]
    assert observed["x"] == [1995, 2008, 2017]
    assert observed["y"] == pytest.approx(100 * observed_totals(run.sites).agricultural_share)

    for layer in LAYERS:
        app.choose("layer", layer)
        shown = np.array(app.source("explore.map")["value"], float)
        np.testing.assert_allclose(
            shown, layer_values(run, layer, year, usual), atol=1e-3, rtol=1e-6
        )
    assert set(private_cache.iterdir()) == entries

    app.choose("layer", "theta")
    site = 500
    lon, lat = (run.sites.columns[side][site] + 0.3 for side in ("west", "south"))
    app.page.mouse.move(*point_on_map(app, lon, lat), steps=3)
    tooltip = app.page.locator(".bk-tooltip-content")
    tooltip.get_by_text(f"Site {run.sites.ids[site]}").wait_for()
    assert f"{run.sites.productivity[site]:.2f} arrobas/ha" in tooltip.inner_text()
    assert run.sites.place_names[site] in tooltip.inner_text()
    app.page.mouse.click(*point_on_map(app, lon, lat))
    app.page.get_by_role("dialog").wait_for()
    assert app.query()["site"] == str(run.sites.ids[site])


def test_calibration_presets_advanced_and_bad_input(visit):
    app = visit("lang=en")
    assert app.box("carbon_price").input_value() == "6.8"
    app.expand_advanced()
    app.choose("sites", 78)
    assert (
        app.box("carbon_price").input_value() == app.slider("carbon_price").input_value() == "6.7"
    )
    app.slide("carbon_price", 9)
    app.type("discount_rate", "3")
    assert_shows(app, Scenario(sites=78, carbon_price=9, discount_rate=0.03))
    app.press("Use the calibrated price")
    calibrated = solve(Scenario(sites=78, discount_rate=0.03)).scenario.carbon_price
    assert float(app.box("carbon_price").input_value()) == calibrated != 6.7

    for bad in ("-4", "nan", "lots"):
        app.type("transfer", bad)
        alert = app.page.get_by_role("alert")
        assert alert.inner_text() == "Transfer must be a number from 0 to 1,000."
    app.press("Moratorium")
    assert app.box("transfer").input_value() == "0"
    assert "Clearing quota: 0, a moratorium" in app.text()
    assert_shows(app, Scenario(sites=78, discount_rate=0.03, clearing_quota=0))
    app.press("Reset")
    assert app.link() == f"lang=en&model={MODEL_VERSION}"
    assert_shows(app, Scenario())


def test_the_map_keeps_its_proportions_and_is_saved_as_an_image(visit):
    app = visit("lang=en")
    for width, height in ((1100, 700), (1440, 900)):
        app.page.set_viewport_size({"width": width, "height": height})
        app.settle()
        west, east, south, north = app.model(MAP, VIEW)
        frame = app.page.get_by_role("application").bounding_box()
        assert (east - west) / (north - south) == pytest.approx(
            frame["width"] / frame["height"], 0.02
        )
        assert west < -73.9 < -44 < east

    with app.page.expect_download() as saving:
        app.press("Save as an image: Farmland share, 2050 (planned)")
    assert saving.value.suggested_filename == "amazon-planner-farmland-share-2050-planned.png"
    image = Image.open(saving.value.path())
    off = np.abs(np.asarray(image.convert("RGB"), int) - (0x66, 0x25, 0x06)).max(axis=2)
    assert (off < 4).mean() > 0.01  # wholly farmed cells
    assert "6.8" in image.info["Description"]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_deal_from_today_end_to_end(visit, language, tmp_path):
    words, scenario = Words(language, "explore"), Scenario.today(transfer=15)
    app = visit()
    assert "from 2027 to 2057" in app.text()
    assert np.ptp(app.source("explore.map")["value"]) > 50
    if language == "pt":
        app.choose("language", "pt")
    app.slide("transfer", 15)
    app.choose("layer", "farmland")
    run = solve(scenario)
    said = [headline(words, run, run.usual)]
    said += [text for figure in key_figures(words, run, run.usual) for text in figure[:2]]
    assert said[0] == HEADLINES[language]
    assert all(text in app.text() for text in said)
    assert app.page.evaluate(OVERFLOW) == [0, 0, 0]
    lines = series(app, "explore.land")
    assert lines[words("assumed")]["x"] == [2025, 2026, 2027]
    assert lines[words("trend")]["x"][0] == lines[words("this_scenario")]["x"][0] == 2027

    for year, phase in (
        (2017, "observed"),
        (2025, "observed"),
        (2026, "assumed"),
        (2035, "planned"),
    ):
        app.slide("year", year)
        assert words(f"layers.{phase}", title=year) in app.text()
        expected = layer_values(run, "farmland", year)
        np.testing.assert_allclose(app.source("explore.map")["value"], expected, atol=1e-3)

    again = visit(app.link())
    assert all(text in again.text() for text in said)
    assert again.source("explore.map")["value"] == app.source("explore.map")["value"]

    app.press(Words(language, "shell")("download"))
    saved = download(app, words.of("downloads")("brief.button"), tmp_path)
    brief = html.unescape(saved.read_text("utf-8"))
    assert all(text in brief for text in said)
    query = re.search(r"\?([\w=&.,:%-]*start_year=2027[\w=&.,:%-]*)", brief)[1]
    again.go(f"{query}&lang={language}")
    assert all(text in again.text() for text in said)


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_deal_with_a_warning_under_ambiguity_still_fits_the_screen(visit, language):
    deal = Scenario.today(transfer=15, transfer_end=2047, xi=1)
    app = visit(urlencode(deal.to_query() | {"lang": language}))
    assert app.page.locator(".warning-note").count() == 1
    assert app.page.evaluate(OVERFLOW) == [0, 0, 0]
