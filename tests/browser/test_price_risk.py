import pandas as pd
import pytest

from amazon_planner import Scenario, price_risk
from tests.browser.figures import series

QUERY = "page=price_risk&sites=78&carbon_price=6.9&transfer=10&horizon=12&year=2025"
SCENARIO = Scenario(sites=78, carbon_price=6.9, transfer=10, horizon=12)


def curves(app, name):
    return {label: mark.get("y") for label, mark in series(app, f"price_risk.{name}").items()}


def planner_values(app):
    return next(row[1:] for row in app.table("Present value from") if row[0] == "Planner value")


def test_the_page_shows_the_models_numbers(visit):
    app = visit(f"{QUERY}&price_risk.paths=3")
    risk = price_risk(SCENARIO, paths=3, workers=1, usual_paths=True)
    simulation, constant = risk.simulation, risk.constant_price
    ends = map(simulation.value_percentile, (0, 100))
    values = (simulation.value, *ends, constant.value, risk.value)
    assert planner_values(app) == [f"{value.planner_value:.1f}" for value in values]

    shares, drawn = simulation.trajectories("agricultural_share"), curves(app, "agricultural_share")
    assert drawn["Mean of 3 paths"] == pytest.approx(100 * shares.mean(axis=0), rel=1e-5)
    assert drawn["Constant price"] == pytest.approx(100 * constant.agricultural_share, rel=1e-5)
    edges = [*shares.min(axis=0), *shares.max(axis=0)]
    assert sorted(drawn["all 3 paths"]) == pytest.approx([100 * e for e in sorted(edges)], rel=1e-5)
    cost = next(row for row in app.table("What the deal buys") if "Cost of an extra" in row[0])
    assert cost[1] == f"{risk.transfer_cost(along_paths=True).effective_cost:.2f}"
    assert curves(app, "history")["Monthly price"] == pytest.approx(risk.chain.series[:, 2])

    app.choose("path", 2)
    app.slide("year", 2020)
    app.choose("fans", "difference")
    path = simulation.paths[1]
    farmland = 100 * path.site_states()[0][3] / constant.sites.land
    assert app.source("price_risk.map")["value"] == pytest.approx(farmland, abs=1e-3)
    over = path.carbon_stock_gt - constant.carbon_stock_gt
    assert curves(app, "carbon_stock_gt")["Path 2"] == pytest.approx(over, abs=1e-5)

    with app.page.expect_download() as download:
        app.page.get_by_role("button", name="CSV: download Present value").click()
    saved = pd.read_csv(download.value.path(), index_col="part")
    assert saved.loc["Planner value", "mean"] == pytest.approx(simulation.value.planner_value)


@pytest.mark.slow
def test_the_controls_change_the_result_and_the_link_restores_it(visit):
    app = visit(f"{QUERY}&price_risk.paths=0")
    for name, value in {"chain": "common", "tau": 2, "price_xi": 0.5, "start_price": "low"}.items():
        app.choose(name, value)
    app.slide("transfer", 0)
    app.choose("paths", 5)
    app.press("Draw other paths")
    scenario = SCENARIO.replace(transfer=0, seed=1)
    options = {"variance": "common", "tau": 2, "price_xi": 0.5, "start_price": "low"}
    risk = price_risk(scenario, paths=5, workers=1, **options)

    for _ in range(2):
        stays = [f"{100 * stay:.1f}" for stay in risk.worst_case.values()]
        assert app.table("The odds that")[-1] == ["Worst case, 2018 to 2019", *stays]
        assert app.table("enough years")[-1][:2] == ["2", f"{risk.value_by_tau[2]:.2f}"]
        prices = curves(app, "prices")["Path 1"][::2]
        assert prices == pytest.approx(risk.simulation.paths[0].cattle_price)
        app.go(app.link())


@pytest.mark.slow
def test_the_opening_view_has_its_paths_and_more_can_be_stopped(visit):
    app = visit()
    app.open("price_risk")
    for words in ("On average over 10 simulated paths", "from 2027 to 2057", "does not cover 2018"):
        assert words in app.text()
    assert curves(app, "agricultural_share").keys() >= {"Mean of 10 paths", "8 paths in 10"}
    app.page.locator('select[name="paths"]').select_option("50")
    app.page.get_by_text("of 50. Years simulated").wait_for()
    app.press("Stop")
    assert "Stopped." in app.text()


@pytest.mark.slow
def test_it_fits_a_phone_in_portuguese_and_passes_axe(visit):
    from axe_playwright_python.sync_playwright import Axe

    app = visit(f"{QUERY}&price_risk.paths=2&lang=pt&xi=2&cattle_price=50", phone=True)
    for words in ("entre US$ 43,49 e 53,9", "razão a 41,11", "pior caso para o preço constante"):
        assert words in app.text()
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(app.page)
    assert found.violations_count == 0, found.generate_report()
