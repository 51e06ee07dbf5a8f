import math

import pandas as pd
import pytest

from amazon_planner import Scenario, climate, compare_instruments, scc_transfer, solve
from tests.browser.figures import series

SMALL = Scenario(sites=78, carbon_price=4, horizon=60)
PAGE = "page=policy&sites=78&carbon_price=4&horizon=60"


def scenario_of(app):
    fields = SMALL.to_dict()
    return Scenario.from_dict({key: text for key, text in app.query().items() if key in fields})


def test_the_cheapest_instrument_is_named_and_can_be_used(visit):
    expected = compare_instruments(SMALL, target=8, discounted=True)
    app = visit(f"{PAGE}&policy.target=8&policy.discounted=true")
    assert "is the uniform price on net carbon" in app.text()
    assert [line["y"] for line in series(app, "policy.instruments").values()][:6] == [
        pytest.approx([trial.cost for trial in sweep], abs=1e-3)
        for sweep in expected.sweeps.values()
    ]
    app.press("Use: Cattle tax")
    assert scenario_of(app) == expected.reaching["cattle_tax"].scenario
    assert "This scenario" in series(app, "policy.instruments")

    app.type("target", 500)
    assert "No instrument captures" in app.text()
    assert [row[-1] for row in app.table("reach the target")[1:]] == ["falls short"] * 6


@pytest.mark.slow
def test_instruments_go_into_the_scenario(visit):
    app = visit(f"{PAGE}&policy.target=8")
    app.slide("cattle_tax", 7)
    app.type("clearing_fee", 250)
    app.page.get_by_label("yearly quota").check()
    app.settle()
    app.type("clearing_quota", 0)
    app.page.get_by_label("Pará").check()
    app.settle()
    app.type("protected_sites", "5 3")
    chosen = SMALL.replace(
        cattle_tax=0.07,
        clearing_fee=250,
        clearing_quota=0,
        protected_states=["PA"],
        protected_sites=[3, 5],
    )
    assert scenario_of(app) == chosen

    for name, text, reason in [
        ("protected_sites", "3, 900", "there is no site 900"),
        ("cattle_tax", 140, "from 0 to 100"),
    ]:
        app.type(name, text)
        assert reason in app.text()
        assert scenario_of(app) == chosen

    app.page.get_by_role("application", name="protected sites").click()
    app.settle()
    app.page.get_by_role("button", name="Protect site").click()
    app.settle()
    assert len(scenario_of(app).protected_sites) == 3
    app.press("Remove all instruments")
    assert scenario_of(app) == SMALL

    with app.page.expect_download() as download:
        app.press("CSV: download Cost against effect")
    assert pd.read_csv(download.value.path()).instrument.nunique() == 6


@pytest.mark.slow
def test_a_schedule_changes_the_path_and_the_decomposition(visit):
    app = visit(f"{PAGE}&policy.view=schedule&transfer=10")
    assert "Automatic: not needed here" in app.text()
    app.type("transfer_start", 2025)
    app.type("transfer_end", 2050)
    app.slide("transfer_growth", 1)
    run = solve(
        SMALL.replace(transfer=10, transfer_start=2025, transfer_end=2050, transfer_growth=0.01)
    )
    assert series(app, "policy.path")["This scenario"]["y"] == pytest.approx(run.transfer_path)
    values = app.table("Present value")
    assert values[2][1] == f"{run.value.net_transfers:,.1f}"
    assert values[4][1].startswith("−")  # adjustment costs
    assert "Automatic: on for this schedule" in app.text()
    assert "clear forest first" not in app.text()
    app.choose("cutoff", "false")
    assert "clear forest first" in app.text()
    app.choose("cutoff", "auto")

    app.type("transfer_end", 2020)
    assert "is before" in app.text()
    assert scenario_of(app) == run.scenario.reset("regrowth_cutoff")

    for label in ("Back to a level transfer", "Add a row", "Add a row", "Add a row"):
        app.press(label)
    app.type("price-1", 4.5)
    app.type("year-1", 2030)
    app.press("Remove the row for 2037")
    assert scenario_of(app) == SMALL.replace(transfer_table={2017: 10, 2030: 4.5})


@pytest.mark.slow
def test_a_share_of_the_social_cost_becomes_the_transfer(visit):
    app = visit(f"{PAGE}&start_year=2027&policy.view=social_cost&transfer=15&transfer_end=2040")
    assert f"{15 / climate().scc_per_tonne_co2[10]:.0%}" in app.text()
    assert "names no unit" in app.text()
    assert "λ" not in app.text()
    app.type("half_life", 2)
    rate = math.log(2) / 2
    drawn = series(app, "policy.emissions")
    assert len(drawn) == 5
    assert drawn["Half in 2 years"]["y"] == pytest.approx(climate(rate).emissions)

    app.slide("percent", 40)
    app.press("Pay this share")
    prices = scc_transfer(0.4, rate).as_table()
    assert scenario_of(app) == SMALL.replace(start_year=2027, transfer_table=prices)
    assert len(app.link()) < 2000
    app.go(app.link().replace("start_year=2027", "start_year=2020"))
    assert app.text().count("40%") >= 2

    app.type("half_life", 0)
    assert "past the model's grid" in app.text()
    app.choose("refine", 4)
    finer = climate(math.inf, refine=4).emissions
    assert series(app, "policy.emissions")["All at once"]["y"] == pytest.approx(finer)


@pytest.mark.slow
@pytest.mark.parametrize("view", ["instruments", "schedule", "social_cost"])
def test_each_tab_fits_a_phone_in_portuguese(visit, view):
    app = visit(f"{PAGE}&policy.view={view}&policy.target=8&lang=pt", phone=True)
    assert "Custo social do carbono" in app.text()
    assert app.page.get_by_role("alert").count() == 0
    assert app.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
