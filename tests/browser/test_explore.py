import numpy as np
import pytest
from PIL import Image

from model.analysis.places.layers import LAYERS, layer_values
from model.analysis.places.observed import observed_totals
from model.scenario import Scenario
from model.solving import solve

MAP = "explore.map.figure"
VIEW = "[model.x_range.start, model.x_range.end, model.y_range.start, model.y_range.end]"
OVERFLOW = """["main", "aside"].map((name) => planner.find(name).element)
    .concat(document.documentElement)
    .map((box) => box.scrollHeight - box.clientHeight + box.scrollWidth - box.clientWidth)"""


def numbers(row):
    return [float(cell.replace("−", "-").replace(",", "")) for cell in row[1:]]


def assert_shows(app, scenario, year=2050):
    """The map, both curves and the table hold the model's numbers."""
    run = solve(scenario)
    usual = solve(run.scenario.business_as_usual())
    shares = 100 * run.dataset.Z.sel(year=year).values / run.sites.land
    np.testing.assert_allclose(app.source("explore.map")["value"], shares, atol=1e-3)
    land = [100 * each.agricultural_share for each in (usual, run)]
    np.testing.assert_allclose(app.source("explore.land")["ys"], land, atol=1e-3)
    carbon = [each.carbon_stock_gt for each in (usual, run)]
    np.testing.assert_allclose(app.source("explore.carbon")["ys"], carbon, atol=1e-3)
    terms = ("agricultural_output", "net_transfers", "forest_services", "adjustment_costs")
    rows = app.table("Value to Brazil")[1:]
    for row, term in zip(rows, (*terms, "planner_value"), strict=True):
        sign = -1 if term == "adjustment_costs" else 1
        ours, theirs = (sign * getattr(each.value, term) for each in (run, usual))
        assert numbers(row) == pytest.approx([ours, theirs, ours - theirs], abs=0.051)


def point_on_map(app, lon, lat):
    west, east, south, north = app.model(MAP, VIEW)
    box = app.page.get_by_role("application").bounding_box()
    across, down = (lon - west) / (east - west), (north - lat) / (north - south)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_each_slider_moves_the_map_the_curves_and_the_table_and_keeps_the_zoom(visit):
    app, scenario = visit(), Scenario()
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
        assert sum(app.received) < 100_000

    assert app.model("explore.map", "window.cells === model.data.west"), "the cells were sent again"
    assert app.model(MAP, VIEW) == pytest.approx(zoomed, abs=0.5)
    assert "Cautious (1)" in app.text()
    assert "reconstructed" in app.text()
    assert "ambiguity engine: Fast approximation" in app.text()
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
    assert app.model("explore.land.marker", "model.location") == year
    assert app.model("explore.carbon.marker", "model.location") == year
    observed = app.source("explore.land.dots")
    assert observed["x"] == [1995, 2008, 2017]
    assert observed["y"] == pytest.approx(100 * observed_totals(run.sites).agricultural_share)

    for layer in LAYERS:
        app.choose("layer", layer)
        shown = np.array(app.source("explore.map")["value"], float)
        np.testing.assert_allclose(shown, layer_values(run, layer, year, usual), atol=1e-3)
    assert set(private_cache.iterdir()) == entries

    site = 500
    lon, lat = (run.sites.columns[side][site] + 0.3 for side in ("west", "south"))
    app.page.mouse.move(*point_on_map(app, lon, lat), steps=3)
    tooltip = app.page.locator(".bk-tooltip-content")
    tooltip.get_by_text(f"Site {run.sites.ids[site]}").wait_for()
    assert f"{run.sites.productivity[site]:.2f} arrobas/ha" in tooltip.inner_text()
    app.page.mouse.click(*point_on_map(app, lon, lat))
    app.page.get_by_role("dialog").wait_for()
    assert app.query()["site"] == str(run.sites.ids[site])


def test_calibration_presets_advanced_and_bad_input(visit):
    app = visit()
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
    assert app.link() == "lang=en&model=1"
    assert_shows(app, Scenario())


def test_the_map_keeps_its_proportions_and_is_saved_as_an_image(visit):
    app = visit()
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
        app.press("Save as an image: Farmland share, 2050")
    assert saving.value.suggested_filename == "amazon-planner-farmland-share-2050.png"
    pixels = np.asarray(Image.open(saving.value.path()).convert("RGB"))
    assert (pixels == (0x66, 0x25, 0x06)).all(axis=2).mean() > 0.01  # wholly farmed cells
    assert "Carbon price: 6.8 US$/t" in app.page.locator("i[data-subject]").get_attribute(
        "data-subject"
    )
