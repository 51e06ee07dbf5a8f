"""The solutions, put back into the equations as written, with differences taken afresh."""

import numpy as np
import pytest

from model.analysis.social_cost import climate
from model.climate import iteration
from model.climate.economy import REVEALED_CURVATURES
from model.climate.ensemble import ensemble_from
from model.climate.jump import solve_both_steps
from model.climate.one_state import OneState
from model.climate.two_state import RATES, TwoState
from model.errors import SolveError

MEMBERS = np.array([1.2, 1.6, 1.9, 2.1, 2.6]) / 1000
ENSEMBLE = ensemble_from(MEMBERS * 1000)
LAMBDA = 0.4


def weights_for(tilt):
    weights = np.exp(np.multiply.outer(tilt, MEMBERS))
    return weights / weights.sum(axis=-1, keepdims=True)


def entropy(weights):
    return (weights * np.log(weights * len(MEMBERS))).sum(axis=-1)


def jump_term(temperature, value, revealed):
    intensity = np.where(temperature > 1.5, 1.5 * (np.exp(1.25 * (temperature - 1.5) ** 2) - 1), 0)
    return intensity * (1 - np.mean([np.exp(value - each) for each in revealed], axis=0))


def two_state_residual(temperatures, value, emissions, curvature=0.0):
    """At the points that have a neighbour on every side."""
    y1, y2 = temperatures[1:-1, None], RATES[1:-1]
    here, emitted = value[1:-1, 1:-1], emissions[1:-1, 1:-1]
    ahead, behind = (value[1:-1, 2:] - here) / 0.001, (here - value[1:-1, :-2]) / 0.001
    weights = weights_for(-behind * LAMBDA * emitted / 0.01)
    sensitivity = weights @ MEMBERS
    np.testing.assert_allclose(emitted, -0.032 / (behind * LAMBDA * sensitivity), rtol=1e-8)
    drift = LAMBDA * (emitted * sensitivity - y2)
    damage = 0.00017675 + 0.0044 * y1 + curvature * np.maximum(y1 - 2, 0)
    return (
        -0.01 * here
        + 0.032 * np.log(emitted)
        + (value[2:, 1:-1] - here) / 0.04 * y2
        + np.where(drift > 0, ahead, behind) * drift
        + (0.032 - 1) / 0.01 * damage * y2
        + 0.01 * entropy(weights)
    )


@pytest.fixture(scope="module")
def solution():
    return solve_both_steps(TwoState(LAMBDA, ENSEMBLE))


def test_the_equation_holds_after_the_jump_on_the_whole_grid(solution):
    """The product solves this step from 2 °C up only; the full grid must give the same."""
    model, temperatures = TwoState(LAMBDA, ENSEMBLE), np.linspace(0, 4, 101)
    equation = model.equation(temperatures, REVEALED_CURVATURES[-1])
    solved = iteration.settle(equation, model.first_guess(temperatures), "")
    residual = two_state_residual(temperatures, solved.value, solved.emissions, 1 / 3)
    assert np.abs(residual).max() < 1e-8
    np.testing.assert_allclose(solved.value[50], solution.revealed_values[-1], atol=1e-6)


def test_the_equation_holds_before_a_random_jump(solution):
    assert solution.temperatures[-1] == pytest.approx(2.12)
    residual = two_state_residual(solution.temperatures, solution.value, solution.emissions)
    residual += jump_term(
        solution.temperatures[1:-1, None],
        solution.value[1:-1, 1:-1],
        solution.revealed_values[:, 1:-1],
    )
    assert np.abs(residual).max() < 1e-8
    assert solution.residual < 1e-8


def test_the_equation_and_the_boundary_hold_before_a_jump_at_the_threshold():
    solved = solve_both_steps(TwoState(LAMBDA, ENSEMBLE), at_threshold=True)
    assert solved.temperatures[-1] == pytest.approx(2)
    boundary = -np.log(np.exp(-solved.revealed_values).mean(axis=0))
    np.testing.assert_allclose(solved.value[-1], boundary, atol=1e-8)
    residual = two_state_residual(solved.temperatures, solved.value, solved.emissions)
    assert np.abs(residual).max() < 1e-8


def test_steeper_damages_are_worth_less(solution):
    assert solution.revealed_values.shape == (20, len(RATES))
    assert (np.diff(solution.revealed_values, axis=0) < 0).all()


def test_the_one_state_equation_holds():
    solved = solve_both_steps(OneState(ENSEMBLE))
    value, y, emitted = solved.value, solved.temperatures[1:-1], solved.emissions[1:-1]
    slope = np.diff(value)[1:] / 0.01 - 96.8 * (0.00017675 + 0.0044 * y)
    risk = (1.2 * MEMBERS.mean()) ** 2 * (np.diff(value, 2) / 0.01**2 - 96.8 * 0.0044)
    weights = weights_for(-slope * emitted / 0.01)
    harm = slope * (weights @ MEMBERS)
    residual = (
        -0.01 * value[1:-1]
        + 0.032 * np.log(emitted)
        + harm * emitted
        + risk * emitted**2 / 2
        + 0.01 * entropy(weights)
        + jump_term(y, value[1:-1], solved.revealed_values)
    )
    assert np.abs(residual).max() < 1e-8
    assert np.abs(0.032 / emitted + harm + risk * emitted).max() < 1e-8


def test_the_normal_has_its_closed_form_worst_case():
    normal, mean, variance = ensemble_from(None), 1.861949e-3, 0.416792e-3**2
    tilt = normal.worst_tilt()
    assert tilt * (mean + tilt * variance) == pytest.approx(3.2)
    assert normal.tilted(tilt) == pytest.approx((mean + tilt * variance, tilt**2 * variance / 2))


@pytest.mark.parametrize("rate", [0.3, np.inf])
def test_failure_to_converge_is_an_error_and_is_not_cached(rate, monkeypatch, tmp_path):
    monkeypatch.setattr(iteration, "MAX_STEPS", 2)
    with pytest.raises(SolveError, match="did not converge"):
        climate(rate, tmp_path)
    assert not list(tmp_path.iterdir())
