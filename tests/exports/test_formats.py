"""Each format reopens in its usual library with the run's numbers and its provenance."""

import html
import io
import json
import re
import zipfile
from urllib.parse import parse_qsl
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import xarray
from PIL import Image, ImageColor

import amazon_planner
from amazon_planner import InputError, Scenario, export, map_layer, solve
from model.analysis.gain import gain
from model.analysis.outcome import outcome
from model.analysis.places.layers import LAYERS
from model.constants import DATA_CREDIT
from model.errors import Cancelled, SolveError
from reporting.files.animation import animated_years
from reporting.files.export import SUFFIXES
from reporting.files.run_tables import FRAMES
from tests.exports.reading import brief_header, csv_header


def assert_provenance(about, run):
    scenario = about["scenario"]
    scenario = json.loads(scenario) if isinstance(scenario, str) else scenario
    assert Scenario.from_dict(scenario) == run.scenario
    assert about["version"] == amazon_planner.__version__
    assert int(about["model_version"]) == amazon_planner.MODEL_VERSION
    assert about["credit"] == DATA_CREDIT


def test_csv(run, usual, tmp_path):
    path = export(run, tmp_path / "run.CSV")
    table = pd.read_csv(path, comment="#")
    assert table.year.tolist() == run.years.tolist()
    np.testing.assert_allclose(table.agricultural_share, run.agricultural_share, rtol=1e-12)
    np.testing.assert_allclose(table.usual_carbon_stock_gt, usual.carbon_stock_gt, rtol=1e-12)
    assert table.yearly_capture_gt[:30].sum() == pytest.approx(run.net_capture_gt(30))
    assert_provenance(csv_header(path), run)


@pytest.mark.parametrize("name", FRAMES)
def test_every_measured_column_has_a_unit(run, tmp_path, name):
    path = export(run, tmp_path / "table.csv", table=name, language="pt")
    measured = set(pd.read_csv(path, comment="#").select_dtypes("number"))
    assert measured - {"year", "years", "site"} == set(json.loads(csv_header(path)["units"]))


def test_a_plain_csv_opens_with_no_options(run, tmp_path):
    low = run.scenario.replace(transfer=5)
    path = export(run, tmp_path / "run.csv", name="Deal #1", pins={"Low": low}, plain=True)
    usual_way = pd.read_csv(export(run, tmp_path / "b.csv", name="Deal #1"), comment="#")
    table = pd.read_csv(path)
    pd.testing.assert_frame_equal(table.loc[usual_way.index, usual_way.columns], usual_way)
    assert list(pyogrio.read_dataframe(path)) == list(table)
    assert len(pyogrio.read_dataframe(path)) == len(table) == 2 * 201
    for _, row in table.iloc[[0, 200]].iterrows():
        assert_provenance({**row, "scenario": row.parameters}, run)
    assert json.loads(table.parameters.iloc[-1])["transfer"] == 5


def test_a_long_plain_csv_states_its_scenario_once(run, tmp_path):
    table = pd.read_csv(export(run, tmp_path / "a.csv", table="paths", plain=True), dtype=str)
    assert len(table) == 78 * 201
    assert table.credit.dropna().to_dict() == {0: DATA_CREDIT}


def text_of(path):
    if path.suffix == ".xlsx":
        return str(pd.read_excel(path, "About").to_numpy())
    if path.suffix == ".zip":
        return zipfile.ZipFile(path).read("README.txt").decode()
    if path.suffix == ".nc":
        return str(xarray.load_dataset(path).attrs)
    return path.read_bytes().decode("utf-8", "ignore")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_file_of_a_deal_from_today_has_its_warning_and_credit(ending, tmp_path, suffix):
    text = text_of(export(ending, tmp_path / f"run{suffix}"))
    for wanted in ("partly undone", "INPE"):
        assert wanted in text or wanted.encode("utf-16-be").decode("latin-1") in text


def test_a_deal_from_today_keeps_its_calendar(ending, tmp_path):
    sheets = pd.read_excel(export(ending, tmp_path / "run.xlsx", year=2020), None)
    first = sheets["By year"].iloc[0]
    assert first["Year"] == 2027
    assert first["Farmland (ha)"] == pytest.approx(ending.problem.farmland.sum())
    assert set(sheets["By site"]["Year"]) == {2027}
    assert sheets["Observed"]["Year"].tolist() == [1995, 2008, *range(2017, 2026)]
    summary = sheets["Summary"].iloc[0]
    found = outcome(ending, ending.usual)
    bill = "Donor's bill since 2027, present value (US$ billion)"
    assert summary[bill] == pytest.approx(found.discounted_transfers)
    held = "Extra carbon still held after 100 years (Gt CO2e)"
    assert summary[held] == pytest.approx(found.extra_held_gt)
    assert sheets["Who gains"].iloc[:-1, -1].sum() == pytest.approx(found.gain)


