import json
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from model.ambiguity.diagnostics import Diagnostics, arviz
from model.analysis.uncertainty.fitting import fit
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


def test_poor_diagnostics_are_loud(command, tmp_path, caplog):
    outcome = command("fit", "--sites", 78, "--draws", 10, "--warmup", 10, "--out", tmp_path)
    assert outcome.status == 0
    assert "Bayesian R²" in outcome.out and "reconstructed" in outcome.out
    for text in (outcome.out, caplog.text, (tmp_path / "fit.json").read_text()):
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
