"""Each download reopens with the numbers that were on screen."""

import json
import re
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import xarray
from axe_playwright_python.sync_playwright import Axe
from PIL import Image

from amazon_planner import Scenario, export
from tests.browser.downloading import download, shown_number
from tests.browser.figures import series

QUERY = "sites=78&carbon_price=6.7&transfer=10&year=2024&layer=carbon"
PIN = "pin=name%3DLow%26sites%3D78%26carbon_price%3D6.7%26transfer%3D2"


@pytest.mark.slow
def test_tables_and_the_brief(visit, tmp_path):
    app = visit(f"{QUERY}&{PIN}")
    shares = series(app, "explore.land")["This scenario"]["y"]
    values = {row[0]: shown_number(row[1]) for row in app.table("Present value from")[1:]}
    app.press("Download")
    app.type("download-name", "=Pará <b>")

    path = download(app, "Download CSV", tmp_path)
    assert path.name == "amazon-planner-para-b-years.csv"
    years = pd.read_csv(path)
    assert years.scenario.unique().tolist() == ["'=Pará <b>", "Low"]
    assert list(100 * years.agricultural_share[: len(shares)]) == pytest.approx(shares, abs=1e-4)

    app.page.get_by_label("Include the pinned scenarios").uncheck()
    app.settle()
    sheet = pd.read_excel(download(app, "Download Excel", tmp_path), "Value", index_col="Component")
    assert set(sheet["Scenario"]) == {"=Pará <b>"}
    assert sheet["Value (US$ billion)"].round(1).to_dict() == values

    brief = app.context.new_page()
    brief.goto(download(app, "Download the brief", tmp_path).as_uri())
    assert brief.locator("h1").inner_text() == "=Pará <b>"
    for part, value in values.items():
        row = brief.get_by_role("row").filter(
            has=brief.get_by_role("rowheader", name=part, exact=True)
        )
        assert shown_number(row.locator("td").first.inner_text()) == value


@pytest.mark.slow
def test_maps_images_and_whole_runs(visit, tmp_path):
    app = visit(QUERY)
    on_map = app.source("explore.map")["value"]
    stock = series(app, "explore.carbon")["This scenario"]["y"]
    app.press("Download")

    sites = geopandas.read_file(download(app, "Download GeoPackage", tmp_path), layer="sites")
    assert list(sites.carbon) == pytest.approx(on_map, rel=1e-6)
    with xarray.open_dataset(download(app, "Download NetCDF", tmp_path)) as run:
        assert (run.X.sel(year=2024) / run.zbar).to_numpy() == pytest.approx(on_map, rel=1e-6)
    with zipfile.ZipFile(download(app, "Download ZIP", tmp_path)) as archive:
        carbon = np.loadtxt(archive.open("X.txt"), delimiter=",").sum(axis=1)
    assert carbon[: len(stock)] == pytest.approx(stock, rel=1e-6)
    with Image.open(download(app, "Download GIF", tmp_path)) as gif:
        assert json.loads(gif.info["comment"])["units"] == {"carbon": "t CO2e/ha"}
        assert gif.n_frames == 51
    with Image.open(download(app, "Download the image", tmp_path)) as image:
        assert json.loads(image.info["Description"])["scenario"]["transfer"] == 10
    app.choose("download-chart", "map")
    app.choose("download-image", ".svg")
    assert "Carbon stock, 2024" in download(app, "Download the image", tmp_path).read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("language", "paper"), [("en", "Letter"), ("pt", "A4")])
def test_the_brief_prints_on_four_pages_and_passes_axe(browser, tmp_path, language, paper):
    path = export(Scenario.today(sites=78, transfer=15), tmp_path / "brief.html", language=language)
    with browser.new_context(viewport={"width": 375, "height": 740}) as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth)")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        found = Axe().run(page)
        assert found.violations_count == 0, found.generate_report()
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 4
