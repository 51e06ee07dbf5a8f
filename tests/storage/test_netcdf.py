import dataclasses
from pathlib import Path

import h5netcdf
import numpy as np
import pytest
import shapely
import xarray as xr

from amazon_planner import InputError, Scenario, load, solve
from model.sites.bundled import bundled_sites

SAMPLE = Path(__file__).parents[1] / "fixtures" / "run-v1.nc"


@pytest.mark.parametrize(
    "changes", [{}, {"xi": 1}, {"cattle_price": (50, 30), "protected_states": ["PA"], "horizon": 1}]
)
def test_a_saved_run_comes_back_whole(changes, tmp_path):
    run = solve(Scenario(sites=78, carbon_price=5, transfer=3, **changes))
    run.save(tmp_path / "run.nc")
    loaded = load(tmp_path / "run.nc")
    assert loaded.to_dict() | {"from_cache": run.from_cache} == run.to_dict()
    xr.testing.assert_identical(loaded.dataset, run.dataset)
    with xr.open_dataset(tmp_path / "run.nc") as plain:
        xr.testing.assert_equal(plain, run.dataset)
        assert [plain[name].units for name in "ZUVX"] == ["ha", "ha", "ha", "t CO2e"]


def test_own_data_travels_with_the_run(tmp_path):
    shapes = tuple(shapely.Point(-60, -index / 10).buffer(0.04).wkb for index in range(78))
    sites = dataclasses.replace(
        bundled_sites(78),
        name="mine",
        shapes=shapes,
        attachments={"cattle_prices": np.ones((2, 3))},
    )
    solve(Scenario(carbon_price=5, horizon=3), data=sites).save(tmp_path / "run.nc")
    assert load(tmp_path / "run.nc").sites == sites


def test_a_file_of_format_1_opens():
    run = load(SAMPLE)
    assert run.scenario == Scenario(sites=78, carbon_price=2, transfer=1, xi=1, horizon=10)
    with xr.open_dataset(SAMPLE) as saved:
        xr.testing.assert_allclose(run.dataset[list(saved)], saved)
    assert run.value.planner_value == pytest.approx(run.solution.objective / 1e9)
    assert run.value.uncertainty_cost > 0


def newer(path):
    with h5netcdf.File(path, "a") as file:
        file.attrs["format_version"] = 2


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
