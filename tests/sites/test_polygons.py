import http.server
import json
import re
import sqlite3
import struct
import subprocess
import sys
import threading
from contextlib import closing

import geopandas
import numpy as np
import pytest
import shapely

from amazon_planner import InputError, check_data, load_data
from model.sites.bundled import bundled_sites
from model.sites.geography import main_state, site_frame, site_geometries
from model.sites.own import SiteHints, check_upload
from tests.sites.samples import (
    CLEAN,
    HEADER,
    REQUIRED,
    boxes,
    bundled_frame,
    checked,
    contents_of,
    keys,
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
    for name, values in FRAME.drop(columns="id").items():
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


@pytest.mark.slow
def test_a_plain_solve_loads_no_library_of_geography():
    script = (
        "import sys; from amazon_planner import Scenario, solve;"
        "solve(Scenario(sites=78, carbon_price=6, horizon=5), cache=False);"
        "print({'geopandas', 'pyogrio', 'pyproj'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [
        *((suffix, "EPSG:5880") for suffix in ("fgb", "gml", "sqlite", "parquet")),
        *((suffix, "EPSG:4326") for suffix in ("gml", "kml", "kmz", "geojsonl", "mif")),
    ],
)
def test_other_formats_give_the_same_cells_beside_a_table_or_alone(suffix, crs, saved, tmp_path):
    path = tmp_path / f"sites.{suffix}"
    if suffix == "parquet":
        site_frame(bundled_sites(78)).merge(FRAME[REQUIRED]).to_crs(crs).to_parquet(path)
    else:
        write_polygons(path, FRAME[REQUIRED], boxes(FRAME), crs)
    for sites in (load_data(path), load_data(saved(TABLE))):
        assert_has_the_cells(sites)
        np.testing.assert_allclose(sites.land, FRAME.zbar_2017, rtol=1e-7)


@pytest.mark.parametrize("suffix", ["gdb", "tab"])
@pytest.mark.filterwarnings("ignore:.*Integer64")
def test_a_zipped_geodatabase_or_mapinfo_table_is_read(suffix, tmp_path):
    write_polygons(tmp_path / f"cells.{suffix}", FRAME[["id"]].astype("int32"), boxes(FRAME))
    parts = {
        str(p.relative_to(tmp_path)): p.read_bytes() for p in tmp_path.rglob("*.*") if p.is_file()
    }
    assert_has_the_cells(check_upload({"a.csv": TABLE.encode(), "b.zip": zipped(parts)}).sites)


def test_a_table_may_hold_its_polygons_as_text():
    table = FRAME[REQUIRED].assign(geometry=shapely.to_wkt(boxes(FRAME)))
    assert_has_the_cells(checked(table).sites)
    report = checked(table.assign(geometry=shapely.box(0, 0, 5e5, 5e5).wkt))
    assert (report.sites.shapes, keys(report.notes)) == (None, ["unused_outlines"])


def test_topojson_and_esri_json_are_read():
    ring = [[-55, -5], [-55, -4], [-54, -4], [-54, -5], [-55, -5]]
    cells = [{"type": "Polygon", "arcs": [[0]], "properties": {"id": n}} for n in (1, 2, 7)]
    layer = {"type": "GeometryCollection", "geometries": cells}
    topology = {"type": "Topology", "arcs": [ring], "objects": {"cells": layer}}
    esri = {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": 4674},
        "fields": [{"name": "id", "type": "esriFieldTypeInteger"}],
        "features": [{"attributes": {"id": n}, "geometry": {"rings": [ring]}} for n in (1, 2, 7)],
    }
    for document in (topology, esri):
        files = {"a.csv": CLEAN.encode(), "a.json": json.dumps(document).encode()}
        assert site_geometries(check_upload(files).sites)[2].bounds == (-55, -5, -54, -4)
    cells[0]["arcs"], topology["arcs"] = [[0] * 3000], [ring * 300]
    assert "more corners" in problems(json.dumps(topology).encode(), "a.topojson")[0]


def test_a_layer_can_be_named_and_a_layer_of_points_is_called_so(saved, tmp_path):
    path = tmp_path / "sites.gpkg"
    write_polygons(path, FRAME[["id"]], shapely.centroid(boxes(FRAME)), layer="towns")
    with pytest.raises(InputError, match=r"of the type Point, and sites need polygons$"):
        load_data(saved(TABLE))
    write_polygons(path, FRAME[["id"]], boxes(FRAME)[::-1], layer="old")
    write_polygons(path, FRAME[["id"]], boxes(FRAME), layer="new")
    with pytest.raises(InputError, match="any of the layers old, new"):
        load_data(saved(TABLE))
    assert_has_the_cells(load_data(saved(TABLE), layer="New"))


