"""Both samplers against published figures, closed forms, known parameters and each other."""

import numpy as np
import pytest
from scipy import stats

from model.ambiguity.diagnostics import arviz
from model.ambiguity.gibbs import sample_gibbs
from model.ambiguity.nuts import sample_baseline
from model.ambiguity.regression import Projection
from model.ambiguity.summary import r_squared
from model.analysis.uncertainty.fitting import fit
from model.scenario import Scenario
from tests.ambiguity import simulated


@pytest.mark.parametrize("grid", [1043, 78])
def test_the_fit_reproduces_the_authors_gamma(engine, grid):
    fitted = fit(Scenario(sites=grid), engine=engine)
    assert fitted.gamma.site_means == pytest.approx(fitted.sites.carbon_density, rel=0.01)
    quantiles = fitted.gamma.summary.quantiles
    assert [*quantiles["sigma_u"].values()] == pytest.approx([0.1217, 0.1252, 0.1291], abs=4e-4)
    assert [*quantiles["sigma_v"].values()] == pytest.approx([0.179, 0.199, 0.223], abs=2.5e-3)
    assert fitted.warnings == []
    assert fitted.theta is None


def test_without_groups_the_posterior_is_normal_inverse_gamma(engine):
    regression = simulated.ungrouped_regression()
    if engine == "stan":
        draws, _ = sample_baseline(regression, Projection(regression.design), draws=3000)
    else:
        draws = sample_gibbs(regression, draws=3000)
    slopes, precisions = draws.pooled()

    x, y, weight = regression.design.regressors, regression.outcome, regression.weight
    inverse = np.linalg.inv(x.T @ (weight[:, None] * x))
    estimate, freedom = inverse @ x.T @ (weight * y), len(y) - 3
    squares = weight @ (y - x @ estimate) ** 2
    exact = [
        stats.t(freedom, estimate[k], np.sqrt(squares / freedom * inverse[k, k])) for k in range(3)
    ]
    exact.append(stats.gamma(freedom / 2, scale=2 / squares))
    for sample, law in zip([*slopes.T, precisions[:, 0]], exact, strict=True):
        assert stats.kstest(sample, law.cdf).statistic < 0.02


def test_the_municipal_fit_recovers_known_parameters(engine):
    sites, true_theta = simulated.municipal_sites()
    fitted = fit(data=sites, engine=engine).theta
    draws, truth = fitted.summary.draws, [*simulated.SLOPES, simulated.SIGMA_U, simulated.SIGMA_V]
    assert (np.abs(draws.mean(0) - truth) < 3 * draws.std(0)).all()
    assert (draws.std(0) < 0.06).all()
    low, high = np.quantile(fitted.site_draws, [0.05, 0.95], axis=(0, 1))
    assert 0.8 < np.mean((low < true_theta) & (true_theta < high)) < 0.99
    assert fitted.site_means == pytest.approx(fitted.site_draws.mean((0, 1)), rel=1e-6)
    assert fitted.diagnostics.faults == []


@pytest.mark.slow
@pytest.mark.stan
@pytest.mark.usefixtures("stan")
@pytest.mark.parametrize("name", ["gamma", "theta"])
def test_stan_and_gibbs_agree_within_monte_carlo_error(name):
    sites, _ = simulated.municipal_sites()
    found = []
    for engine in ("stan", "gibbs"):
        draws = fit(data=sites, engine=engine).parameters[name].draws
        values = np.concatenate([draws.coefficients, np.log(draws.precisions)], axis=-1)
        moments = np.concatenate([values, (values - values.mean((0, 1))) ** 2], axis=-1)
        errors = arviz().mcse(arviz().convert_to_dataset(moments))["x"].values
        found.append((moments.mean((0, 1)), errors))
    (first, first_error), (second, second_error) = found
    scores = (first - second) / np.hypot(first_error, second_error)
    assert np.abs(scores).max() < 4.5


def test_r_squared_is_the_share_of_variance_explained():
    regression = simulated.ungrouped_regression()
    coefficients = np.array([[1, 0.5, -0.5], [0, 0.1, 0.2]])
    predicted = coefficients @ regression.design.regressors.T
    explained, left = predicted.var(1), (regression.outcome - predicted).var(1)
    assert r_squared(regression, coefficients) == pytest.approx(explained / (explained + left))


def test_the_seed_decides_the_draws():
    regression = simulated.ungrouped_regression()
    first, again, other = (sample_gibbs(regression, seed, draws=20, warmup=5) for seed in (1, 1, 2))
    assert np.array_equal(first.coefficients, again.coefficients)
    assert not np.array_equal(first.coefficients, other.coefficients)
