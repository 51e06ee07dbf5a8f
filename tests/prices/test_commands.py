import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from amazon_planner import Scenario, price_risk
from model.sites.bundled import monthly_cattle_prices
from tests.prices.cases import PUBLISHED

QUICK = ("price-risk", "--sites", 78, "--carbon-price", 6.9, "--transfer", 15, "--horizon", 30)
OWN_CHAIN = ("--prices", "35.76,44.32", "--transition", "0.707,0.293,0.174,0.826")
SAMPLE = Path(__file__).parents[1] / "fixtures" / "price_risk_v1.nc"


def test_the_json_has_the_value_as_solve_has(command):
    risk, plain = command(*QUICK, "--json").json, command("solve", *QUICK[1:], "--json").json
    assert risk["value"].keys() == plain["value"].keys()
    assert risk["trajectory"].keys() == plain["trajectory"].keys()
    assert risk["scenario"] == plain["scenario"]
    assert risk["gap"] <= 1e-6
    assert risk["tau_change"] == risk["value_by_tau"][3] - risk["value_by_tau"][2]
    assert risk["chain"]["variance"] == "distinct"
    assert risk["settings"]["start_price"] == "high"
    assert risk["simulation"] is None


def test_the_flags_reach_the_model(command):
    flags = ("--tau", 2, "--price-xi", 0.5, "--paths", 3, "--years", 4, "--seed", 7)
    printed = command(*QUICK, *OWN_CHAIN, *flags, "--start-price", "low", "--json").json
    scenario = Scenario(sites=78, carbon_price=6.9, transfer=15, horizon=30, seed=7)
    risk = price_risk(
        scenario, False, chain=PUBLISHED, tau=2, price_xi=0.5, paths=3, years=4, start_price="low"
    )
    assert printed | {"seconds": 0} == risk.to_dict() | {"seconds": 0}
    assert [path["states"][0] for path in printed["simulation"]["paths"]] == ["low"] * 3


def test_the_report_is_readable(command):
    flags = ("--variance", "common", "--price-xi", 1, "--paths", 2, "--years", 3, "--usual-paths")
    printed, outcome = command(*QUICK, *flags, "--json").json, command(*QUICK, *flags)
    row = next(line for line in outcome.out.splitlines() if line.startswith(" Value to"))
    assert row.split()[-1] == f"{printed['value_by_tau'][-1]:.1f}"
    cost = printed["simulation"]["transfer_cost"][0]["effective_cost"]
    report = " ".join(outcome.out.split())
    for words in ("32.49 and 42.85", "2 simulated paths", "Uncertainty", f"{cost:.2f}"):
        assert words in report
    assert printed["warnings"] and all(each in outcome.err for each in printed["warnings"])


@pytest.mark.slow
def test_highs_solves_the_tree(command):
    fast, highs = (
        command(*QUICK, "--tau", 1, "--solver", solver, "--json").json
        for solver in ("fast", "highs")
    )
    assert highs["value"] != fast["value"]
    assert highs["value"]["planner_value"] == pytest.approx(
        fast["value"]["planner_value"], rel=1e-6
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--tau", 7), "tau must be a number from 0 to 6"),
        (("--tau", 10**9), "tau must be a number from 0 to 6"),
        (("--tau", 1.5), "whole number"),
        (("--price-xi", 0), "price_xi"),
        (("--price-xi", "nan"), "price_xi"),
        (("--paths", -1), "paths"),
        (("--variance", "both"), "distinct, common"),
        (("--prices", "30,40", "--transition", "0.7,0.7,0.2,0.8"), "not stochastic"),
        (("--transition", "0.7,0.7,0.2,0.8"), "not stochastic"),
        (("--prices", "30,40"), "both --prices and --transition"),
        (("--price-series", "absent.csv"), "absent.csv"),
        (("--paths", 2, "--solver", "highs"), "solver fast"),
        (("--out", "risk.txt"), ".nc"),
    ],
)
def test_bad_input_is_refused_in_one_line(command, flags, cause):
    command(*QUICK, *flags).assert_refused(cause)


def test_price_chain_prints_the_fit(command):
    fit = command("price-chain", "--variance", "common", "--json").json
    assert fit["prices"] == pytest.approx([32.49, 42.85], abs=0.01)
    assert len(fit["history"]["high_probability"]) == 276
    assert "AIC" in command("price-chain").out
    assert "42.09" in command("price-chain", "--rule", "quartile").out


def test_a_series_of_ones_own_is_fitted(command, tmp_path):
    file, doubled = tmp_path / "prices.csv", monthly_cattle_prices() * [1, 1, 2]
    header = "year,month,price_real_mon_cattle"
    np.savetxt(file, doubled, ("%d", "%d", "%.4f"), ",", header=header, comments="")
    flags = ("--rule", "quartile", "--price-series", file, "--json")
    assert command("price-chain", *flags).json["prices"] == pytest.approx([76.71, 89.65], abs=0.01)
    assert command(*QUICK, *flags).json["chain"]["prices"] == pytest.approx(
        [76.71, 89.65], abs=0.01
    )


def test_a_saved_result_reopens_like_the_sample(command, tmp_path):
    flags = ("--paths", 2, "--years", 3, "--out", tmp_path / "risk.nc", "--json")
    printed = command(*QUICK, *flags).json
    saved, sample = xr.load_dataset(tmp_path / "risk.nc"), xr.load_dataset(SAMPLE)
    path = printed["simulation"]["paths"][1]
    assert saved.agricultural_share[1].dropna("year").values.tolist() == path["agricultural_share"]
    assert saved.value.to_series().to_dict() == printed["value"]
    assert json.loads(saved.scenario) == printed["scenario"]

    assert sample.format_version == saved.format_version == 1
    assert set(sample.attrs) <= set(saved.attrs)
    for name, variable in sample.items():
        assert (saved[name].dims, saved[name].units) == (variable.dims, variable.units)
