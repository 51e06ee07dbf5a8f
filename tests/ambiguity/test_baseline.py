import dataclasses

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from model.ambiguity import posterior
from model.ambiguity.baseline import baseline
from model.ambiguity.inputs import gamma_inputs, site_regressors
from model.errors import InputError
from model.sites.bundled import bundled_sites
from tests.ambiguity.simulated import municipal_sites, with_columns

COARSE, FINE = bundled_sites(78), bundled_sites(1043)
MUNICIPAL, _ = municipal_sites()
every_kind = pytest.mark.parametrize(
    ("sites", "name"), [(COARSE, "gamma"), (COARSE, "theta"), (MUNICIPAL, "theta")]
)


def log_covariance(tilt):
    loadings = tilt.loadings.dense()
    return loadings @ np.linalg.solve(tilt.precision, loadings.T)


def test_the_precision_of_gamma_is_its_posteriors():
    inputs = gamma_inputs(COARSE)
    design = inputs.projection.design.matrix
    expected = design @ posterior.posterior_of(inputs.regression).covariance @ design.T
    assert log_covariance(baseline(COARSE).gamma) == pytest.approx(expected, abs=1e-7)


@every_kind
def test_no_shift_is_the_data_at_no_penalty(sites, name):
    tilt, _ = baseline(sites).of(name)
    _, gradient, hessian = tilt.expansion(np.zeros(tilt.size), np.zeros(78))
    assert np.array_equal(tilt.means(np.zeros(tilt.size)), sites.columns[f"{name}_fit"])
    assert tilt.penalty(np.zeros(tilt.size)) == 0 and not gradient.any()
    assert hessian == pytest.approx(tilt.precision, abs=1e-9)


@every_kind
def test_derivatives_match_finite_differences(sites, name):
    tilt, _ = baseline(sites).of(name)
    random = np.random.default_rng(0)
    shift, weights = random.standard_normal(tilt.size), random.standard_normal(78)
    jacobian, gradient, hessian = tilt.expansion(shift, weights)
    for derivative, function in [
        (jacobian.dense(), tilt.means),
        (gradient, lambda at: tilt.cost(at, weights)),
        (hessian, lambda at: tilt.expansion(at, weights).gradient),
    ]:
        expected = approx_fprime(shift, function, 1e-6)
        assert np.abs(derivative - expected).max() < 1e-5 * np.abs(expected).max()


@every_kind
def test_an_anchored_tilt_is_stationary_at_the_given_means(sites, name):
    tilt, _ = baseline(sites).of(name)
    shift, weights, means = np.full(tilt.size, 0.3), np.linspace(0, 1, 78), 0.9 * tilt.mean
    anchored = tilt.anchored(shift, weights, means)
    assert anchored.means(shift) == pytest.approx(means)
    assert anchored.expansion(shift, weights).gradient == pytest.approx(0, abs=1e-9)


@every_kind
def test_draws_have_the_datas_mean_and_the_stated_spread(sites, name):
    _, spread = baseline(sites).of(name)
    values = spread.values(spread.coefficient_draws(np.random.default_rng(0)))
    assert (np.abs(values.mean(0) - spread.mean) < 4 * values.std(0) / len(values) ** 0.5).all()
    assert np.log(values).std(0) == pytest.approx(spread.log_sds(spread.covariance), rel=0.05)


def test_the_reconstructed_penalty_is_the_stated_formula():
    tilt, columns = baseline(COARSE).theta, FINE.columns
    lat, heat = columns["lat"], columns["log_hist_temp"]
    groups = columns["id_group"][:, None] == np.arange(1, 79)
    design = np.column_stack(
        [lat**0, lat, lat**2, heat, heat**2, columns["log_hist_precip"], groups]
    )
    shift = np.random.default_rng(0).standard_normal(tilt.size)
    m = tilt.basis @ shift
    residual = 220 * (FINE.farmland / FINE.farmland.sum()) @ (design @ m) ** 2 / 0.389**2
    expected = 233 * np.log1p(residual / 466) + 35 * np.log1p(m[6:] @ m[6:] / 0.369**2 / 70)
    assert tilt.penalty(shift) == pytest.approx(expected)


