"""What a reader found in a download is still there, but for what the manual lists as changed."""

import json
import shutil
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest

from amazon_planner import Scenario, Sites, export
from reporting.files.header import FORMAT_VERSION
from tests.exports.reading import csv_header

FIXTURES = Path(__file__).parents[1] / "fixtures"
RENAMED_IN_EXCEL = {
    "Transfers since 2017 (US$ billion)": "Paid since 2017, not discounted (US$ billion)",
    "Discounted transfers (US$ billion)": "Donor's bill since 2017, present value (US$ billion)",
    "Cost of an extra tonne (US$/t CO2e)": (
        "Cost of an extra tonne since 2017, not discounted (US$/t CO2e)"
    ),
    "Gain to Brazil (US$ billion)": (
        "Gain to Brazil over the whole horizon, present value (US$ billion)"
    ),
    "Change since 2017 (% of land)": "Change in farmland (% of land)",
    "Carbon in mature forest γ (t CO2e/ha)": "Carbon in mature forest (γ) (t CO2e/ha)",
    "Cattle yield θ (arrobas/ha a year)": "Cattle yield (θ) (arrobas/ha a year)",
}
COLUMNS = {
    "z_2017": [1e5, 3e5],
    "zbar_2017": [4e5, 4e5],
    "gamma_fit": [300, 600],
    "theta_fit": [3, 0.5],
    "west": [-56, -55],
    "east": [-55, -54],
    "south": [-10, -10],
    "north": [-9, -9],
}


def write_sample(path):
    sites = Sites("sample", np.array([1, 2]), {k: np.array(v, float) for k, v in COLUMNS.items()})
    scenario = Scenario(carbon_price=6.8, transfer=15, horizon=3)
    return export(scenario, path, name="Sample", data=sites)


def read(path):
    """The header, and the tables by name."""
    if path.suffix == ".csv":
        return csv_header(path), {"": pd.read_csv(path, comment="#")}
    if path.suffix == ".xlsx":
        tables = pd.read_excel(path, None)
        return dict(tables.pop("About").to_numpy()), tables
    if path.suffix == ".gpkg":
        names = [name for name, _ in pyogrio.list_layers(path)]
        tables = {n: geopandas.read_file(path, layer=n, ignore_geometry=True) for n in names}
        return dict(tables.pop("about").to_numpy()), tables
    with zipfile.ZipFile(path) as archive:
        tables = {name: pd.read_csv(archive.open(f"{name}.txt"), header=None) for name in "ZXUV"}
        return json.load(archive.open("about.json")), tables


def as_in_version_2(sheet, table):
    shares = [name for name in table if name.endswith("(%)") and sheet != "By site"]
    return table.assign(**{name: 100 * table[name] for name in shares}).rename(
        columns=RENAMED_IN_EXCEL
    )


@pytest.mark.parametrize("name", ["run.csv", "run.xlsx", "run.gpkg", "run.zip"])
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_sample_is_part_of_what_is_written_today(version, name, tmp_path):
    sample = FIXTURES / f"downloads_v{version}" / name
    # GDAL leaves a side file beside what it reads.
    old_header, old_tables = read(shutil.copy(sample, tmp_path / f"old-{name}"))
    header, tables = read(write_sample(tmp_path / name))
    assert int(old_header["format_version"]) == version
    assert set(old_header) <= set(header)
    for key, old in old_tables.items():
        old = old.drop(columns="Parameter", errors="ignore")  # for people; programs read `Key`
        if (version, name) == (1, "run.xlsx"):
            old = as_in_version_2(key, old)
        today = tables[key].loc[old.index, old.columns]
        pd.testing.assert_frame_equal(today, old, check_dtype=False, rtol=1e-6, atol=1e-9)
