import numpy as np
import openpyxl
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

from amazon_planner import Scenario, ask, commitment, map_layer, solve, supply_curve, tornado
from tests.browser.figures import marks, series

COARSE = Scenario(sites=78, carbon_price=6.7)
PAGE = "page=compare&sites=78&carbon_price=6.7"
AWKWARD_NAME = "=1+1 <img src=x> {a} & @label"


def download(app, label):
    with app.page.expect_download() as started:
        app.page.get_by_role("button", name=label).click()
    return started.value.path()


def pin(app, name):
    app.type("pin_name", name)
    app.press("Pin")


def test_pinning_two_scenarios_and_sharing_them(visit):
    app = visit(f"{PAGE}&transfer=10")
    pin(app, AWKWARD_NAME)
    app.slide("transfer", 25)
    pin(app, "High")
    low, high = (solve(COARSE.replace(transfer=transfer)) for transfer in (10, 25))

    app.go(app.link())
    curves = series(app, "compare.pins.farmland")
    assert list(curves)[:3] == ["Business as usual", AWKWARD_NAME, "High"]
    assert curves["High"]["y"] == pytest.approx(100 * high.agricultural_share[:84], abs=1e-3)
    app.slide("year", 2025)
    difference = map_layer(high, "farmland", 2025) - map_layer(low, "farmland", 2025)
    drawn = app.source("compare.difference")["value"]
    assert drawn == pytest.approx(difference.values, abs=1e-3)

    header, *rows = app.table("Present value")
    assert header[2:] == [AWKWARD_NAME, "High"]
    assert rows[-1][1:] == ["0.0", "+48.5", "+288.0"]
    saved = pd.read_csv(download(app, "CSV: download Side by side"))
    assert list(saved.gain.round(1)) == [0, 48.5, 288]
    with download(app, "Excel: download Side by side").open("rb") as file:
        cell = openpyxl.load_workbook(file).worksheets[0]["A3"]
    assert (cell.value, cell.data_type) == (AWKWARD_NAME, "s")

    app.press(f"Open {AWKWARD_NAME}")
    app.press("Remove High")
    assert app.query()["transfer"] == "10"
    assert list(series(app, "compare.pins.carbon")) == ["Business as usual", AWKWARD_NAME]
    assert app.page.locator("img[src=x]").count() == 0


@pytest.mark.slow
def test_the_three_maps_zoom_together(visit):
    app = visit(f"{PAGE}&transfer=10")

    def widths():
        names = (f"compare.{side}.figure" for side in ("left", "right", "difference"))
        return [app.model(name, "model.x_range.end - model.x_range.start") for name in names]

    before = widths()[0]
    app.page.get_by_role("button", name="Zoom in").first.click()
    app.slide("year", 2030)
    assert widths()[0] < before
    assert widths() == pytest.approx([widths()[0]] * 3)


@pytest.mark.slow
def test_one_click_gives_the_ladder_and_another_the_supply_curve(visit):
    app = visit(PAGE)
    app.press("The paper's ladder")
    values = app.table("Present value")[-2]
    assert values == ["Planner value", "236.1", "284.6", "359.7", "440.7", "524.1"]
    _, *bills = next(row for row in app.table("cost over 30 years") if "Donor's bill" in row[0])
    saved = pd.read_csv(download(app, "CSV: download What the transfers cost over 30"))
    assert bills == [f"{each:.1f}" for each in saved.discounted_transfers]

    app.press("Supply curve")
    curve = supply_curve(COARSE).table()
    for measure in ("net_capture_gt", "discounted_transfers", "effective_cost", "gain"):
        drawn = marks(app, f"compare.supply.{measure}")[0]["y"]
        assert drawn == pytest.approx(curve[measure].to_numpy(), abs=1e-3, nan_ok=True)


@pytest.mark.slow
def test_the_tornado_follows_the_chosen_measure(visit):
    app = visit(f"{PAGE}&transfer=15")
    app.press("What matters most")
    app.choose("measure", "gain")
    expected = tornado(COARSE.replace(transfer=15), measure="gain").table()
    ends = np.append(expected.at_low, expected.at_high)
    low, high, *_ = marks(app, "compare.tornado.tornado")
    assert low["value"] + high["value"] == pytest.approx(ends, abs=1e-3)
    assert [row[-1] for row in app.table("Ranges")[1:]] == [f"{x:.1f}" for x in expected.swing]


@pytest.mark.slow
def test_asking_each_question_and_using_an_answer(visit):
    app = visit(PAGE)
    app.press("Ask backwards")
    app.type("capture", 100)
    assert "Out of reach" in app.text()
    for question, target in (("farmland", 0.2), ("break-even", None), ("budget", 100)):
        app.choose("question", question)
        transfer = ask(COARSE, question=question, target=target).transfer
        assert f"US${transfer:.2f} a tonne" in app.text()
    app.press("Use this amount")
    assert float(app.query()["transfer"]) == transfer
    app.choose("question", "break-even")
    app.choose("payment", "forest_payment")
    assert "would accept any payment for standing forest" in app.text()


@pytest.mark.slow
def test_finding_the_fund_that_holds_the_deal(visit):
    app = visit(PAGE)
    app.press("Will the deal hold?")
    app.press("Try US$25 a tonne")
    expected = commitment(COARSE.replace(transfer=25))
    assert f"walks away in {expected.defection_year}" in app.text()
    app.press("Use this fund")
    assert "holds in every year" in app.text()
    balance = expected.with_fund(expected.smallest_fund).fund_balance
    assert marks(app, "compare.commitment.fund")[0]["y"] == pytest.approx(balance, abs=1e-3)
    saved = pd.read_csv(download(app, "CSV: download Year by year"))
    assert list(saved.fund_balance) == pytest.approx(balance)
    app.slide("interest_years", 0)
    assert "walks away in" in app.text()


@pytest.mark.slow
def test_a_pin_fits_a_phone_in_portuguese_and_passes_axe(visit):
    app = visit(
        f"{PAGE}&transfer=15&lang=pt&pin=name%3DDez%26sites%3D78%26transfer%3D10", phone=True
    )
    assert "359,7" in app.table("Valor presente")[-2]
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(app.page)
    assert found.violations_count == 0, found.generate_report()