def test_under_ambiguity_the_value_adds_up_to_the_gain(run, tmp_path):
    doubting = solve(run.scenario.replace(xi=1))
    path = export(doubting, tmp_path / "a.csv", table="value")
    table = pd.read_csv(path, comment="#", index_col="component")
    difference = table.value_difference
    assert difference[:"uncertainty_cost"].sum() == pytest.approx(difference["whole_value"])
    assert difference["whole_value"] == pytest.approx(gain(doubting, doubting.usual))
    assert table.value["planner_value"] == pytest.approx(doubting.value.planner_value)


def test_excel(run, usual, tmp_path):
    pins = {"Low": run.scenario.replace(transfer=5, horizon=20)}
    sheets = pd.read_excel(export(run, tmp_path / "run.xlsx", name="Deal", pins=pins), None)
    years = sheets["By year"].groupby("Scenario")
    np.testing.assert_allclose(
        years.get_group("Deal")["Farmland share (%)"], 100 * run.agricultural_share
    )
    for sheet in ("By year", "By state", "By site", "Observed"):
        assert 1 < sheets[sheet]["Farmland share (%)"].max() <= 100
    assert len(years.get_group("Low")) == 21
    value = sheets["Value"].set_index(["Scenario", "Component"]).loc["Deal", "Planner value"]
    assert value["Difference (US$ billion)"] == pytest.approx(gain(run, usual))
    states = sheets["By state"].query("Scenario == 'Deal'").set_index("State")["Farmland (ha)"]
    assert states.drop("Total").sum() == pytest.approx(run.totals.farmland[32])
    assert sheets["Scenario"].set_index("Key").loc["transfer", ["Deal", "Low"]].tolist() == [15, 5]
    about = dict(sheets["About"].to_numpy())
    assert_provenance(about, run)
    assert "approximate" in about["notes"]


def test_netcdf(run, tmp_path):
    path = export(run, tmp_path / "run.nc", name="Pará")
    with xarray.open_dataset(path) as saved:
        assert saved.Z.equals(run.dataset.Z)
        assert (saved.Z.units, saved.scenario_name) == ("ha", "Pará")
        assert_provenance(saved.attrs, run)
    assert amazon_planner.load(path).value == run.value


def test_geopackage(run, tmp_path):
    path = export(
        run, tmp_path / "run.gpkg", year=2025, pins={"Low": run.scenario.reset("transfer")}
    )
    sites = geopandas.read_file(path, layer="sites")
    assert sites.crs.to_epsg() == 4326
    np.testing.assert_array_equal(sites.bounds.minx, run.sites.columns["west"])
    for name in LAYERS:
        np.testing.assert_array_equal(sites[name], map_layer(run, name, 2025))
    np.testing.assert_array_equal(sites.farmland_2030, map_layer(run, "farmland", 2030))
    assert set(geopandas.read_file(path, layer="sites_pin_1").scenario) == {"Low"}
    states = geopandas.read_file(path, layer="states")
    assert states.farmland_ha.sum() == pytest.approx(sites.farmland_ha.sum())
    assert states.gain_net.sum() == pytest.approx(gain(run, run.usual))
    assert len(geopandas.read_file(path, layer="paths")) == 78 * 201
    assert_provenance(pyogrio.read_info(path, layer="sites")["dataset_metadata"], run)
    assert_provenance(dict(geopandas.read_file(path, layer="about").to_numpy()), run)


def test_a_geodataframe_of_the_sites(ending, bare_run):
    sites = ending.to_geodataframe(2030)
    assert sites.crs.to_epsg() == 4326
    assert sites.site.tolist() == ending.sites.ids.tolist()
    np.testing.assert_array_equal(sites.farmland_ha, ending.dataset.Z.sel(year=2030))
    np.testing.assert_array_equal(sites.bounds.minx, ending.sites.columns["west"])
    with pytest.raises(InputError, match="2027 to 2227"):
        ending.to_geodataframe(2020)
    with pytest.raises(InputError, match="needs polygons"):
        bare_run.to_geodataframe()


def test_the_authors_files(run, tmp_path):
    with zipfile.ZipFile(export(run, tmp_path / "run.zip")) as archive:
        Z, X, U, V = (np.loadtxt(archive.open(f"{name}.txt"), delimiter=",") for name in "ZXUV")
        about = json.load(archive.open("about.json"))
    assert Z.shape == X.shape == U.shape == V.shape == (201, 78)
    np.testing.assert_array_equal(Z[0], run.sites.farmland / 1e9)
    np.testing.assert_allclose(X.sum(axis=1), run.carbon_stock_gt)
    np.testing.assert_allclose(Z[1:], (Z + U - V)[:-1], atol=1e-15)
    assert not U[-1].any() and not V[-1].any()
    assert about["units"]["Z"] == "1e9 ha"
    assert_provenance(about, run)


