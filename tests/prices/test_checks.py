"""Price risk never returns an impossible plan, and never drops a term of the deal."""

import numpy as np
import pytest

from amazon_planner import InputError, Scenario, price_risk
from model.analysis.price_risk import checks
from model.planner.accounts import states
from model.planner.conditions import HIGHEST_RATE
from model.sites.bundled import bundled_sites
from reporting.words import Words
from tests.prices.cases import SHORT, few_sites, small_risk

COARSE = Scenario(sites=78, carbon_price=6.7, horizon=60)
ENDING = COARSE.replace(transfer=15, transfer_end=2047, horizon=200)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"transfer": 25, "transfer_start": 2030}, "rising_transfer", "every year from the start"),
        ({"transfer": 10, "transfer_growth": 0.03}, "rising_transfer", "cut-off"),
        ({"transfer": 3, "regrowth_cutoff": True}, "cutoff", "leave the cut-off out"),
        (ENDING.changes(), "impossible", "this transfer schedule"),
        (
            {"transfer": 25, "transfer_start": 2030, "regrowth_cutoff": False},
            "impossible",
            "pay the same transfer",
        ),
        ({"carbon_price": (2,) * 10 + (40,)}, "impossible", "give one carbon price"),
    ],
)
def test_what_the_papers_equations_cannot_do_is_refused(changes, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        price_risk(COARSE.replace(**changes), tau=1)
    assert refusal.value.key == f"prices.{key}"
    assert "risco de preço" in Words("pt").cause(refusal.value)


def test_the_papers_accounting_gives_its_numbers_with_a_warning(command):
    risk = price_risk(ENDING.replace(accounting="paper"), tau=1)
    solved = risk.first_year.solved
    negative = (states(solved.problem, solved.solution.plan)[1] < -1e4).any(axis=0)
    assert negative.any() and set(np.flatnonzero(negative)) <= set(risk.overdrafts)
    assert "prices.cannot_happen" in [warning.key for warning in risk.warnings]
    assert "cannot happen" in risk.dataset.attrs["warnings"]
    flags = [part for pair in ENDING.to_query().items() for part in (f"--{pair[0]}", pair[1])]
    flags = ["price-risk", "--tau", 1, *(flag.replace("_", "-") for flag in flags)]
    assert "cannot happen" in command(*flags, "--accounting", "paper").err
    command(*flags).assert_refused("impossible plan")


def test_a_possible_plan_that_clears_regrowth_says_whose_equations_it_is_on():
    ending = COARSE.replace(transfer=15, transfer_end=2022, carbon_price=3, horizon=80)
    for scenario, warned in ((ending, True), (ending.reset("transfer_end"), False)):
        keys = [warning.key for warning in price_risk(scenario, tau=0).warnings]
        assert ("prices.on_paper" in keys) == warned


def test_a_path_that_goes_below_zero_is_refused_too(monkeypatch):
    found = checks.overdrafts
    monkeypatch.setattr(
        checks,
        "overdrafts",
        lambda line, *rest: {0: 3} if line.node_count == 5 else found(line, *rest),
    )
    assert small_risk(years=5).overdrafts == {}
    with pytest.raises(InputError, match=r"swings this far.*from 2020"):
        small_risk(paths=1, years=5)


@pytest.mark.parametrize("seed", range(12))
def test_carbon_stays_between_nothing_and_a_mature_forest(seed):
    random = np.random.default_rng(seed)
    scenario = SHORT.replace(
        carbon_price=random.uniform(0, 6),
        transfer=random.uniform(0, 4, random.choice([1, 1, 6])),
        regrowth_cutoff=False,
        cattle_price=random.uniform(20, 70, random.choice([1, 1, 6])),
        clearing_fee=random.choice([0, 100]),
        seed=seed,
    )
    sites = few_sites(seed)
    try:
        risk = small_risk(scenario, data=sites, paths=2)
    except InputError as refusal:
        assert refusal.key == "prices.impossible"
        risk = small_risk(scenario.replace(accounting="paper"), data=sites, paths=2)
        assert risk.overdrafts
        return
    for path in risk.simulation.paths:
        farmland, carbon = path.site_states()
        slack = 1e-6 * sites.carbon_density * sites.land + 1
        assert (-slack <= carbon).all()
        assert (carbon <= sites.carbon_density * (sites.land - farmland) + slack).all()
        assert path.farmland_after(6) == pytest.approx(farmland[6], abs=1e-3)


def test_protected_forest_stands_along_every_path_from_today():
    risk = price_risk(
        Scenario.today(sites=78, carbon_price=1, horizon=30), tau=1, paths=1, years=20
    )
    problem, (path,) = risk.constant_price.problem, risk.simulation.paths
    farmland = path.site_states()[0]
    assert farmland[0].sum() > bundled_sites(78).farmland.sum() + 7e6
    assert (farmland <= problem.usable_land + 1e-3).all()
    assert (farmland[-1] > problem.usable_land - 1).any()
    assert risk.simulation.years[0] == risk.first_year.branchings()[0]["year"] == 2027


def test_a_payments_condition_rests_on_the_first_forest_all_along_a_path():
    sites = few_sites()
    scenario = SHORT.replace(carbon_price=0, transfer=0, forest_payment=0.01)
    (path,) = small_risk(scenario, paths=1).simulation.paths
    cleared = np.bincount(path.plan.node, path.plan.cleared)
    assert cleared[:6] == pytest.approx(HIGHEST_RATE * (sites.land - sites.farmland).sum(), 1e-4)
    paid = path.course.paid @ np.exp(-0.02 * np.arange(14)) / 1e9
    assert path.value.net_transfers == pytest.approx(paid)
