import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import logsumexp, rel_entr

from amazon_planner import PriceChain, Scenario, price_risk
from model.planner.accounts import flows, totals
from tests.planner.reference import reference_objective
from tests.prices.cases import PUBLISHED, SHORT, WIDE, few_sites, small_risk

KEPT = math.exp(-0.02)


def recursive_value(risk):
    """The plan's V by the defining recursion, as a present value in billions."""
    solved, doubt = risk.first_year.solved, risk.settings.price_xi
    flow = flows(solved.problem, totals(solved.problem, solved.solution.plan)) / 1e9
    state = solved.tree.state

    def value(node):
        children = np.flatnonzero(solved.tree.parent == node)
        ahead = np.array([value(child) for child in children])
        if len(children) == 2:
            chances = [risk.chain.transition[state[node]][state[child]] for child in children]
            ahead = -doubt * logsumexp(-ahead / doubt, b=chances)
        return (1 - KEPT) * flow[node] + KEPT * ahead.sum()

    return value(0) / (1 - KEPT)


@pytest.mark.parametrize("doubt", [0.05, 0.2, 1, 50])
@pytest.mark.parametrize("tau", [1, 3])
def test_the_value_obeys_the_recursion(doubt, tau):
    risk = small_risk(price_xi=doubt, tau=tau)
    assert risk.value_by_tau[-1] == pytest.approx(recursive_value(risk), rel=1e-6)
    assert risk.value.planner_value + risk.value.uncertainty_cost == pytest.approx(
        risk.value_by_tau[-1]
    )
    assert risk.gap <= 1e-6


def test_a_search_over_the_probability_with_pyomo_finds_the_same_saddle():
    risk = small_risk(SHORT.replace(horizon=6), price_xi=0.1, tau=1, data=few_sites(count=3))
    policy = risk.first_year.case.policy
    game = policy.game(policy.start, 1)

    def worth(stay):
        chances = np.array([[1 - stay, stay]])
        penalty = KEPT * 0.1 / (1 - KEPT) * rel_entr(chances, WIDE.transition[1]).sum()
        return reference_objective(game.weighted(chances)) / 1e9 + penalty

    worst = minimize_scalar(worth, bounds=(0.01, 0.99), options={"xatol": 1e-4})
    assert risk.value_by_tau[-1] == pytest.approx(worst.fun, rel=2e-6)
    assert risk.worst_case == {"low_to_low": None, "high_to_high": pytest.approx(worst.x, abs=2e-3)}
    assert worst.x < 0.6


@pytest.mark.parametrize("doubt", [1e6, 1e15, 1e300])
def test_a_large_xi_gives_the_neutral_answer(doubt):
    neutral, doubting = small_risk(paths=2), small_risk(paths=2, price_xi=doubt)
    assert doubting.value.to_dict() == pytest.approx(neutral.value.to_dict(), abs=1e-4)
    assert doubting.worst_case == pytest.approx({"low_to_low": 0.6, "high_to_high": 0.7}, abs=1e-5)
    assert doubting.simulation.value.to_dict() == pytest.approx(
        neutral.simulation.value.to_dict(), abs=1e-4
    )


def test_more_doubt_lowers_the_value_and_the_odds_of_a_high_price():
    risks = [small_risk(price_xi=doubt) for doubt in (math.inf, 2, 0.5, 0.1)]
    assert (np.diff([risk.value_by_tau[-1] for risk in risks]) < 0).all()
    assert (np.diff([risk.worst_case["high_to_high"] for risk in risks]) < 0).all()


def test_doubt_cannot_make_the_impossible_happen():
    risk = small_risk(
        chain=PriceChain((20, 70), ((0.5, 0.5), (0, 1))), start_price="low", price_xi=0.2
    )
    assert risk.worst_case["high_to_high"] == 1
    assert risk.worst_case["low_to_low"] > 0.6
    assert risk.value_by_tau[-1] == pytest.approx(recursive_value(risk), rel=1e-6)


@pytest.mark.parametrize(
    ("doubt", "carbon_price", "transfer", "published"),
    [
        pytest.param(1, 6.5, 0, (0.914, 0.518), marks=pytest.mark.slow),
        (1, 6.5, 15, (0.723, 0.814)),
        pytest.param(0.5, 6.1, 0, (0.983, 0.164), marks=pytest.mark.slow),
        (0.5, 6.1, 15, (0.741, 0.800)),
    ],
)
def test_the_worst_case_probabilities_are_the_published_ones(
    doubt, carbon_price, transfer, published
):
    scenario = Scenario(sites=78, carbon_price=carbon_price, transfer=transfer)
    risk = price_risk(scenario, chain=PUBLISHED, price_xi=doubt)
    assert list(risk.worst_case.values()) == pytest.approx(published, abs=0.005)
