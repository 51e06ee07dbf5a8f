import dataclasses
import json
from pathlib import Path

import h5netcdf
import numpy as np
import pytest
import shapely
import xarray as xr

from amazon_planner import InputError, Scenario, load, solve
from model.messages import Message
from model.origin import Origin, with_origin
from model.sites.bundled import bundled_sites

SAMPLE = Path(__file__).parents[1] / "fixtures" / "run-v1.nc"


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"xi": 1},
        {"cattle_price": (50, 30), "protected_states": ["PA"], "horizon": 1},
        {"start_year": 2027, "protected_areas": True, "transfer_start": 2030, "forest_payment": 2},
    ],
)
def test_a_saved_run_comes_back_whole(changes, tmp_path):
    run = solve(Scenario(sites=78, carbon_price=5, transfer=3, **changes))
    run.save(tmp_path / "run.nc")
    loaded = load(tmp_path / "run.nc")
    assert loaded.to_dict() | {"from_cache": run.from_cache} == run.to_dict()
    xr.testing.assert_identical(loaded.dataset, run.dataset)
    with xr.open_dataset(tmp_path / "run.nc") as plain:
        xr.testing.assert_equal(plain, run.dataset)
        assert [plain[name].units for name in "ZUVX"] == ["ha", "ha", "ha", "t"]
        assert "CO2e" in plain["X"].long_name
        assert json.loads(plain.attrs["warnings"]) == run.warnings


def test_own_data_travels_with_the_run(tmp_path):
    shapes = tuple(shapely.Point(-60, -index / 10).buffer(0.04).wkb for index in range(78))
    sites = dataclasses.replace(
        bundled_sites(78),
        name="mine",
        shapes=shapes,
        attachments={"cattle_prices": np.ones((2, 3))},
        warnings=(Message("land.starting", year=np.int64(2030)), "as the user wrote it"),
    )
    solve(Scenario(carbon_price=5, horizon=3), data=sites).save(tmp_path / "run.nc")
    loaded = load(tmp_path / "run.nc").sites
    assert loaded == sites
    assert (loaded.place_names, loaded.warnings) == (sites.place_names, sites.warnings)
    assert loaded.warnings[0].values == {"year": 2030}


def test_doubts_about_a_price_file_travel_with_the_run(tmp_path):
    prices = with_origin((30.0, 31.0), Origin("prices.csv", ("these may be reais",)))
    solve(Scenario(sites=78, cattle_price=prices, horizon=3)).save(tmp_path / "run.nc")
    assert "these may be reais" in load(tmp_path / "run.nc").warnings


def test_the_dataset_places_each_site():
    dataset, columns = solve(Scenario(sites=78, horizon=2)).dataset, bundled_sites(78).columns
    np.testing.assert_allclose(dataset.longitude, (columns["west"] + columns["east"]) / 2)
    np.testing.assert_allclose(dataset.latitude, (columns["south"] + columns["north"]) / 2)
    assert (dataset.latitude.units, dataset.attrs["Conventions"]) == ("degrees_north", "CF-1.11")
    assert all("long_name" in each.attrs for each in dataset.variables.values())


@pytest.mark.parametrize("name", ["run-v1.nc", "run-v1-churned.nc", "run-v2.nc"])
def test_a_sample_opens_with_the_numbers_that_it_was_saved_with(name):
    run = load(SAMPLE.with_name(name))
    with xr.open_dataset(SAMPLE.with_name(name)) as saved:
        for variable in saved:
            np.testing.assert_allclose(run.dataset[variable], saved[variable], atol=1e-3)
        value = json.loads(saved.attrs["value_billion_usd"])
    assert run.value.to_dict() == pytest.approx(value, rel=1e-12)
    assert run.sites == bundled_sites(78)


def test_a_churned_run_of_format_1_says_that_it_cannot_happen():
    run = load(SAMPLE.with_name("run-v1-churned.nc"))
    assert run.scenario.accounting == "paper"
    assert run.dataset.X.min() < -1e6
    assert "warning.impossible" in [warning.key for warning in run.warnings]


def test_a_file_of_format_1_opens():
    run = load(SAMPLE)
    assert run.scenario == Scenario(sites=78, carbon_price=2, transfer=1, xi=1, horizon=10)
    assert run.value.planner_value == pytest.approx(run.solution.objective / 1e9)
    assert run.value.uncertainty_cost > 0


def newer(path):
    with h5netcdf.File(path, "a") as file:
        file.attrs["format_version"] = 3


def edited(path):
    with h5netcdf.File(path, "a") as file:
        file["Z"][3, 3] = 1.0


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "newer version"),
        (edited, "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (lambda path: path.write_text("year,Z\n"), "not a NetCDF"),
        (lambda path: xr.Dataset({"a": 1}).to_netcdf(path, engine="h5netcdf"), "not a run"),
        (Path.unlink, "cannot read"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(spoil, cause, tmp_path):
    path = tmp_path / "run.nc"
    path.write_bytes(SAMPLE.read_bytes())
    spoil(path)
    with pytest.raises(InputError, match=cause):
        load(path)
