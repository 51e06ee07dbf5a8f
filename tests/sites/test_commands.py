import json

import pytest

from amazon_planner import (
    load_cattle_price_path,
    load_cattle_prices,
    load_data,
    load_transfer_table,
)
from model.sites.bundled import bundled_sites, monthly_cattle_prices
from tests.sites.samples import CLEAN


def test_check_data_lists_every_problem_and_exits_2(command, saved):
    sites = saved(CLEAN.replace("587", "-587").replace("\n7,", "\n1,"))
    transfers = saved("year,transfer\n2030,x", "transfers.csv")
    outcome = command("check-data", "--data", sites, "--transfer-file", transfers)
    assert outcome.status == 2
    assert outcome.out.splitlines() == [
        "sites.csv, row 3, column gamma_fit: '-587' is negative",
        "sites.csv, row 4, column id: 1 is a duplicate of row 2",
        "transfers.csv, row 2, column transfer: 'x' is not a number",
    ]
    assert outcome.err.startswith("error: 3 problems")
    assert len(outcome.err.splitlines()) == 1

    report = json.loads(command("check-data", sites, "--json").out)
    assert not report["ok"]
    assert [(p["row"], p["column"]) for p in report["problems"]] == [(3, "gamma_fit"), (4, "id")]


def test_check_data_says_what_good_data_cannot_do(command, saved):
    path = saved(CLEAN.replace("theta_fit", "theta_fit,z_1996"))
    assert command("check-data", path, "--json").json == {
        "ok": True,
        "sites": 3,
        "problems": [],
        "unavailable": {
            "calibration": ["z_1995", "zbar_1995", "z_2008"],
            "ambiguity": ["log_hist_precip", "log_hist_temp", "lat", "lon", "id_group"],
            "map": ["west", "south", "east", "north"],
        },
        "notes": ["sites.csv: columns not used: z_1996"],
    }
    assert "needs z_1995, zbar_1995, z_2008" in command("check-data", path).out


def test_check_data_needs_something_to_check(command):
    command("check-data").assert_refused("PATH")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_each_template_reads_back(suffix, command, tmp_path):
    def written(kind):
        path = tmp_path / f"{kind}.{suffix}"
        assert command("template", "--kind", kind, "--sites", 78, "--out", path).status == 0
        return path

    assert load_data(written("sites")) == bundled_sites(78)
    assert (load_cattle_prices(written("cattle-prices")) == monthly_cattle_prices()).all()
    assert load_cattle_price_path(written("cattle-price-path")) == (41.11,) * 10
    assert load_transfer_table(written("transfers"))[1] == (2030, 15)


def test_the_template_carries_the_credit_and_can_start_from_own_data(command, saved):
    assert "Assunção" in command("template").out
    copy = command("template", "--data", saved(CLEAN)).out
    assert load_data(saved(copy, "copy.csv")) == load_data(saved(CLEAN))


def test_the_template_does_not_overwrite_a_filled_one(command, saved):
    path = saved(CLEAN)
    command("template", "--out", path).assert_refused("--force")
    assert path.read_text() == CLEAN
    assert command("template", "--out", path, "--force").status == 0
    assert len(load_data(path)) == 1043
