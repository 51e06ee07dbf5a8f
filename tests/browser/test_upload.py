import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

from amazon_planner import Scenario, load_data, solve
from benchmarks.browsing import panel_server
from model.sites.bundled import bundled_sites
from tests.sites.samples import CLEAN, REQUIRED, boxes, bundled_frame, write_polygons

QUERY = "sites=78&transfer=15"


def open_upload(app):
    app.expand_advanced()
    app.page.locator('button[name="upload"]').click()
    app.settle()
    return app


@pytest.fixture
def upload(tmp_path):
    def choose(app, files, then):
        """Choose the files, and wait for the text `then`."""
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        app.page.locator("input[type=file]").set_input_files([tmp_path / name for name in files])
        app.page.get_by_text(then).first.wait_for()
        app.settle()

    return choose


def test_an_upload_is_solved_mapped_private_and_undone(visit, upload, tmp_path):
    frame = bundled_frame().head(30)
    polygons = write_polygons(tmp_path / "a.gpkg", frame[["id"]], boxes(frame), "EPSG:5880")
    padded = frame[REQUIRED].assign(remark="x" * 40_000)  # so that it travels in several pieces
    padded.to_csv(table := tmp_path / "a.csv", sep=";", decimal=",", index=False)
    app, other = visit(QUERY), visit(QUERY)
    open_upload(app)
    before = app.table("Present value from")

    upload(app, {"&amp;mine.csv": table.read_bytes(), "a.gpkg": polygons.read_bytes()}, "In use")
    assert "In use: &amp;mine.csv" in app.text()
    assert "needs z_1995, zbar_1995, z_2008" in app.text()
    price = app.query()["carbon_price"]
    run = solve(Scenario(transfer=15, carbon_price=price), data=load_data(table))
    assert f"{run.value.planner_value:,.1f}" in np.ravel(app.table("Present value from"))
    assert len(app.source("explore.map")["xs"]) == 30

    upload(open_upload(other), {"b.csv": b"id"}, "Nothing was changed")
    other.go(app.link())
    assert "mine.csv" not in other.text()
    assert other.table("Present value from") == before

    app.press("Stop using my data")
    assert "mine.csv" not in app.text()
    assert app.table("Present value from") == before


@pytest.mark.slow
def test_problems_are_listed_in_place_on_a_phone_in_portuguese(visit, upload):
    app = open_upload(visit(f"{QUERY}&lang=pt", phone=True))
    with app.page.expect_download() as download:
        app.press("Modelo (Excel)")
    assert load_data(download.value.path()) == bundled_sites(78)

    faulty = CLEAN.replace("587", "<img src=x>").replace("\n7,", "\n1,")
    upload(app, {"a.csv": faulty.encode()}, "Nada foi alterado")
    assert app.table("Problemas em a.csv")[1:] == [
        ["3", "gamma_fit", "'<img src=x>' não é um número"],
        ["4", "id", "1 já aparece na linha 2"],
    ]
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(app.page)
    assert found.violations_count == 0, found.generate_report()

    app.choose("upload-kind", "transfers")
    upload(app, {"b.csv": "ano;transferência\n2030;12,5\n".encode()}, "estão no cenário")
    assert app.query()["transfer_table"] == "2030:12.5"


@pytest.mark.slow
def test_a_large_file_arrives_and_a_larger_one_does_not_cut_the_visitor_off(
    visit, upload, tmp_path
):
    large = CLEAN.replace("\n", "," + "x" * 4_200_000 + "\n").encode()  # over 20 MB as Base64
    with panel_server(tmp_path / "log.txt", AMAZON_PLANNER_UPLOAD_MB="25") as address:
        app = open_upload(visit(QUERY, address=address))
        upload(app, {"a.csv": large, "b.csv": large}, "25 MB in all")
        upload(app, {"a.csv": large}, "3 sites")
        app.context.close()


@pytest.mark.slow
def test_prices_in_reais_are_doubted_until_their_rate_is_named(visit, upload):
    app = open_upload(visit(QUERY))
    app.choose("upload-kind", "cattle-price-path")
    upload(app, {"boi.csv": b"Data;Valor\n01/2017;140,00\n01/2018;147,00\n"}, "are in the scenario")
    assert "far from the long-run 41.11" in app.text()
    app.press("Name a column or a unit")
    app.type("hint-exchange_rate", "3.5")
    app.page.get_by_text("with a mean of 41.00").wait_for()
    app.settle()
    assert app.query()["cattle_price"] == "40.0,42.0"
    assert "far from the long-run" not in app.text()
