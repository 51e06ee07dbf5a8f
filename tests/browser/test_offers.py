import pandas as pd
import pytest

from amazon_planner import Scenario, compare_offers
from benchmarks.browsing import panel_server
from tests.browser.figures import marks

PAGE = "page=compare&compare.view=offers&sites=78"
TODAY = Scenario.today(sites=78)


def scenario_of(app):
    fields = TODAY.to_dict()
    return Scenario.from_dict({key: text for key, text in app.query().items() if key in fields})


def row(app, start):
    return next(cells[1:] for cells in app.table("costs and buys") if cells[0].startswith(start))


@pytest.mark.slow
def test_an_offer_is_compared_from_today_put_on_the_sliders_edited_and_pinned(visit):
    expected = compare_offers(TODAY)
    app = visit(PAGE)
    assert "moved from 2017 to 2027" in app.text()
    assert "Among deals that Brazil would sign" in app.text()
    assert row(app, "Gain") == [f"{deal.outcome.gain:+.1f}" for deal in expected.deals]
    dots = [
        y for mark in marks(app, "compare.offers") if mark["shape"] == "dots" for y in mark["y"]
    ]
    assert dots == pytest.approx([deal.outcome.extra_capture_gt for deal in expected.deals])

    assert "ceiling on donations" not in app.text()
    app.page.get_by_text("What was assumed").nth(1).click()
    assert "ceiling on donations" in app.text()

    app.press("Put on the sliders: Amazon Fund")
    fund = TODAY.replace(avoided_clearing_payment=1847, reference_clearing=714_600)
    assert scenario_of(app) == fund
    assert "moved from 2017" not in app.text()
    assert row(app, "Gain")[-1] == row(app, "Gain")[1]

    app.type("avoided_clearing_payment", 50)
    assert row(app, "Would Brazil sign")[-1] == "no"
    app.press("Pin: Your scenario")
    app.press("Pin: Tropical Forest Forever Facility")
    with app.page.expect_download() as download:
        app.press("Excel: download What each offer costs and buys")
    with download.value.path().open("rb") as file:
        assert len(pd.ExcelFile(file).sheet_names) >= 4

    app.choose("view", "pins")
    assert "US$50 a hectare for clearing below 714,600 ha a year" in app.text()
    assert "Facility" in app.text()


@pytest.mark.slow
def test_a_hosts_own_offers_stay_text_on_a_phone_in_portuguese(visit, tmp_path, monkeypatch):
    name = "<img src=x onerror=alert(1)>"
    terms = f'name.en = "Mine"\nname.pt = "{name}"\nform = "net_carbon"\nusd_per_tonne = 20'
    (tmp_path / "offers.toml").write_text(f'version = 1\n[[offer]]\nid = "mine"\n{terms}')
    monkeypatch.setenv("AMAZON_PLANNER_OFFERS", str(tmp_path / "offers.toml"))
    with panel_server(tmp_path / "log.txt") as address:
        app = visit(f"{PAGE}&lang=pt", address=address, phone=True)
        assert app.table("custa e compra")[0] == ["", name]
        assert app.page.locator("img[src=x]").count() == 0
        assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        app.page.goto("about:blank")
