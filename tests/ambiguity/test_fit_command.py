import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from model.ambiguity.diagnostics import Diagnostics, arviz
from model.ambiguity.inputs import gamma_inputs
from model.analysis.uncertainty.fitting import fit
from model.sites.bundled import bundled_sites
from tests.ambiguity.simulated import municipal_sites
from tests.sites.samples import authors_folder, fitting_files

SAMPLE = Path(__file__).parents[1] / "fixtures" / "fit_v1"


def test_fit_writes_means_draws_and_tables(command, tmp_path):
    out = tmp_path / "new" / "fit"
    result = command("fit", "--sites", 78, "--out", out, "--json").json
    assert result == json.loads((out / "fit.json").read_text())
    assert result["theta"] is None and result["warnings"] == []
    assert result["gamma"]["diagnostics"]["r_hat"] < 1.01

    means = pd.read_csv(out / "site_means.csv", index_col="id")
    assert means["gamma_fit"].tolist() == pytest.approx(result["gamma"]["site_means"])
    table = pd.read_csv(out / "quantiles.csv", index_col="term")
    assert table.loc["r_squared", "q50"] == pytest.approx(result["gamma"]["r_squared"]["q50"])
    draws = arviz().from_netcdf(out / "draws.nc").posterior
    assert draws["gamma"].shape == (4, 1500, 78)
    assert draws["gamma"].astype(float).mean(("chain", "draw")).values == pytest.approx(
        means["gamma_fit"]
    )
    assert draws["gamma_sigma_v"].median() == pytest.approx(table.loc["sigma_v", "q50"])


def test_fit_takes_theta_too_from_the_authors_folder(command, tmp_path):
    fitting_files(tmp_path, authors_folder(tmp_path))
    flags = ("--sites", 78, "--data", tmp_path, "--out", tmp_path / "fit", "--draws", 100)
    result = command("fit", *flags, "--json").json
    assert result["gamma"]["source"] == result["theta"]["source"] == "own"
    assert len(result["theta"]["quantiles"]) == 8 + 2
    means = pd.read_csv(tmp_path / "fit" / "site_means.csv")
    assert means["theta_fit"].tolist() == pytest.approx(result["theta"]["site_means"])


def test_without_group_effects_the_quantiles_are_least_squares_intervals(command, tmp_path):
    from scipy import stats

    result = command("fit", "--no-group-effects", "--out", tmp_path, "--json").json
    assert (result["engine"], result["group_effects"]) == ("closed_form", False)
    regression = gamma_inputs(bundled_sites(1043)).regression
    regressors, freedom = regression.design.regressors, 1042 - 6
    slopes, (squares,), *_ = np.linalg.lstsq(regressors, regression.outcome)
    errors = np.sqrt(squares / freedom * np.diag(np.linalg.inv(regressors.T @ regressors)))
    *bands, sd = result["gamma"]["quantiles"].values()
    assert [band["q90"] for band in bands] == pytest.approx(
        stats.t.ppf(0.9, freedom, slopes, errors)
    )
    assert sd["q10"] == pytest.approx(np.sqrt(squares / stats.chi2.ppf(0.9, freedom)))
    explained = 1 - squares / 1042 / regression.outcome.var()
    assert result["gamma"]["r_squared"]["q50"] == pytest.approx(explained, abs=0.005)

    draws = xr.load_dataset(tmp_path / "draws.nc", group="posterior")
    assert "gamma_nu" not in draws and "gamma_sigma_v" not in draws
    assert draws.gamma_beta.std(("chain", "draw")).values == pytest.approx(errors, rel=0.04)
    assert draws.gamma_sigma_u.quantile(0.1) == pytest.approx(sd["q10"], rel=2e-3)


def test_the_closed_form_fits_theta_too_and_takes_no_sampler(command, tmp_path):
    fitted = fit(data=municipal_sites()[0], group_effects=False, draws=50)
    assert list(fitted.theta.summary.quantiles)[-1] == "sigma_u" and fitted.warnings == []
    assert fitted._repr_html_().count("Bayesian R²") == 2
    flags = ("--no-group-effects", "--engine", "stan", "--out", tmp_path)
    command("fit", *flags).assert_refused("closed form")


def test_poor_diagnostics_are_loud(command, tmp_path):
    outcome = command("fit", "--sites", 78, "--draws", 10, "--warmup", 10, "--out", tmp_path)
    assert outcome.status == 0
    assert "Bayesian R²" in outcome.out and "reconstructed" in outcome.out
    for text in (outcome.err, (tmp_path / "fit.json").read_text()):
        assert "DO NOT TRUST THE FIT OF GAMMA" in text and "effective sample size" in text


@pytest.mark.parametrize(
    ("figures", "fault"),
    [
        ((1.2, 900, 900, 0), "R-hat"),
        ((float("nan"), 900, 900, 0), "R-hat"),
        ((1, 900, 90, 0), "90"),
        ((1, 900, 900, 3), "3 transitions"),
    ],
)
def test_each_diagnostic_can_raise_the_alarm(figures, fault):
    (found,) = Diagnostics(*figures).faults
    assert fault in found


def test_the_saved_sample_has_nothing_that_a_new_fit_lacks(tmp_path):
    fit(data=municipal_sites()[0], chains=2, draws=10).save(tmp_path)
    old, new = (json.loads((each / "fit.json").read_text()) for each in (SAMPLE, tmp_path))
    assert old["format_version"] == 1
    assert old.keys() <= new.keys() and old["theta"].keys() <= new["theta"].keys()
    for name in ("site_means.csv", "quantiles.csv"):
        assert set(pd.read_csv(SAMPLE / name)) <= set(pd.read_csv(tmp_path / name))
    old, new = (
        xr.load_dataset(each / "draws.nc", group="posterior") for each in (SAMPLE, tmp_path)
    )
    assert all(old[name].dims == new[name].dims for name in old.variables)


@pytest.mark.parametrize(
    ("flag", "value"), [("engine", "fast"), ("chains", 1), ("draws", 10**9), ("warmup", -1)]
)
def test_bad_options_are_refused(command, tmp_path, flag, value):
    command("fit", f"--{flag}", value, "--out", tmp_path / "fit").assert_refused(flag, str(value))
    assert not (tmp_path / "fit").exists()


def test_a_file_in_place_of_the_folder_is_left_alone(command, tmp_path):
    (tmp_path / "taken").write_text("mine")
    command("fit", "--sites", 78, "--out", tmp_path / "taken").assert_refused("taken")
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.usefixtures("no_cmdstan")
def test_without_cmdstan_fit_says_how_to_get_it(command, tmp_path):
    outcome = command("fit", "--engine", "stan", "--no-cache", "--out", tmp_path)
    outcome.assert_refused("CmdStan", "amazon-planner install-stan")
