import itertools

import numpy as np
import pytest

from amazon_planner import PriceChain, Scenario, price_risk, solve
from model.prices.tree import price_tree
from tests.planner.reference import reference_objective
from tests.prices.cases import PUBLISHED, SHORT, WIDE, few_sites, small_risk

PARTS = ("agricultural_output", "net_transfers", "forest_services", "adjustment_costs")


def test_a_small_tree_by_hand():
    tree = price_tree(WIDE.transition, 1, 1, 3)
    assert tree.parent.tolist() == [-1, 0, 1, 0, 3]
    assert tree.state.tolist() == [1, 0, 0, 1, 1]
    assert tree.probability(tree.baseline(WIDE)) == pytest.approx([1, 0.3, 0.3, 0.7, 0.7])


@pytest.mark.parametrize("tau", range(7))
def test_the_tree_has_one_node_for_each_history(tau):
    tree = price_tree(WIDE.transition, 1, tau, 9)
    histories = [tuple(tree.history(node)) for node in range(len(tree.parent))]
    futures = ((1, *draws) for draws in itertools.product((0, 1), repeat=tau))
    whole = [future + future[-1:] * (8 - tau) for future in futures]
    assert sorted(histories) == sorted({line[:end] for line in whole for end in range(1, 10)})
    assert all(
        histories[above] == histories[node][:-1] for node, above in enumerate(tree.parent) if node
    )
    assert np.bincount(tree.year, tree.probability(tree.baseline(WIDE))) == pytest.approx(1)


def test_impossible_branches_are_left_out():
    falls_for_good = PriceChain((20, 70), ((1, 0), (0.5, 0.5)))
    tree = price_tree(falls_for_good.transition, 1, 3, 6)
    assert len(tree.lines) == 4
    assert tree.probability(tree.baseline(falls_for_good)).min() > 0


@pytest.mark.parametrize(
    ("transfer", "published"),
    [
        (0, (356, 0, -111, 5, 239)),
        (10, (59, 142, 98, 10, 289)),
        (15, (33, 237, 109, 15, 364)),
        (25, (15, 420, 116, 22, 528)),
    ],
)
def test_the_first_year_table_is_the_published_one(transfer, published):
    risk = price_risk(Scenario(sites=78, carbon_price=6.9, transfer=transfer), chain=PUBLISHED)
    ours = [getattr(risk.value, part) for part in (*PARTS, "planner_value")]
    assert ours == pytest.approx(published, abs=1.5)
    assert risk.gap <= 1e-6
    assert risk.value.objective == pytest.approx(risk.first_year.solved.solution.objective / 1e9)


@pytest.mark.parametrize(
    ("tau", "changes"),
    [
        (0, {}),
        (1, {"pooled_adjustment": True}),
        (2, {"transfer": (0, 0, 4, 8), "accounting": "paper"}),
        (2, {"forest_payment": 20, "avoided_clearing_payment": 300, "reference_clearing": 9e4}),
        (3, {"clearing_quota": 2e5, "protected_sites": (2,)}),
        (4, {"cattle_tax": 0.2, "clearing_fee": 50, "horizon": 8}),
        pytest.param(6, {"horizon": 7}, marks=pytest.mark.slow),
        (3, {"horizon": 2}),
        (3, {"horizon": 1}),
    ],
)
def test_pyomo_finds_the_same_optimum(tau, changes):
    risk = small_risk(SHORT.replace(**changes), tau=tau, data=few_sites(tau, 4))
    theirs = reference_objective(risk.first_year.solved.problem) / 1e9
    assert risk.value.objective == pytest.approx(theirs, rel=1e-6)


def test_idle_land_earns_the_expected_price():
    """With nothing to gain by moving, output is a sum that needs no tree."""
    sites = few_sites()
    risk = small_risk(SHORT.replace(carbon_price=0, transfer=0, clearing_quota=0), tau=3)
    powers = (np.linalg.matrix_power(WIDE.transition, min(year, 3)) for year in range(14))
    prices = [power[1] @ WIDE.prices for power in powers]
    output = sites.productivity @ sites.farmland * np.exp(-0.02 * np.arange(14)) @ prices
    assert risk.value.agricultural_output == pytest.approx(output / 1e9)


@pytest.mark.parametrize(("start", "price"), [("high", 70), ("low", 20)])
def test_without_branches_the_first_price_lasts(start, price):
    risk = small_risk(tau=0, start_price=start)
    plain = solve(SHORT.replace(cattle_price=price), False, data=few_sites())
    assert risk.value.planner_value == pytest.approx(plain.value.planner_value, rel=1e-6)
    assert risk.tau_change is None


def test_the_change_in_value_is_that_from_the_shorter_tree():
    longer, shorter = small_risk(tau=3), small_risk(tau=2)
    change = longer.value.planner_value - shorter.value.planner_value
    assert longer.tau_change == pytest.approx(change, abs=1e-5)
    assert abs(longer.tau_change) < abs(shorter.tau_change)


def test_the_cattle_price_scales_the_chain():
    scaled = small_risk(SHORT.replace(cattle_price=2 * 41.11))
    doubled = small_risk(chain=PriceChain((40, 140), WIDE.transition))
    assert scaled.value.to_dict() == pytest.approx(doubled.value.to_dict())
    assert scaled.constant_price.scenario.cattle_price == pytest.approx(2 * WIDE.stationary_price)


@pytest.mark.slow
def test_the_longest_tree_on_the_fine_grid_is_certified():
    risk = price_risk(Scenario(carbon_price=6.9, transfer=10), False, tau=6)
    changes = np.abs(np.diff(risk.value_by_tau))
    assert risk.gap <= 1e-6
    assert (np.diff(changes) < 0).all()
