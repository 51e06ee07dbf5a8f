import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

from amazon_planner import Scenario, explain_site, solve
from tests.browser.downloading import download, shown_number

DEAL = Scenario(sites=78, carbon_price=6.7, transfer=5)
QUERY = "sites=78&carbon_price=6.7&transfer=5"


def click_the_map(app):
    app.page.locator(".plot").first.click()
    app.page.get_by_role("dialog").wait_for()
    app.page.mouse.move(0, 0)  # puts the map's tooltip away
    app.settle()


@pytest.mark.slow
def test_a_site_explains_itself_and_the_states_add_up(visit, tmp_path):
    app = visit(QUERY)
    click_the_map(app)
    story = explain_site(DEAL, int(app.query()["site"]))
    assert f"Site {story.site}," in app.text()
    path = 100 * story.share(story.farmland_path)
    assert app.source("site.path")["ys"][1][:50] == pytest.approx(path[:50], abs=1e-4)
    assert app.source("site.path.dots")["x"] == [1995, 2008, 2017]
    _, cattle, carbon, *_ = app.table("Gain from switching use")
    assert shown_number(cattle[1]) == round(story.forest.cattle_income)
    assert shown_number(carbon[2]) == round(story.farmland.carbon_value)

    app.type("site-id", 999)
    assert "there is no site 999" in app.text()
    app.type("site-id", 70)
    app.slide("transfer", 25)
    moved = explain_site(DEAL.replace(transfer=25), 70).farmland
    assert f"Reforestation starts in {moved.switch_year}" in app.text()

    app.press("By state")
    app.choose("states-year", 2020)
    _, *states, total = app.table("Totals by state in 2020")
    share = solve(DEAL.replace(transfer=25)).agricultural_share[3]
    assert shown_number(total[1]) == round(100 * share, 1)
    stocks = [shown_number(row[3]) for row in states]
    assert sum(stocks) == pytest.approx(shown_number(total[3]), abs=0.005 * 10)
    assert "approximate" in app.text()
    saved = pd.read_csv(download(app, "CSV: download By state", tmp_path), comment="#")
    assert saved.carbon_stock_gt[:-1].round(2).tolist() == stocks


@pytest.mark.slow
def test_the_panels_fit_a_phone_in_portuguese_and_pass_axe(visit):
    app = visit(f"{QUERY}&lang=pt", phone=True)
    steps = {
        "Renda do gado": lambda: click_the_map(app),
        "são aproximados": lambda: app.press("Por estado"),
        "Baixar Excel": lambda: app.press("Baixar"),
    }
    for expected, step in steps.items():
        step()
        assert expected in app.text()
        dialog = app.page.get_by_role("dialog")
        assert dialog.evaluate("panel => panel.scrollWidth <= panel.clientWidth"), expected
        found = Axe().run(app.page)
        assert found.violations_count == 0, found.generate_report()
        app.page.locator("button[name=close]").click()
        app.settle()