@pytest.mark.slow
def test_png(run, tmp_path):
    with Image.open(export(run, tmp_path / "run.png", layer="carbon")) as image:
        about = json.loads(image.info["Description"])
        assert image.width > 1000
    assert about["units"] == {"map": "t CO2e/ha", "farmland": "%", "carbon": "Gt CO2e"}
    assert_provenance(about, run)


@pytest.mark.slow
def test_svg_shows_the_value_in_the_chosen_language(run, tmp_path):
    text = export(run, tmp_path / "run.svg", chart="value", language="pt").read_text("utf-8")
    description = ElementTree.fromstring(text).find(".//{*}description").text
    assert json.loads(description)["scenario"]["transfer"] == 15
    assert f"{run.value.planner_value:.1f}".replace(".", ",") in text
    assert "Valor do planejador" in text


@pytest.mark.slow
def test_gif_frames_follow_the_farmland(run, tmp_path):
    short = solve(run.scenario.replace(horizon=8, transfer=200, zeta_v=1e-5))
    palest = ImageColor.getrgb(LAYERS["farmland"].stops[0])
    with Image.open(export(short, tmp_path / "run.gif")) as gif:
        assert_provenance(json.loads(gif.info["comment"]), short)
        assert gif.n_frames == 9
        forested = []
        for frame in (0, 8):
            gif.seek(frame)
            pixels = np.asarray(gif.convert("RGB"), int)
            forested.append((abs(pixels - palest).max(axis=2) < 6).mean())
    assert short.agricultural_share[-1] < 0.01
    assert forested[1] > 1.5 * forested[0] > 0


def test_a_long_animation_skips_years_but_keeps_both_ends():
    years = animated_years(2216)
    assert (years[0], years[-1], len(years)) == (2017, 2216, 51)


@pytest.mark.slow
def test_a_cancelled_export_leaves_the_old_file(run, tmp_path):
    def stop(done, total):
        raise Cancelled

    (tmp_path / "map.gif").write_text("old")
    with pytest.raises(Cancelled):
        export(run, tmp_path / "map.gif", progress=stop)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.slow
def test_the_brief_is_self_contained(run, usual, tmp_path):
    text = export(run, tmp_path / "brief.html", language="pt-BR").read_text("utf-8")
    assert '<html lang="pt-BR">' in text
    addresses = re.findall(r'(?:src|href)="(.{5})', text)
    assert addresses == ["data:"] * 5
    for figure in (run.value.planner_value, usual.value.planner_value, run.net_capture_gt()):
        assert f"{figure:.1f}".replace(".", ",") in text
    assert "aproximados" in text and "Assunção" in text
    assert Scenario.from_dict(brief_header(text)["scenario"]) == run.scenario


@pytest.mark.slow
def test_a_brief_from_today_states_its_deal_and_reopens_it(ending, tmp_path):
    text = html.unescape(export(ending, tmp_path / "brief.html").read_text("utf-8"))
    assert "With a transfer of US$15 a tonne until 2047" in text
    assert "from 2027 to 2057" in text
    bill = outcome(ending, ending.usual).discounted_transfers
    assert f"present value: US${bill:.1f} billion" in text
    assert all(name in text for name in ("Amazon Fund", "LEAF", "Who gains", "Mato Grosso"))
    query = dict(parse_qsl(re.search(r"<code>\?(.*)</code>", text)[1]))
    assert int(query.pop("model")) == amazon_planner.MODEL_VERSION
    assert solve(Scenario.from_dict(query)).scenario == ending.scenario


@pytest.mark.slow
def test_a_brief_outlasts_offers_that_cannot_be_solved(bare_run, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise SolveError("too hard")

    monkeypatch.setattr("reporting.files.brief.compare_offers", fail)
    assert "solved: too hard" in export(bare_run, tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".zip", ".pdf", ".html"])
@pytest.mark.slow
def test_own_data_without_outlines(bare_run, tmp_path, suffix):
    content = export(bare_run, tmp_path / f"run{suffix}").read_bytes()
    if suffix == ".xlsx":
        sheets = pd.read_excel(io.BytesIO(content), None)
        assert "By state" not in sheets and len(sheets["By site"]) == 78
    elif suffix == ".zip":
        assert b"<mine>" in zipfile.ZipFile(io.BytesIO(content)).read("README.txt")
    else:
        assert b"mine" in content and b"Scheinkman" not in content


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.gpkg", {}), ("a.gif", {}), ("a.png", {"chart": "map"}), ("a.csv", {"table": "states"})],
)
def test_what_needs_outlines_says_so(bare_run, tmp_path, name, options):
    with pytest.raises(InputError, match="needs polygons"):
        export(bare_run, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
