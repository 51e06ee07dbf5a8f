"""stan/tilted.stan, and the estimates made from its draws, against answers known otherwise."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from model.ambiguity import estimates
from model.ambiguity.baseline import baseline
from model.ambiguity.gibbs import Draws
from model.ambiguity.hierarchy import Hierarchy
from model.ambiguity.nuts import sample_tilted
from model.ambiguity.regression import Design, Projection
from model.ambiguity.spread import Spread
from model.sites.bundled import bundled_sites
from tests.ambiguity.simulated import municipal_sites

SD = 1e-3  # so small that exp is linear, and the tilt Gaussian


def needs_stan(test):
    return pytest.mark.slow(pytest.mark.stan(pytest.mark.usefixtures("stan")(test)))


def two_sites(group_shape=1e6):
    """log value = β + ν[site], with β ~ N(0, SD² / η) and ν ~ N(0, (2 SD)² / ζ)."""
    shape = np.array([1e6, group_shape])
    hierarchy = Hierarchy(
        SD * np.diag([1, 2, 2]), np.array([1.0, 0, 0]), np.zeros(3), shape, shape, False
    )
    projection = Projection(Design(np.ones((2, 1)), np.arange(2), 2))
    precisions = np.random.default_rng(0).gamma(shape, 1 / shape, (4000, 2))
    return Spread(np.ones(2), hierarchy, projection, precisions, ("intercept",), "reconstructed")


# Tilting N(0, C) by exp(−g·ρ) gives N(−C g, C), at a relative entropy of gᵀ C g / 2. Weights
# (1, 0.5) / SD make g = (1.5, 1, 0.5) / SD, so the mean is −(1.5, 4, 2) SD, the sites move by
# −(5.5, 3.5) SD, and the entropy is (2.25 + 4 + 1) / 2. The curvature of exp changes these by 0.5%.
WEIGHTS = np.array([1, 0.5]) / SD
BY_HAND = SD * np.array([-1.5, -4, -2])


def assert_gaussian_estimates(spread, draws):
    means = estimates.site_means(spread, WEIGHTS, draws).mean
    assert (means - 1) / SD == pytest.approx([-5.5, -3.5], rel=0.02)
    assert estimates.relative_entropy(spread, WEIGHTS, draws, means) == pytest.approx(
        3.625, rel=0.03
    )


def test_estimates_from_exact_draws_of_a_gaussian_tilt():
    spread = two_sites()
    coefficients = BY_HAND + spread.coefficient_draws(np.random.default_rng(1))
    assert_gaussian_estimates(spread, Draws(coefficients[None], spread.precisions[None]))


@needs_stan
def test_stan_matches_a_gaussian_tilt_worked_by_hand():
    spread = two_sites()
    draws = sample_tilted(spread, WEIGHTS)
    coefficients, _ = draws.pooled()
    assert coefficients.mean(0) == pytest.approx(BY_HAND, abs=0.12 * SD)
    assert coefficients.std(0) == pytest.approx(SD * np.array([1, 2, 2]), rel=0.07)
    assert_gaussian_estimates(spread, draws)


@needs_stan
def test_the_tilt_widens_the_group_variance():
    # Integrating ν out leaves Gamma(ζ; 60, 60) × exp((4 + 1) / (2 ζ)), whose mode near 1 is meant.
    zeta = np.linspace(0.3, 3, 3000)
    expected = softmax(59 * np.log(zeta) - 60 * zeta + 2.5 / zeta) @ zeta
    _, precisions = sample_tilted(two_sites(group_shape=60), WEIGHTS).pooled()
    assert expected < 0.96
    assert precisions[:, 1].mean() == pytest.approx(expected, abs=0.01)


@needs_stan
@pytest.mark.parametrize(
    ("municipal", "name"), [(False, "gamma"), (False, "theta"), (True, "theta")]
)
def test_a_mild_tilt_matches_reweighted_baseline_draws(municipal, name):
    _, spread = baseline(municipal_sites()[0] if municipal else bundled_sites(78)).of(name)
    random = np.random.default_rng(0)
    values = np.vstack([spread.values(spread.coefficient_draws(random)) for _ in range(20)])
    weights = random.uniform(-0.3, 1, 78) / spread.mean
    weights /= (values @ weights).std()
    probability = softmax(-values @ weights)
    expected = probability @ values
    expected_error = np.sqrt(probability**2 @ (values - expected) ** 2)
    entropy = -weights @ expected - logsumexp(-values @ weights) + np.log(len(values))

    draws = sample_tilted(spread, weights)
    means, error = estimates.site_means(spread, weights, draws)
    assert (np.abs(means - expected) < 4.5 * np.hypot(error, expected_error)).all()
    assert (np.abs(spread.mean - expected) > 20 * error).any()
    assert estimates.relative_entropy(spread, weights, draws, means) == pytest.approx(
        entropy, abs=0.08
    )