def test_only_the_municipal_files_replace_the_reconstruction():
    assert baseline(FINE).theta.reconstructed and not baseline(FINE).gamma.reconstructed
    assert not baseline(MUNICIPAL).theta.reconstructed
    assert baseline(MUNICIPAL).theta_spread.source == "own"


def test_own_observations_are_refitted_and_too_few_fall_back():
    noise = np.random.default_rng(0).normal(0, 0.3, 1043)
    noisy = with_columns(FINE, log_co2e_ha_2017=FINE.columns["log_co2e_ha_2017"] + noise)
    spread = baseline(noisy).gamma_spread
    assert spread.source == "own"
    assert np.median(spread.precisions[:, 0]) ** -0.5 == pytest.approx(
        np.hypot(0.3, 0.125), rel=0.07
    )

    few = baseline(with_columns(FINE, slice(4)))
    assert few.gamma_spread.source == "bundled"
    assert log_covariance(few.gamma) == pytest.approx(log_covariance(baseline(FINE).gamma)[:4, :4])


def test_the_authors_gamma_files_need_no_regressor_columns():
    regression, (regressors, groups) = gamma_inputs(FINE).regression, site_regressors(COARSE)
    files = {
        "gamma_reg_x": regression.design.regressors,
        "gamma_reg_y": regression.outcome,
        "gamma_reg_group": regression.design.group + 1,
        "gamma_fit_x": regressors,
        "gamma_fit_group": groups,
    }
    bare = with_columns(COARSE, drop=("lat", "lon", "id_group"))
    found = baseline(dataclasses.replace(bare, attachments=files))
    assert log_covariance(found.gamma) == pytest.approx(log_covariance(baseline(COARSE).gamma))
    assert log_covariance(found.theta) == pytest.approx(log_covariance(baseline(COARSE).theta))


def test_a_group_never_observed_is_as_uncertain_as_the_groups_differ():
    groups = COARSE.columns["id_group"].copy()
    groups[40] = 999
    covariance = log_covariance(baseline(with_columns(COARSE, id_group=groups)).gamma)
    assert covariance[40, 40] ** 0.5 == pytest.approx(0.2, rel=0.05)


def test_farmland_in_one_site_still_gives_a_baseline():
    tilt = baseline(with_columns(FINE, z_2017=(np.arange(1043) == 900) * 1e3)).theta
    assert tilt.size == 1 + 78
    assert np.isfinite(log_covariance(tilt)).all()


def test_missing_columns_are_named():
    with pytest.raises(InputError, match="lacks: lon, id_group"):
        baseline(with_columns(COARSE, drop=("lon", "id_group")))


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("theta_reg_group", np.zeros_like, "fewer than 3 groups"),
        ("theta_reg_x", lambda x: x[:, [0, 1, 2, 3, 4, 5, 6, 6]], "collinear"),
        ("theta_reg_y", np.ones_like, "fit it exactly"),
        ("theta_reg_weight", lambda w: w * (np.arange(len(w)) % 60 == 0), "no more observations"),
        ("theta_fit_site", lambda site: np.maximum(site, 1), "no municipality in site 1"),
    ],
)
def test_municipal_files_that_cannot_be_fitted_are_refused(name, change, cause):
    files = {**MUNICIPAL.attachments, name: change(MUNICIPAL.attachments[name])}
    with pytest.raises(InputError, match=cause):
        baseline(dataclasses.replace(MUNICIPAL, attachments=files))


def test_the_shipped_posterior_is_current():
    assert not posterior.is_stale()


@pytest.mark.parametrize("change", [{"version": 0}, {"digest": "other"}, {"mean": np.zeros(84)}])
def test_a_changed_posterior_file_is_stale(tmp_path, change):
    with np.load(posterior.SHIPPED_FILE) as shipped:
        np.savez(tmp_path / "changed.npz", **{**shipped, **change})
    assert posterior.is_stale(tmp_path / "changed.npz")
