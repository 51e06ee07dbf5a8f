import re

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

from amazon_planner import Scenario, backtest, explain_site, solve
from model.analysis.gain import gain
from tests.browser.downloading import download, shown_number
from tests.browser.figures import series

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
    assert f"{story.municipality}, site {story.site}" in app.text()
    path = 100 * story.share(story.farmland_path)
    assert series(app, "site.path")["This scenario"]["y"][:50] == pytest.approx(path[:50], abs=1e-4)
    assert series(app, "site.path")["Observed"]["x"] == [1995, 2008, 2017]
    _, cattle, carbon, *_ = app.table("Gain from switching use")
    assert shown_number(cattle[1]) == round(story.forest.cattle_income)
    assert shown_number(carbon[2]) == round(story.farmland.carbon_value)

    app.type("site-id", 999)
    assert "there is no site 999" in app.text()
    app.type("site-id", "porto velho")
    assert app.query()["site"] == str(explain_site(DEAL, "Porto Velho (RO)").site)
    app.type("site-id", 70)
    app.slide("transfer", 25)
    moved = explain_site(DEAL.replace(transfer=25), 70).farmland
    assert f"Reforestation starts in {moved.switch_year}" in app.text()

    app.press("By state")
    run = solve(DEAL.replace(transfer=25))
    _, *states, total = app.table("Gain over business as usual by state")
    assert shown_number(total[1]) == pytest.approx(gain(run, run.usual), abs=0.05)
    ranked = series(app, "states.gains")["Gains"]
    assert ranked["category"][0] == states[0][0]
    assert ranked["value"][0] == pytest.approx(shown_number(states[0][1]), abs=0.05)
    saved = pd.read_csv(download(app, re.compile("CSV: download Gain over"), tmp_path))
    assert saved.net[:-1].sum() == pytest.approx(gain(run, run.usual))

    app.choose("states-year", 2020)
    _, *states, total = app.table("at the start of 2020")
    share = run.agricultural_share[3]
    assert shown_number(total[1]) == round(100 * share, 1)
    stocks = [shown_number(row[3]) for row in states]
    assert sum(stocks) == pytest.approx(shown_number(total[3]), abs=0.005 * 10)
    assert "approximate" in app.text()
    assert "its map does not" in app.text()
    saved = pd.read_csv(download(app, "CSV: download By state", tmp_path))
    assert saved.carbon_stock_gt[:-1].round(2).tolist() == stocks
    app.press("Show the net gain on the map")
    shown = np.array(app.source("explore.map")["value"]) @ run.sites.land / 1e9
    assert shown == pytest.approx(gain(run, run.usual), rel=1e-5)


@pytest.mark.slow
def test_method_sets_the_model_against_history(visit):
    app, test = visit("sites=78&page=method"), backtest(Scenario(sites=78))
    assert "The total holds up" in app.text()
    assert series(app, "history.years")["Planner"]["y"] == pytest.approx(test.by_year.planner / 1e6)
    app.choose("beside", "naive")
    for name, shown in (("observed", "observed"), ("beside", "naive")):
        expected = 100 * test.by_site[shown] / test.sites.land
        np.testing.assert_allclose(app.source(f"history.{name}")["value"], expected, atol=1e-4)
    assert app.query()["method.beside"] == "naive"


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
