import numpy as np
import pytest

from amazon_planner import InputError, Scenario, backtest, solve
from reporting.results.backtest import figures, sentence
from reporting.words import Words
from tests.places.cases import COARSE, coarse_with, own_sites


def test_the_figures_are_those_found_independently():
    test = backtest(Scenario(carbon_price=6.8))
    summary = test.summary
    planner = summary.loc["planner", ["added_ha", "cleared_ha", "abandoned_ha"]] / 1e6
    assert planner.round(1).tolist() == [9.1, 20.1, 10.9]
    assert round(test.by_year.loc[2025, "observed"] / 1e6, 3) == 7.213
    assert summary["correlation"][["planner", "planner_protected"]].round(2).tolist() == [
        -0.05,
        -0.01,
    ]
    shares = (test.by_state / test.by_state.sum()).round(2)
    assert shares.loc["PA", ["planner", "observed"]].tolist() == [0.09, 0.39]
    assert shares.loc["AM", "planner"] == 0.37
    assert test.in_protected_land == pytest.approx(1 / 3, abs=0.03)
    assert (test.total_holds, test.map_holds) == (True, False)
    assert sentence(test, Words()).startswith("The total holds up: from 2017 to 2025")


def test_it_is_out_of_sample_whatever_the_scenario():
    assert backtest(Scenario.today(sites=78, transfer=20)).scenario == solve(COARSE).scenario


def test_the_naive_forecast_repeats_the_past_while_there_is_land():
    sites = own_sites(z_2008=[10, 2550], cleared_2018=[1, 2], cleared_2019=[3, 4])
    test = backtest(COARSE, data=sites)
    assert test.by_year["naive"].tolist() == [0, 10 - 250, 20 - 300]
    assert test.by_year["observed"].tolist() == [0, 3, 10]
    assert (test.by_state, test.in_protected_land, test.map_holds) == (None, None, None)
    assert list(figures(test, Words())) == ["years"]
    assert "cannot be judged" in test._repr_html_()


@pytest.mark.parametrize(
    ("times", "mirrored", "expected"),
    [
        (0.5, False, ("The total holds up", "So does the map")),
        (0.05, False, ("The total does not hold up", "The map does:")),
        (0.05, True, ("The total does not hold up", "Nor does the map")),
    ],
)
def test_the_sentences_follow_the_data(times, mirrored, expected):
    cleared = times * solve(COARSE).dataset.U.to_numpy()[:5, :: -1 if mirrored else 1]
    columns = {f"cleared_{2018 + year}": np.array(row) for year, row in enumerate(cleared)}
    said = sentence(backtest(COARSE, data=coarse_with("cleared", **columns)), Words())
    assert all(part in said for part in (*expected, "to 2022"))


def test_what_is_missing_is_named():
    with pytest.raises(InputError, match=r"test against history needs .* cleared_2018"):
        backtest(COARSE, data=own_sites())
    with pytest.raises(InputError, match="covers 8 years"):
        backtest(COARSE.replace(horizon=5))


def test_the_command(command):
    result, test = command("backtest", "--sites", 78, "--json").json, backtest(Scenario(sites=78))
    assert result["by_year"]["planner"] == pytest.approx(test.by_year["planner"])
    assert (result["total_holds"], result["map_holds"], result["warnings"]) == (True, False, [])
    printed = " ".join(command("backtest", "--sites", 78).out.split())
    assert sentence(test, Words()) in printed
    assert "known by municipality" in printed
    assert test.plot("map_planner") is not None
