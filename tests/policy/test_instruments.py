"""Instruments in a Scenario: what each does, alone and together."""

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, load, solve
from model.sites.geography import main_state

BASE = Scenario(sites=78, carbon_price=6.7)
SHORT = BASE.replace(horizon=30, carbon_price=2)  # brief enough for Pyomo, and still clears
POLICIES = {
    "tax": {"cattle_tax": 0.3},
    "fee": {"clearing_fee": 400},
    "quota": {"clearing_quota": 2e5},
    "moratorium": {"clearing_quota": 0},
    "states": {"protected_states": ["PA", "MT"]},
    "sites": {"protected_sites": range(40, 79)},
}
TOGETHER = {
    "cattle_tax": 0.05,
    "clearing_fee": 50,
    "clearing_quota": 3e5,
    "protected_states": ["RO"],
    "protected_sites": [45, 46],
    "transfer": 0.25,
}
AGAINST_PYOMO = POLICIES | {
    "together": TOGETHER,
    "pooled": TOGETHER | {"pooled_adjustment": True},
    "schedule": TOGETHER | {"transfer": 12, "transfer_start": 2025, "transfer_end": 2040},
    "ambiguity": TOGETHER | {"xi": 2},
}


def objective_from_the_dataset(run):
    """The model's sum, from Z, X, U and V alone."""
    scenario, data = run.scenario, run.dataset
    farmland, carbon = data.Z.values[1:], data.X.values.sum(axis=1)
    cleared, abandoned = (data[name].values[: scenario.horizon].sum(axis=1) for name in "UV")
    net = np.diff(carbon) - 2.094215255 * farmland.sum(axis=1)
    flows = (
        (scenario.carbon_price + scenario.transfer) * net
        + 41.11 * (1 - scenario.cattle_tax) * farmland @ run.sites.productivity
        - scenario.clearing_fee * cleared
        - (1.66e-4 * cleared**2 + 1e-4 * abandoned**2) / 2
    )
    return np.exp(-0.02 * np.arange(scenario.horizon)) @ flows / 1e9


@pytest.mark.slow
@pytest.mark.parametrize("name", AGAINST_PYOMO)
def test_the_fast_solver_agrees_with_pyomo(name):
    scenario = SHORT.replace(**AGAINST_PYOMO[name])
    fast, general = solve(scenario), solve(scenario.replace(solver="highs"))
    assert max(fast.gap, general.gap) <= 1e-6
    assert fast.value.objective == pytest.approx(general.value.objective, rel=2e-6)
    np.testing.assert_allclose(fast.agricultural_share, general.agricultural_share, atol=1e-4)
    usual = solve(scenario.business_as_usual())
    assert np.abs(fast.agricultural_share - usual.agricultural_share).max() > 1e-3


@pytest.mark.parametrize("policy", [*POLICIES.values(), TOGETHER], ids=[*POLICIES, "together"])
def test_the_certified_objective_is_what_the_trajectories_earn(policy):
    run = solve(BASE.replace(**policy))
    assert run.gap <= 1e-6
    assert run.value.objective == pytest.approx(objective_from_the_dataset(run), rel=1e-9)
    assert run.value.objective == pytest.approx(run.solution.objective / 1e9, rel=1e-9)


@pytest.mark.parametrize("xi", [np.inf, 2])
def test_quota_and_protection_hold_together(xi):
    run = solve(BASE.replace(**TOGETHER, xi=xi))
    cleared = np.nan_to_num(run.dataset.U.values)
    protected = (main_state(run.sites) == "RO") | np.isin(run.sites.ids, [45, 46])
    assert run.gap <= 1e-6
    assert cleared.sum(axis=1).max() == pytest.approx(3e5, rel=1e-6)
    assert not cleared[:, protected].any()
    assert solve(BASE.replace(xi=xi)).dataset.U[:, protected].sum() > 1e6


def test_a_tax_is_a_lower_cattle_price_whose_revenue_stays_in_brazil():
    taxed = solve(BASE.replace(cattle_tax=0.25)).value
    cheaper = solve(BASE.replace(cattle_price=41.11 * 0.75)).value
    assert taxed.objective == pytest.approx(cheaper.planner_value, rel=1e-6)
    assert taxed.taxes_and_fees == pytest.approx(cheaper.agricultural_output / 3, rel=1e-4)


@pytest.mark.parametrize("policy", [{"clearing_fee": 1e5}, {"protected_sites": range(1, 79)}])
def test_the_strictest_settings_are_a_moratorium(policy):
    run, moratorium = solve(BASE.replace(**policy)), solve(BASE.replace(clearing_quota=0))
    assert not run.totals.cleared.any()
    assert run.value.planner_value == pytest.approx(moratorium.value.planner_value, rel=1e-6)


def test_a_quota_that_never_binds_changes_nothing():
    loose = solve(BASE.replace(clearing_quota=1e8))
    assert loose.value.planner_value == pytest.approx(236.06515, rel=1e-6)


def test_instruments_leave_the_calibrated_carbon_price_alone():
    assert solve(Scenario(sites=78, **TOGETHER)).scenario.carbon_price == 6.7


def test_a_link_or_a_header_without_instruments_means_what_it_did():
    scenario = Scenario(sites=78, carbon_price=6.7, transfer=15)
    assert scenario.to_query() == {"sites": "78", "carbon_price": "6.7", "transfer": "15"}
    assert Scenario.from_dict(scenario.to_query()) == scenario
    idle = scenario.replace(cattle_tax=0, clearing_quota="none", protected_states="")
    assert solve(scenario).value.planner_value == pytest.approx(359.73807, rel=1e-6)
    assert solve(idle).from_cache


def test_instruments_survive_a_link_and_a_saved_file(tmp_path):
    run = solve(BASE.replace(**TOGETHER))
    assert Scenario.from_dict(run.scenario.to_query()) == run.scenario
    run.save(tmp_path / "run.nc")
    loaded = load(tmp_path / "run.nc")
    assert loaded.scenario == run.scenario
    assert loaded.value.to_dict() == pytest.approx(run.value.to_dict())


def test_an_unknown_site_is_named():
    with pytest.raises(InputError, match="site 500"):
        solve(BASE.replace(protected_sites=[3, 500]))
