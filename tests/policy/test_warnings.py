import dataclasses
from pathlib import Path

import pytest

from amazon_planner import Scenario, SolveError, compare, ladder, load, solve, tornado
from model import solving
from model.ambiguity.diagnostics import Diagnostics
from model.analysis.warnings import gathered
from model.messages import Message
from model.planner import general
from model.sites.bundled import bundled_sites
from reporting.words import Words

COARSE = Scenario(sites=78, carbon_price=6.7)
AVOIDED = {"avoided_clearing_payment": 1847, "reference_clearing": 714_600}


def keys(result):
    return [each.key.removeprefix("warning.") for each in result.warnings]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"transfer": 15}, []),
        ({"transfer": 15, "xi": 2}, []),
        ({"transfer": 15, "accounting": "paper"}, []),
        ({"transfer": 15, "regrowth_cutoff": True}, []),
        ({"transfer": 10, "transfer_growth": 0.01}, []),
        ({"transfer": 15, "forest_payment": 3}, []),
        ({"transfer": 10, "start_year": 2027, "protected_areas": True}, []),
        ({"transfer": 15, "horizon": 300}, []),
        ({"horizon": 60, "discount_rate": 0.08}, []),
        ({"carbon_price": 0}, []),
        ({"clearing_quota": 1e8}, []),
        ({"transfer": 2}, ["would_refuse"]),
        ({"cattle_tax": 0.2, "xi": 1}, ["uncompensated"]),
        ({"horizon": 30}, ["short_horizon"]),
        ({"transfer": 15, "transfer_end": 2047}, ["undone"]),
        ({"forest_payment": 3.05, "transfer_end": 2047}, ["undone"]),
        ({"transfer": 15, "transfer_end": 2047, "accounting": "paper"}, ["impossible", "undone"]),
        ({"transfer": 15, "transfer_start": 2027}, ["waits"]),
        ({"transfer": 10, "transfer_growth": 0.02}, ["waits"]),
        ({"transfer": 15, "transfer_start": 2027, "regrowth_cutoff": False}, ["clears_first"]),
        (AVOIDED | {"transfer_start": 2027}, ["rushes"]),
        (AVOIDED, ["binding"]),
        ({"forest_payment": 3.05}, ["binding"]),
        (AVOIDED | {"reference_clearing": 400_000}, []),  # Brazil does not meet this one either
    ],
    ids=str,
)
def test_a_run_has_just_the_warnings_that_it_deserves(changes, expected):
    run = solve(COARSE.replace(**changes))
    assert keys(run) == expected
    for warning in run.warnings:
        assert Words("pt").cause(warning) != warning


def test_a_short_horizon_is_set_against_the_full_one():
    (warning,) = solve(COARSE.replace(horizon=30)).warnings
    assert "captures 9.5" in warning
    assert "but with 200 years it emits 16 Gt" in warning


def test_an_old_churned_run_is_called_impossible():
    assert "impossible" in keys(load(Path(__file__).parents[1] / "fixtures" / "run-v1-churned.nc"))


@pytest.mark.slow
def test_a_calibration_with_no_root_and_the_datas_doubts_follow_the_run():
    sites, doubt = bundled_sites(78), Message("analysis.rates_differ")
    barren = {**sites.columns, "theta_fit": sites.productivity / 1e4}
    run = solve(Scenario(), data=dataclasses.replace(sites, columns=barren, warnings=(doubt,)))
    assert keys(run) == [doubt.key, "calibration.no_root"]


def test_warnings_never_run_stan_or_another_solver_again(monkeypatch):
    fast = solve(COARSE.replace(carbon_price=4, transfer=2, xi=2))
    sampling = {"faults": Diagnostics(r_hat=1.2, ess_bulk=900, ess_tail=900, divergences=0).faults}
    worst = dataclasses.replace(fast.worst_case, engine="stan", sampling=sampling)
    scenario = fast.scenario.replace(engine="stan", solver="highs")
    monkeypatch.setattr(solving, "solve_exact", pytest.fail)
    monkeypatch.setattr(general, "solve_certified", pytest.fail)
    poor, refused = dataclasses.replace(fast, scenario=scenario, worst_case=worst).warnings
    assert "R-hat" in poor
    assert refused.key == "warning.would_refuse"
    by_highs = dataclasses.replace(fast, scenario=scenario.reset("engine"))
    assert by_highs.warnings == [refused]


def test_a_run_stands_when_its_business_as_usual_cannot_be_solved(monkeypatch):
    def give_up(*_, **__):
        raise SolveError("it ran off")

    run = solve(COARSE.replace(transfer=15))
    monkeypatch.setattr(solving, "solve", give_up)
    assert keys(run) == ["unchecked"]
    assert run.to_dict()["warnings"][0].endswith("it ran off")


def test_warnings_of_several_runs_are_said_once_and_name_their_cases():
    assert gathered({"A": ["Shared."], "B": ["Shared.", "Own."]}) == ["Shared.", "For B: Own."]
    (undone,) = ladder(COARSE.replace(transfer_end=2047), transfers=[0, 15, 25]).warnings
    assert undone.startswith("For US$15/t: This deal is partly undone")
    assert undone.endswith("The same goes for US$25/t.")


def test_scenarios_from_different_starts_are_said_not_to_be_like_for_like():
    deal = COARSE.replace(transfer=15)
    assert keys(compare({"A": deal, "B": deal.replace(cattle_price=45)})) == []
    result = compare({"A": deal, "B": deal.replace(start_year=2027)})
    assert keys(result) == ["analysis.starts_differ"]


@pytest.mark.slow
def test_the_tornado_of_a_plain_deal_has_no_warning():
    assert tornado(Scenario(transfer=15)).warnings == []


@pytest.mark.parametrize(
    "words",
    [
        ["solve"],
        ["compare", "A"],
        ["ladder", "--transfers", "15"],
        ["supply-curve", "--transfers", "15"],
        ["ask", "capture", "--target", 15],
        ["commitment"],
        pytest.param(["tornado"], marks=pytest.mark.slow),
    ],
    ids=lambda words: words[0],
)
def test_every_command_passes_a_warning_on(command, words):
    flags = ["--sites", 78, "--carbon-price", 6.7, "--transfer", 15, "--transfer-end", 2047]
    printed = command(*words, *flags, "--horizon", 100, "--accounting", "paper", "--json")
    (warning,) = (each for each in printed.json["warnings"] if "cannot happen" in each)
    assert warning in printed.err