def test_a_geopackages_own_key_can_be_the_id(saved, tmp_path):
    write_polygons(tmp_path / "sites.gpkg", FRAME[["id"]], boxes(FRAME), FID="id")
    assert_has_the_cells(sites := load_data(saved(TABLE)))
    assert sites.warnings == []


def test_the_key_is_found_named_or_doubted():
    def joined(columns, **hints):
        squares = [shapely.box(west, -5, west + 1, -4) for west in (-70, -60, -50)]
        polygons = geopandas.GeoDataFrame(columns, geometry=squares).to_json().encode()
        table = f"{HEADER}\n" + "".join(f"{site},2e5,1e6,500,1\n" for site in range(3))
        files = {"a.csv": table.encode(), "a.geojson": polygons}
        report = check_upload(files, hints=SiteHints(**hints))
        if not report.ok:
            return [each.kind for each in report.problems]
        return shapely.bounds(site_geometries(report.sites))[:, 0].tolist(), keys(report.warnings)

    assert joined({"cell": [2, 1, 0]}) == ([-50, -60, -70], [])
    assert joined({"name": list("abc")}) == ([-70, -60, -50], ["joined_on_rows"])
    assert joined({"id": [0, 1, 2], "cell": [2, 1, 0]}) == ([-70, -60, -50], ["rival_key"])
    assert joined({"a": [2, 1, 0], "b": [1, 2, 0]}) == ["several_keys"]
    assert joined({"a": [2, 1, 0], "b": [1, 2, 0]}, key="b") == ([-50, -70, -60], [])
    assert joined({"id": [7, 8, 9]}) == ["no_match"]


def test_text_ids_are_joined():
    table = CLEAN.replace("\n1,", "\nPA-1,").replace("\n2,", "\nAM-2,").replace("\n7,", "\nMT-7,")
    squares = [shapely.geometry.mapping(shapely.box(x, -5, x + 1, -4)) for x in (-70, -60, -50)]
    files = {"a.csv": table.encode(), "a.geojson": geojson(squares, ("MT-7", "AM-2", "PA-1"))}
    sites = check_upload(files).sites
    assert (sites.labels, sites.ids.tolist()) == (("AM-2", "MT-7", "PA-1"), [1, 2, 3])
    assert shapely.bounds(site_geometries(sites))[:, 0].tolist() == [-60, -70, -50]


@pytest.fixture
def listener():
    """An address on this machine, and the requests that have reached it."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)  # it answers every method with an error, and logs that

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}/x", asked
        server.shutdown()


def test_no_address_in_a_file_is_asked_for(listener, tmp_path):
    address, asked = listener
    link = {"type": "link", "properties": {"href": address, "type": "proj4"}}
    for polygons in (geojson([SQUARE] * 3, CRS=link), geojson([SQUARE | {"crs": link}] * 3)):
        assert "points to another file" in problems(polygons)[0]

    def changed(suffix, old, new):
        path = write_polygons(tmp_path / f"a.{suffix}", FRAME[REQUIRED], boxes(FRAME))
        content, count = re.subn(old, new, path.read_text())
        assert count
        return check_upload({path.name: content.encode()})

    network = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink></Document>"
    assert changed("kml", "</Document>", network).ok
    schema = f'schemaLocation="http://a {address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType"'
    assert changed("gml", 'schemaLocation="[^"]*"', schema).ok
    assert (
        changed("gml", 'srsName="[^"]*"', f'srsName="{address}"').problems[0].kind == "unknown_crs"
    )
    assert not changed("gml", r"\?>", f'?><!DOCTYPE a SYSTEM "{address}">').ok
    assert asked == []


@pytest.mark.parametrize(
    "suffix", ["geojson", "gpkg", "shp", "fgb", "kml", "gml", "sqlite", "mif", "vrt"]
)
def test_a_file_that_points_to_another_is_not_followed(suffix, tmp_path):
    elsewhere = write_polygons(tmp_path / "private.geojson", FRAME[REQUIRED], boxes(FRAME))
    write_polygons(tmp_path / "sites.shp", FRAME[REQUIRED], boxes(FRAME))
    parts = {f"sites.{part}": (tmp_path / f"sites.{part}").read_bytes() for part in ("shx", "dbf")}
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{elsewhere}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    (problem,) = check_upload({**parts, f"sites.{suffix}": pointer.encode()}).problems
    assert problem.kind in ("damaged", "not_json_at", "unread_format")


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
