"""Physical accounting, the cut-off and the payments, against Pyomo and sums worked by hand."""

import numpy as np
import pytest

from amazon_planner import Scenario, solve
from model.planner.accounts import flows, states, totals, uncredited_carbon
from model.planner.payoffs import exposures
from model.planner.structured import solve_problem
from tests.planner.problems import QUIRKS, one_site, random_problem
from tests.planner.reference import reference_objective

LINES = [quirk for quirk in QUIRKS if quirk not in ("tree", "immature forest")]
TERMS = ("none", "cut-off", "payments", "all")


def with_terms(problem, terms, seed):
    random, years = np.random.default_rng(seed), problem.node_count
    start, end = sorted(random.integers(0, years + 1, 2))
    window = (np.arange(years) >= start) & (np.arange(years) <= end)
    if terms in ("cut-off", "all"):
        transfer = random.uniform(0, 60) * window
        price = problem.emission_price + transfer
        problem = problem.replace(emission_price=price, cutoff_transfer=transfer)
    if terms in ("payments", "all"):
        forest = problem.land - problem.farmland
        problem = problem.replace(
            reserved=forest * random.uniform(0, 1, len(forest)),
            forest_payment=random.uniform(0, 8) * window,
            avoided_payment=random.choice([0, 500]) * window,
            reference_clearing=10 ** random.uniform(4, 6.5),
            first_forest=forest.sum(),
        )
    return problem


def assert_agrees_with_pyomo(problem):
    solution = solve_problem(problem)
    assert solution.objective == pytest.approx(reference_objective(problem), rel=1e-6, abs=100)
    return solution


@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in (1, 2))])
@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("quirk", LINES)
def test_agrees_with_a_variable_for_each_cohort(quirk, terms, seed):
    problem = random_problem(quirk, seed, most_years=16).replace(physical=True)
    problem = with_terms(problem, terms, [seed, QUIRKS.index(quirk)])
    plan = assert_agrees_with_pyomo(problem).plan
    z, x = states(problem, plan)
    assert x.min() >= -1e-3
    assert (x <= problem.carbon_density * (problem.land - z) + 1e-3).all()
    assert (z <= problem.usable_land + 1e-6).all()
    summed = totals(problem, plan)
    np.testing.assert_allclose(summed.carbon, x[1:].sum(axis=1), atol=1e-2, rtol=1e-10)
    unpaid = np.diff(uncredited_carbon(problem, plan).sum(axis=1))
    np.testing.assert_allclose(summed.net_capture - summed.credited_capture, unpaid, atol=1e-2)


@pytest.mark.parametrize("quirk", ["tree", "jumping carbon price", "pooled quota and fee"])
def test_the_payments_under_the_papers_accounting(quirk):
    assert_agrees_with_pyomo(with_terms(random_problem(quirk, 0), "payments", 3))


def test_the_objective_is_linear_in_the_exposures():
    deal = {"transfer": 15, "transfer_start": 2020, "transfer_end": 2040, "forest_payment": 1}
    run = solve(Scenario(sites=78, **deal))
    problem, plan = run.problem, run.solution.plan
    assert plan.ungrown.any() and plan.uncredited.any()
    cattle, carbon = exposures(problem, plan)
    more = np.linspace(0, 0.1, problem.site_count)
    moved = problem.replace(
        carbon_density=problem.carbon_density + more, productivity=problem.productivity - more
    )
    before, after = (each.discount @ flows(each, totals(each, plan)) for each in (problem, moved))
    assert after - before == pytest.approx((carbon - cattle) @ more, rel=1e-9)


def test_mature_forest_is_churned_but_once():
    # Under the paper's equations this clears and abandons 1.5e7 ha of the site's 1e7.
    problem = one_site(2, [0, 60], cattle_price=np.zeros(2), regrowth_rate=0.5, physical=True)
    solution = solve_problem(problem)
    assert solution.plan.cleared.sum() == pytest.approx(1e7)
    assert solution.objective == pytest.approx(3000 * 1e7 - 1e-4 * 1e7**2, rel=1e-8)


def test_the_cutoff_pays_nothing_for_that():
    problem = one_site(2, [0, 60], cattle_price=np.zeros(2), regrowth_rate=0.5, physical=True)
    solution = solve_problem(problem.replace(cutoff_transfer=problem.emission_price))
    assert solution.plan.cleared.sum() == pytest.approx(0, abs=1)


def test_cleared_regrowth_releases_what_it_holds():
    # Abandoned at once, a hectare holds half of its 100 t when cattle come to pay in year 2.
    land = np.array([1e4])
    problem = one_site(
        3, [10, 10, 10], land=land, farmland=land, regrowth_rate=0.5, physical=True
    ).replace(cattle_price=np.array([0.0, 0, 100]))
    summed = totals(problem, solve_problem(problem).plan)
    assert summed.regrown == pytest.approx([0, 5e5, 0], abs=1)
    assert summed.released == pytest.approx([0, 0, 5e5], abs=1)
    assert summed.carbon == pytest.approx([0, 5e5, 0], abs=1)
