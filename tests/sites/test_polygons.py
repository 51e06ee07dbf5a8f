import json
import sqlite3
import struct
import sys
from contextlib import closing

import numpy as np
import pytest
import shapely

from amazon_planner import InputError, check_data, load_data
from model.sites.bundled import bundled_sites
from model.sites.geography import main_state, site_geometries
from model.sites.own import check_upload
from tests.sites.samples import (
    CLEAN,
    REQUIRED,
    boxes,
    bundled_frame,
    contents_of,
    write_polygons,
    zipped,
)

FRAME = bundled_frame()
TABLE = FRAME[REQUIRED].to_csv(index=False)
SQUARE = shapely.geometry.mapping(shapely.box(-55, -5, -54, -4))


def geojson(geometries, ids=(1, 2, 7), **members):
    features = [
        {"type": "Feature", "properties": {"ID": site}, "geometry": geometry}
        for site, geometry in zip(ids, geometries, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def problems(polygons, name="sites.geojson"):
    report = check_upload({"sites.csv": CLEAN.encode(), name: polygons})
    return [str(each) for each in report.problems]


def assert_has_the_cells(sites):
    assert shapely.hausdorff_distance(site_geometries(sites), boxes(FRAME)).max() < 1e-6


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:5880", "EPSG:3857", "ESRI:102033"])
def test_polygons_beside_the_table_are_matched_by_id(suffix, crs, saved, tmp_path):
    backwards = FRAME.iloc[::-1]
    write_polygons(tmp_path / f"sites.{suffix}", backwards[["id"]], boxes(backwards), crs)
    assert_has_the_cells(load_data(saved(TABLE)))


def test_a_projection_with_no_code_is_read_from_its_definition(saved, tmp_path):
    crs = "+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +ellps=GRS80"
    for name in ("cells.gpkg", "cells.shp"):
        path = write_polygons(tmp_path / name, FRAME[["id"]], boxes(FRAME), crs)
        assert_has_the_cells(load_data(saved(TABLE), polygons=path))


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_a_file_of_polygons_may_hold_the_columns(suffix, tmp_path):
    sites = load_data(write_polygons(tmp_path / f"all.{suffix}", FRAME, boxes(FRAME)))
    assert_has_the_cells(sites)
    assert (main_state(sites) == main_state(bundled_sites(78))).all()
    for name, values in bundled_sites(78).columns.items():
        np.testing.assert_allclose(sites.columns[name], values, rtol=1e-14)


def test_a_folder_an_archive_and_an_upload_give_the_same_sites(saved, tmp_path):
    (folder := tmp_path / "folder").mkdir()
    write_polygons(folder / "cells.shp", FRAME[["id"]], boxes(FRAME), "EPSG:5880")
    shapefile = zipped(contents_of(folder))
    (folder / "table.csv").write_text(TABLE)
    (folder / "readme.txt").write_text("Made in 2024")
    expected = load_data(folder)
    assert_has_the_cells(expected)

    packed = {f"my data/{name}": content for name, content in contents_of(folder).items()}
    assert load_data(saved(zipped({**packed, "__MACOSX/._table.csv": "x"}), "all.zip")) == expected
    assert load_data(saved(zipped({"a.csv": TABLE, "b.zip": shapefile}), "two.zip")) == expected
    assert check_upload({"a.csv": TABLE.encode(), "b.zip": shapefile}).sites == expected
    saved(shapefile, "sites.zip")
    assert load_data(saved(TABLE)) == expected


def test_unrelated_files_beside_a_table_are_left_alone(saved):
    saved(geojson([SQUARE] * 3), "other.geojson")
    saved('{"value": 1}', "sites.json")
    assert load_data(saved(CLEAN)).shapes is None


def test_two_files_of_polygons_are_ambiguous(saved, tmp_path):
    for name in ("a.geojson", "b.geojson"):
        saved(geojson([SQUARE] * 3), name)
    saved(CLEAN)
    with pytest.raises(InputError, match=r"could be in a.geojson, b.geojson"):
        load_data(tmp_path)


def test_ids_must_match_one_to_one():
    assert problems(geojson([SQUARE] * 4, (1, 1, 2, 9))) == [
        "sites.geojson: the files have different lengths: this one has 4 rows, and sites.csv 3",
        "sites.geojson, row 2, column id: 1 is a duplicate of row 1",
        "sites.geojson, row 4, column id: id 9 is not in sites.csv",
        "sites.csv, row 4, column id: id 7 is not in sites.geojson",
    ]


def test_a_feature_needs_an_area_and_a_crossed_one_is_mended():
    bow = {"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]}
    assert problems(geojson([bow, None, {"type": "Point", "coordinates": [0, 0]}])) == [
        f"sites.geojson, row {row}, column geometry: there is no polygon with an area"
        for row in (2, 3)
    ]
    sites = check_upload({"a.csv": CLEAN.encode(), "a.geojson": geojson([bow] * 3)}).sites
    assert site_geometries(sites)[0].area == 2


def test_metres_with_no_coordinate_system_are_not_guessed(saved, tmp_path):
    write_polygons(tmp_path / "sites.shp", FRAME[["id"]], boxes(FRAME), "EPSG:5880")
    (tmp_path / "sites.prj").unlink()
    with pytest.raises(InputError, match=r"not degrees.*\.prj"):
        load_data(saved(TABLE))
    (tmp_path / "sites.dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.dbf"):
        load_data(saved(TABLE))


def test_degrees_need_no_extra_and_a_projection_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert problems(geojson([SQUARE] * 3)) == []
    with pytest.raises(InputError, match=r"\[geo\]"):
        problems(geojson([SQUARE] * 3, crs={"properties": {"name": "EPSG:5880"}}))


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_a_file_that_points_to_another_is_not_followed(suffix, tmp_path):
    elsewhere = write_polygons(tmp_path / "private.geojson", FRAME[REQUIRED], boxes(FRAME))
    write_polygons(tmp_path / "sites.shp", FRAME[REQUIRED], boxes(FRAME))
    parts = {f"sites.{part}": (tmp_path / f"sites.{part}").read_bytes() for part in ("shx", "dbf")}
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{elsewhere}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    (problem,) = check_upload({**parts, f"sites.{suffix}": pointer.encode()}).problems
    assert problem.message.startswith("it is not")


def test_a_coordinate_system_that_points_to_a_file_is_not_followed(saved):
    path = saved("<4326> +proj=longlat +datum=WGS84", "definition")
    wkt = f'GEOGCS["x",DATUM["y",SPHEROID["z",6378137,298.3],EXTENSION["PROJ4_GRIDS","{path}"]]]'
    for crs in ({"href": path.as_uri()}, {"name": f"+init={path}:4326"}, {"name": wkt}):
        (problem,) = problems(geojson([SQUARE] * 3, crs={"properties": crs}))
        assert "points to another file" in problem


def test_a_geopackage_runs_none_of_its_own_sql(tmp_path):
    path = write_polygons(tmp_path / "sites.gpkg", FRAME[REQUIRED], boxes(FRAME))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA journal_mode = WAL")
    assert check_data(path).ok
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIEW shown AS SELECT * FROM sites")
        database.execute("UPDATE gpkg_geometry_columns SET table_name = 'shown'")
    with pytest.raises(InputError, match="shown is computed"):
        load_data(path)


def test_a_shapefile_index_cannot_multiply_the_file(tmp_path):
    path = write_polygons(tmp_path / "sites.shp", FRAME[REQUIRED], boxes(FRAME))
    index = path.with_suffix(".shx")
    index.write_bytes(index.read_bytes()[:100] + struct.pack(">ii", 50, 5000) * len(FRAME))
    with pytest.raises(InputError, match="cut short"):
        load_data(path)


def test_names_in_an_archive_are_never_paths(tmp_path):
    target = tmp_path / "written.csv"
    for name in (str(target), f"../../../..{target}"):
        assert check_upload({"a.zip": zipped({name: CLEAN})}).sites.name == "written.csv"
        assert check_upload({name: CLEAN.encode()}).ok
    assert not target.exists()
