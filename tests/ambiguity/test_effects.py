"""What the Uncertainty page computes."""

import math

import numpy as np
import pytest

from model.analysis.gain import gain, whole_value
from model.analysis.uncertainty.doubt import doubt, smoothed
from model.analysis.uncertainty.effects import pair, pairs_by_transfer
from model.analysis.uncertainty.trust import trust_cost
from model.errors import InputError
from model.planner import accounts
from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.solving import solve, with_carbon_price
from reporting.results.uncertainty import land, values
from reporting.words import Words
from tests.ambiguity.simulated import with_columns

SCENARIO = Scenario(sites=78, carbon_price=6.7, transfer=12, xi=1, horizon=80)


@pytest.fixture(scope="module")
def averse():
    return solve(SCENARIO)


@pytest.mark.parametrize("name", ["gamma", "theta"])
def test_a_sites_densities_have_the_stated_means_and_entropy(averse, name):
    found = doubt(averse, name)
    row = found.relative_entropy.argmax()
    x, (base, worst) = found.site_curves(row)
    assert np.trapezoid(x * base, x) == pytest.approx(found.mean[row], rel=2e-3)
    assert np.trapezoid(x * worst, x) == pytest.approx(found.worst_mean[row], rel=2e-3)
    entropy = np.trapezoid(worst * np.log(worst / base), x)
    assert found.relative_entropy[row] == pytest.approx(entropy, rel=0.01)
    assert 0 < entropy < averse.worst_case.relative_entropy


def test_a_site_without_cattle_has_nothing_to_doubt():
    sites = bundled_sites(78)
    barren = with_columns(sites, theta_fit=sites.productivity * (sites.ids != 1))
    found = doubt(solve(SCENARIO, data=barren), "theta")
    assert found.site_curves(0) is None
    assert found.shift[0] == 0 and found.relative_entropy[0] == 0


def test_the_worst_case_lowers_the_carbon_intercept_when_forest_regrows(averse):
    x, (base, worst) = doubt(averse, "gamma").term_curves("intercept")
    assert np.trapezoid(worst, x) == pytest.approx(1, abs=0.01)
    assert x @ worst / worst.sum() < x @ base / base.sum()


def test_a_sample_that_does_not_vary_is_a_spike():
    x, (density,) = smoothed(np.full(100, 3.0))
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.01)


def test_full_trust_has_no_worst_case():
    with pytest.raises(InputError, match="finite xi"):
        doubt(solve(SCENARIO.reset("xi")), "gamma")


def test_timing_compares_each_sites_first_reforestation(averse):
    both = pair(averse)
    assert both.averse is averse
    assert both.neutral.scenario == SCENARIO.replace(xi=math.inf, regrowth_cutoff=False)
    counts, delay = both.timing_counts(), both.reforestation_delay()
    assert sum(counts.values()) == 78 and counts["earlier"] > 0
    row = np.flatnonzero(np.isfinite(delay) & (delay < 0))[0]
    first = [
        np.argmax(np.diff(run.dataset.Z[:, row]) < -1e-6 * run.sites.land[row])
        for run in (both.averse, both.neutral)
    ]
    assert delay[row] == first[0] - first[1]


@pytest.mark.slow
def test_own_prices_are_each_ones_calibration(averse):
    both = pair(averse, own_prices=True)
    for run in (both.neutral, both.averse):
        assert run.scenario == with_carbon_price(run.scenario.reset("carbon_price"))
    assert both.averse.scenario.carbon_price < both.neutral.scenario.carbon_price


def test_the_table_has_the_usual_transfers_and_the_runs_own(averse):
    pairs = pairs_by_transfer(averse)
    assert [both.averse.scenario.transfer for both in pairs] == [0, 10, 12, 15, 20, 25]
    for both in pairs:
        value = both.averse.value
        assert value.uncertainty_cost > 0
        assert value.planner_value + value.uncertainty_cost < both.neutral.value.planner_value


def test_each_plan_is_best_on_its_own_ground(averse):
    neutral = pair(averse).neutral
    cost = trust_cost(neutral, averse)
    assert cost.premium > 0 and cost.protection > 0
    assert cost.planner_value[0].expected == pytest.approx(neutral.value.planner_value)
    assert cost.doubted[1] is averse
    # At its own worst case the trusting plan does worse than at the cautious plan's.
    totals = accounts.totals(averse.problem, neutral.solution.plan)
    at_theirs = averse.problem.discount @ accounts.flows(averse.problem, totals) / 1e9
    assert whole_value(cost.doubted[0].value) < at_theirs + averse.value.uncertainty_cost
    for each in (*cost.planner_value, *cost.net_capture):
        assert (
            abs(each.draws.mean() - each.expected) < 4 * each.draws.std() / len(each.draws) ** 0.5
        )


def test_the_tables_compare_on_the_whole_objective():
    averse = solve(SCENARIO.replace(cattle_tax=0.2, start_year=2027, protected_areas=True))
    pairs = pairs_by_transfer(averse)
    overview = values.overview_table(pairs, Words()).frame.set_index("transfer")
    assert overview.averse_gain["US$12/t"] == pytest.approx(gain(averse, averse.usual))
    assert overview.averse_gain["US$0/t"] < 0 and (overview.change < 0).all()
    parts = values.parts_tables(pairs, Words())[1].frame.set_index("part")
    assert (parts.loc["Uncertainty cost"] > 0).all()
    assert parts.iloc[:-1].sum().tolist() == pytest.approx(overview.averse.tolist())
    cost = trust_cost(pairs[2].neutral, averse)
    difference = values.doubted_table(cost, Words()).frame.difference
    assert difference.iloc[-1] == pytest.approx(cost.protection)


def test_the_years_of_change_follow_the_runs_calendar():
    both = pair(solve(Scenario.today(sites=78, carbon_price=5, xi=1, horizon=80)))
    assert both.last_year == 2067
    trusting, cautious = land.change_years(both, Words(), "clearing").lines
    assert trusting.x[0] == 2027 and trusting.y[-1] > cautious.y[-1] > 0
    assert trusting.y[-1] == (np.diff(both.neutral.states[0][:41], axis=0) > 10).any(axis=0).sum()
    assert [each.title[:8] for each in land.change_maps(both, Words(), "reforestation")] == [
        "Trusting",
        "Cautious",
    ]


def test_capture_under_the_cutoff_counts_all_the_carbon():
    averse = solve(SCENARIO.replace(carbon_price=3, transfer=6, transfer_start=2037))
    neutral = pair(averse).neutral
    cost = trust_cost(neutral, averse)
    totals = accounts.totals(neutral.problem, averse.solution.plan)
    assert averse.solution.plan.uncredited.any()
    assert cost.net_capture[1].expected == pytest.approx(totals.net_capture[:30].sum() / 1e9)


def test_a_plan_revalued_by_exposures_matches_its_accounts():
    averse = solve(SCENARIO.replace(cattle_tax=0.3, clearing_fee=50, transfer=2))
    neutral = pair(averse).neutral
    cost = trust_cost(neutral, averse)
    totals = accounts.totals(neutral.problem, averse.solution.plan)
    flows = 8.7 * totals.net_capture + 41.11 * totals.output - totals.adjustment_cost
    assert cost.planner_value[1].expected == pytest.approx(neutral.problem.discount @ flows / 1e9)
    assert cost.net_capture[1].expected == pytest.approx(totals.net_capture[:30].sum() / 1e9)
