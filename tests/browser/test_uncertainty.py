import numpy as np
import pytest

from amazon_planner import Scenario, solve
from model.ambiguity import cmdstan
from model.analysis.uncertainty.doubt import doubt
from model.analysis.uncertainty.effects import pair
from model.analysis.uncertainty.trust import trust_cost
from tests.browser.figures import marks, series

QUERY = "page=uncertainty&sites=78&carbon_price=6.7&transfer=10&horizon=80"
SCENARIO = Scenario(sites=78, carbon_price=6.7, transfer=10, horizon=80, xi=1)


def test_the_maps_and_a_clicked_sites_densities_are_the_models(visit):
    app = visit(f"{QUERY}&xi=1")
    gamma, theta = (doubt(solve(SCENARIO), name) for name in ("gamma", "theta"))
    assert "reconstructed" in app.text() and "Engine: fast" in app.text()
    assert app.source("uncertainty.gamma_map")["value"] == pytest.approx(
        100 * gamma.shift, abs=1e-3
    )
    assert app.source("uncertainty.theta_map")["value"] == pytest.approx(
        100 * theta.shift, abs=1e-3
    )
    app.choose("entropy", "theta")
    entropy = app.source("uncertainty.entropy_map")["value"]
    assert entropy == pytest.approx(theta.relative_entropy, abs=1e-4)

    app.page.locator(".plot").first.click()
    app.page.wait_for_function("location.search.includes('uncertainty.site=')")
    app.settle()
    site = int(app.query()["uncertainty.site"])
    assert f"Forest carbon γ at site {site}" in app.text()
    drawn = np.array([mark["y"] for mark in marks(app, "uncertainty.theta_density")])
    assert drawn == pytest.approx(np.array(theta.site_curves(site - 1).densities), rel=1e-3)


@pytest.mark.slow
def test_the_other_sections_show_the_models_numbers(visit):
    app = visit(f"{QUERY}&xi=1&uncertainty.view=values")
    both = pair(solve(SCENARIO))
    neutral, averse = both.neutral.value, both.averse.value
    whole = averse.planner_value + averse.uncertainty_cost
    row = app.table("Value to Brazil with trust")[2]
    assert row[:3] == ["US$10/t", f"{neutral.planner_value:.1f}", f"{whole:.1f}"]
    row = app.table("the cautious planner's value")[-2]
    assert (row[0], row[2]) == ("Uncertainty cost", f"{averse.uncertainty_cost:.1f}")

    app.choose("view", "land")
    own = pair(both.averse, own_prices=True)
    for name, shown in (("common", both), ("own", own)):
        drawn = marks(app, f"uncertainty.land_{name}")[1]["y"]
        assert drawn == pytest.approx(100 * shown.averse.agricultural_share, rel=1e-3)
    app.choose("prices", "own")
    counts = [int(count) for _, count in app.table("Sites by how caution")[1:]]
    assert counts == list(own.timing_counts().values())

    app.choose("view", "trust")
    draws = trust_cost(both.neutral, both.averse).net_capture[1].draws
    shown = app.table("Net capture from 2017 to 2047")[2][1:4]
    assert shown == [f"{point:.2f}" for point in np.quantile(draws, [0.1, 0.5, 0.9])]
    assert list(series(app, "uncertainty.planner_value")) == ["Trusting plan", "Cautious plan"]

    app.choose("view", "fit")
    app.choose("gamma_term", "sigma_u")
    assert np.mean(marks(app, "uncertainty.gamma_term")[0]["x"]) == pytest.approx(0.125, abs=0.003)
    assert app.table("The regression for forest carbon")[-1][0] == "Bayesian R²"


@pytest.mark.slow
@pytest.mark.stan
def test_a_stan_run_can_be_made_and_is_then_shown_from_a_link(visit, unavailable):
    if not cmdstan.is_available():
        unavailable("CmdStan is not installed")
    app = visit("page=uncertainty&sites=78&carbon_price=6.7&horizon=80&xi=2")
    app.press("Solve with Stan")
    assert app.query()["engine"] == "stan"
    app.go(app.link())
    assert "Engine: Stan" in app.text() and "Worst R-hat" in app.text()
    run = solve(SCENARIO.replace(transfer=0, xi=2, engine="stan"))
    assert run.from_cache
    shift = 100 * doubt(run, "theta").shift
    assert app.source("uncertainty.theta_map")["value"] == pytest.approx(shift, abs=1e-3)
    app.press("Back to the fast engine")
    assert "Engine: fast" in app.text()
