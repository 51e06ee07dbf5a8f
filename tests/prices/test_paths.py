import math

import numpy as np
import pytest

from amazon_planner import PriceChain, Scenario, price_risk, solve
from model.errors import Cancelled
from model.planner.accounts import flows, totals
from model.planner.setup import build_problem
from model.prices.paths import simulate
from model.prices.receding import Policy
from model.storage.cache import Cache
from tests.prices.cases import SHORT, few_sites, small_risk


def followed(risk, *histories):
    return list(simulate(risk.first_year, histories, Cache(None), lambda: None, workers=1))


def without_timing(risk):
    return risk.to_dict() | {"seconds": None}


@pytest.fixture
def decisions(monkeypatch):
    """The year of each tree that is solved."""
    years, decide = [], Policy.decide

    def counted(policy, position, state):
        years.append(position.year)
        return decide(policy, position, state)

    monkeypatch.setattr(Policy, "decide", counted)
    return years


@pytest.mark.parametrize(
    "changes",
    [
        {"transfer": 15},
        pytest.param({"transfer": 0, "horizon": 200}, marks=pytest.mark.slow),
        {"transfer": 20, "cattle_tax": 0.1, "cattle_price": (50, 45, 35)},
        {"transfer": 20, "transfer_start": 2020, "accounting": "paper"},
        {"transfer": 2, "start_year": 2027, "protected_areas": True},
        {"forest_payment": 3, "start_year": 2027},
        {"avoided_clearing_payment": 1800, "reference_clearing": 714_600},
        {"transfer": 10, "xi": 1},
    ],
)
def test_equal_prices_give_the_deterministic_plan(changes):
    scenario = Scenario(sites=78, carbon_price=6.7, horizon=40).replace(**changes)
    plain = solve(scenario)
    chain = PriceChain((41.11, 41.11), ((0.7, 0.3), (0.2, 0.8)))
    risk = price_risk(scenario, False, chain=chain, tau=2, price_xi=1, paths=1, years=8)
    (path,) = risk.simulation.paths
    for value in (risk.value, path.value):
        assert value.objective == pytest.approx(plain.value.objective, rel=1e-6)
        assert value.to_dict() == pytest.approx(plain.value.to_dict(), abs=0.02)
    assert risk.first_year.agricultural_share == pytest.approx(plain.agricultural_share, abs=1e-4)
    assert path.agricultural_share == pytest.approx(plain.agricultural_share[:9], abs=1e-4)
    assert path.carbon_stock_gt == pytest.approx(plain.carbon_stock_gt[:9], abs=0.02)


@pytest.mark.parametrize("doubt", [math.inf, 0.5])
def test_no_decision_depends_on_a_price_not_yet_seen(doubt):
    risk, seen = small_risk(price_xi=doubt), (1, 0, 1)
    # Followed apart, so that they cannot share any work.
    (rising,), (falling,) = followed(risk, seen + (1,) * 4), followed(risk, seen + (0,) * 4)
    ours, theirs = rising.site_states()[0], falling.site_states()[0]
    assert np.array_equal(ours[:4], theirs[:4])
    assert ours[4].sum() > theirs[4].sum() + 1e4


def test_a_path_is_worth_what_its_plan_earns_at_its_prices():
    risk = small_risk(paths=2)
    for path in risk.simulation.paths:
        assert len(path.states) == 14
        known = build_problem(SHORT.replace(cattle_price=path.cattle_price), few_sites())
        earned = known.discount @ flows(known, totals(known, path.plan)) / 1e9
        assert path.value.planner_value == pytest.approx(earned, rel=1e-9)
        foresight = solve(SHORT.replace(cattle_price=path.cattle_price), False, data=few_sites())
        assert earned < foresight.value.planner_value

        cleared, abandoned = path.plan.dense(known)
        farmland = known.farmland + (cleared - abandoned).cumsum(axis=0)
        assert min(cleared.min(), abandoned.min()) >= 0
        assert (farmland > -1e-3).all() and (farmland < known.land + 1e-3).all()


def test_when_the_tree_reaches_the_horizon_the_policy_earns_the_first_years_value():
    risk = small_risk(SHORT.replace(horizon=4, carbon_price=0.3, transfer=0), tau=3)
    tree = risk.first_year.solved.tree
    chances = tree.probability(tree.baseline(risk.chain))[tree.lines[:, -1]]
    paths = followed(risk, *map(tuple, tree.state[tree.lines].tolist()))
    mean = chances @ [path.value.planner_value for path in paths]
    assert mean == pytest.approx(risk.value.planner_value, rel=1e-6)


def test_a_path_of_one_year_is_worth_the_first_years_value():
    risk = small_risk(paths=3, years=1)
    assert risk.simulation.value.to_dict() == pytest.approx(risk.value.to_dict(), abs=1e-3)


def test_paths_share_their_decisions_until_they_part(decisions):
    risk = small_risk()
    histories = [(1, 1, 1, 1), (1, 0, 0, 0), (1, 1, 1, 0), (1, 1, 1, 1)]
    decisions.clear()
    together = followed(risk, *histories)
    assert sorted(decisions) == [1, 1, 2, 2, 3, 3, 3]
    assert together[2].value == followed(risk, histories[2])[0].value


def test_the_seed_decides_the_paths():
    first, again, other = (small_risk(paths=2, years=8, seed=seed) for seed in (5, 5, 6))
    assert without_timing(first) == without_timing(again)
    assert first.scenario.seed == 5
    assert first.simulation.value != other.simulation.value


@pytest.mark.slow
def test_processes_give_the_same_result():
    alone, shared = (small_risk(paths=30, workers=workers) for workers in (1, 2))
    assert without_timing(alone) == without_timing(shared)


def test_a_cached_result_equals_a_fresh_one_and_solves_nothing(tmp_path, decisions):
    options = {"paths": 2, "years": 5, "price_xi": 1}
    fresh = without_timing(small_risk(**options))
    assert without_timing(small_risk(cache=tmp_path, **options)) == fresh
    decisions.clear()
    assert without_timing(small_risk(cache=tmp_path, **options)) == fresh
    assert decisions == []


@pytest.mark.parametrize(
    "change",
    [
        {"tau": 1},
        {"price_xi": 1},
        {"start_price": "low"},
        {"years": 3},
        {"chain": PriceChain((20, 70), np.full((2, 2), 0.5))},
        {"data": few_sites(1)},
        {"scenario": SHORT.replace(cattle_price=50)},
    ],
)
def test_the_cache_tells_settings_apart(tmp_path, change):
    usual = {"paths": 1, "years": 2}
    small_risk(cache=tmp_path, **usual)
    cached, fresh = small_risk(cache=tmp_path, **usual | change), small_risk(**usual | change)
    assert without_timing(cached) == without_timing(fresh)


def test_the_first_year_comes_first_and_then_each_path():
    updates, reports = [], []
    small_risk(paths=3, on_update=updates.append, progress=lambda *report: reports.append(report))
    assert [each.simulation and len(each.simulation.paths) for each in updates] == [None, 1, 2, 3]
    assert reports == sorted(reports)
    assert reports[-1] == (3, 3)


def test_a_cancelled_run_resumes_where_it_stopped(tmp_path, decisions):
    def stop_after_two(done, total):
        if done == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        small_risk(cache=tmp_path, paths=3, progress=stop_after_two)
    decisions.clear()
    resumed = small_risk(cache=tmp_path, paths=3)
    assert decisions == list(range(1, 14))
    assert without_timing(resumed) == without_timing(small_risk(paths=3))
