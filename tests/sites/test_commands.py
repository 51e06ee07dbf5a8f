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
            "later_start": ["cleared_2018"],
            "later_calibration": [f"cleared_{year}" for year in range(2018, 2026)],
            "protected_areas": ["protected_share"],
            "indigenous_lands": ["indigenous_share"],
            "place_names": ["municipality"],
        },
        "notes": ["sites.csv: columns not used: z_1996"],
        "understood": [
            "sites.csv: 3 sites, 1,284,597 ha of land, 0.1% of it farmed in 2017.",
            "On average, mature forest holds 588 t CO2e/ha, and farmland yields 1.21 arrobas of "
            "cattle a hectare a year.",
        ],
        "warnings": [],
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

    sites, bundled = load_data(written("sites")), bundled_sites(78)
    assert (sites, sites.place_names, sites.warnings) == (bundled, bundled.place_names, [])
    assert (sites.credit, sites.observed_credit) == (bundled.credit, bundled.observed_credit)
    assert (load_cattle_prices(written("cattle-prices")) == monthly_cattle_prices()).all()
    assert load_cattle_price_path(written("cattle-price-path")) == (41.11,) * 10
    assert load_transfer_table(written("transfers"))[1] == (2030, 15)


def test_the_template_carries_the_credit_and_can_start_from_own_data(command, saved):
    assert "Assunção" in command("template").out
    copy = command("template", "--data", saved(CLEAN)).out
    assert load_data(saved(copy, "copy.csv")) == load_data(saved(CLEAN))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_text_in_a_template_is_kept_and_is_no_formula(suffix, command, saved, tmp_path):
    path = saved("id,municipality,z_2017,zbar_2017,gamma_fit,theta_fit\nAM-1,=1+1,1,2,500,1")
    command("template", "--data", path, "--out", out := tmp_path / f"copy.{suffix}")
    assert (load_data(out).labels, load_data(out).place_names) == (("AM-1",), ("=1+1",))
    assert b",=" not in out.read_bytes() or suffix == "xlsx"


def test_flags_name_the_column_and_the_conversion(command, saved):
    sites = saved("code,pasture,zbar_2017,gamma_fit,theta_fit\n1,10,50,500,1")
    prices = saved("year,low,high\n2017,120,150\n2018,126,150", "prices.csv")
    flags = ["--data", sites, "--data-column", "id=code", "--data-column", "z_2017=pasture"]
    flags += ["--area-unit", "km2", "--cattle-price-file", prices, "--price-column", "low"]
    flags += ["--price-unit", "R$/arroba", "--exchange-rate", 3]
    assert "5,000 ha of land, 20.0%" in command("check-data", *flags).out
    solved = command("solve", *flags, "--carbon-price", 6, "--horizon", 5, "--json").json
    assert solved["scenario"]["cattle_price"] == [40, 42]
    assert solved["trajectory"]["agricultural_share"][0] == pytest.approx(0.2)
    command("solve", "--area-unit", "km2").assert_refused("--data")
    command("check-data", sites, "--data-column", "area=x").assert_refused("no column area")
    command("check-data", sites, "--data-column", "pasture").assert_refused("z_2017=pasture")


def test_the_template_does_not_overwrite_a_filled_one(command, saved):
    path = saved(CLEAN)
    command("template", "--out", path).assert_refused("--force")
    assert path.read_text() == CLEAN
    assert command("template", "--out", path, "--force").status == 0
    assert len(load_data(path)) == 1043
