"""A table with a polygon on each row, read by GeoPandas and pyogrio from a guarded copy."""

import json
import re
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from model.sites.reading.files import File
from model.sites.reading.findings import Findings, Unreadable, a_few, printable, said
from model.sites.reading.frames import PARQUET, cells_of, checked_parquet
from model.sites.reading.guard import JSON_SUFFIXES, guarded
from model.sites.reading.guard.copies import Copy, safe_crs, too_many_points, unknown_crs
from model.sites.reading.layout import Layout
from model.sites.reading.limits import MAX_CELLS, MAX_COLUMNS, MAX_POINTS, MAX_SHEETS
from model.sites.reading.tables import Table, chosen_layer
from model.sites.reading.text import decoded

POLYGON_SUFFIXES = (
    *JSON_SUFFIXES,
    *(".gpkg", ".sqlite", ".shp", ".fgb", ".kml", ".kmz", ".gml", ".geoparquet"),
    *(".tab", ".mif", ".gdb"),
)
# These name other files, hold no attributes, or are seldom met.
UNREAD_SUFFIXES = (".dxf", ".dwg", ".dgn", ".vrt", ".qgz", ".gpx", ".gmt", ".jml", ".mapml")

_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
_WRITTEN_AREA = re.compile(r"\s*(MULTI)?POLYGON", re.IGNORECASE)
_DEGREES = ("OGC:CRS84", "EPSG:4326", "EPSG:4674")  # the last is SIRGAS 2000, equal within 1 m
_KML_FIELDS = (
    *("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility"),
    *("drawOrder", "icon", "description"),
)


@dataclass(frozen=True)
class Layer:
    file: str
    attributes: Any  # a DataFrame, in the file's order
    shapes: np.ndarray  # shapely geometries; None where there is none that can be read
    crs: str | None  # None if the file does not say
    name: str | None = None  # where the file has several
    has_feature_ids: bool = False  # whether `id` is the format's own number, not an attribute

    @property
    def names(self) -> list[str]:
        return list(map(str, self.attributes.columns))

    def cells(self, index: int) -> list[Any]:
        return cells_of(self.attributes.iloc[:, index])


def has_polygons(file: File) -> bool:
    """Some endings are shared with tables and saved results, so the content decides."""
    marks = {
        ".json": (b'"features"', b'"Topology"'),
        ".parquet": (b'"primary_column"',),
        ".tab": (b"!table", b"!Table"),
    }
    if file.suffix not in marks:
        return file.suffix in POLYGON_SUFFIXES
    try:
        content = file.read()
    except Unreadable:
        return False  # reading it as a table will say why
    return any(mark in content for mark in marks[file.suffix])


def read_layer(file: File, beside: Sequence[File], layout: Layout) -> Layer:
    """The layer that `layout` names, or else the only one of polygons."""
    if file.suffix in UNREAD_SUFFIXES:
        raise Unreadable(file.name, "unread_format", format=file.suffix[1:].upper())
    if file.suffix.endswith("parquet"):
        return _geoparquet(file, layout)
    copy = guarded(file, beside, layout.max_rows)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of ring order and such; the shapes are checked later
        paths = [Path(folder, f"sites{suffix}") for suffix in copy.parts]
        for path, content in zip(paths, copy.parts.values(), strict=True):
            path.mkdir() if path.suffix == ".gdb" else path.write_bytes(content)
        try:
            source = f"{copy.driver}:{paths[0]}" if copy.driver else str(paths[0])
            return _read(file.name, source, copy, layout)
        except Unreadable:
            raise
        except Exception as error:  # GDAL, GEOS, PROJ and pandas each report damage their own way
            raise Unreadable(file.name, "damaged", format=copy.format) from error


def attribute_table(layer: Layer, layout: Layout, findings: Findings) -> Table:
    if not len(layer.shapes):
        raise Unreadable(layer.file, "no_features")
    places = layout.places(layer.file, layer.names, None)
    taken = {place.index for place in places.values()}
    taken |= {at for at, name in enumerate(layer.names) if name in ("fid", "ogc_fid", "gml_id")}
    return Table(
        layer.file,
        layout.found(places),
        list(range(1, len(layer.shapes) + 1)),
        {name: layer.cells(place.index) for name, place in places.items()},
        findings,
        point_is_usual=True,
        unused=[printable(name, 40) for at, name in enumerate(layer.names) if at not in taken],
        places=places,
    )


def polygon_table(layer: Layer, layout: Layout, findings: Findings) -> Table:
    """The attributes, with `shapes` valid and in degrees wherever no problem is reported."""
    table = attribute_table(layer, layout, findings)
    _add_shapes(table, layer)
    return table


def add_written_shapes(table: Table) -> None:
    """Take the polygons from a table's column of WKT, or note why they cannot be."""
    cells = [cell if isinstance(cell, str) else None for cell in table.cells["wkt"]]
    trial = replace(table, findings=Findings())
    with trial.findings.reading(), np.errstate(invalid="ignore"):
        if sum(cell.count(",") for cell in cells if cell) > MAX_POINTS:
            raise too_many_points(table.file)
        areas = [cell if cell and _WRITTEN_AREA.match(cell) else None for cell in cells]
        shapes = shapely.from_wkt(np.array(areas, dtype=object), on_invalid="ignore")
        _add_shapes(trial, Layer(table.file, None, shapes, None))
    if problems := trial.findings.in_order():
        values = {"name": table.heading("wkt"), "cause": problems[0].message}
        table.findings.notes.append(said("unused_outlines", file=table.file, **values))
    else:
        table.shapes = trial.shapes


def _add_shapes(table: Table, layer: Layer) -> None:
    if shapely.get_num_coordinates(layer.shapes).sum() > MAX_POINTS:
        raise too_many_points(layer.file)
    crs = None if layer.crs is None else safe_crs(layer.file, layer.crs)
    shapes, system = _in_degrees(layer.file, shapely.force_2d(layer.shapes), crs)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    astray = np.unique(owner[~(np.abs(points) <= (180, 90)).all(axis=1)])
    if len(astray) and crs is None:
        raise Unreadable(layer.file, "not_degrees")
    shapes[astray] = None
    odd = ~(shapely.is_valid(shapes) & np.isin(shapely.get_type_id(shapes), _AREAS))
    for position in np.flatnonzero(odd & ~shapely.is_missing(shapes)).tolist():
        shapes[position] = _mended(shapes[position])
    empty, off_the_globe = np.flatnonzero(~(shapely.area(shapes) > 0)), set(astray.tolist())
    kinds = sorted({shape.geom_type for shape in layer.shapes if shape is not None})
    if len(empty) == len(shapes) and kinds and not any("Polygon" in kind for kind in kinds):
        raise Unreadable(layer.file, "not_polygons", kinds=kinds)
    for position in empty.tolist():
        table.report(position, "geometry", "off_globe" if position in off_the_globe else "no_area")
    where = said("of_layer", name=printable(layer.name)) if layer.name else ""
    table.findings.understood.append(
        said("polygons", file=layer.file, count=len(shapes), layer=where, crs=system)
    )
    table.shapes = shapes


def _read(name: str, source: str, copy: Copy, layout: Layout) -> Layer:
    import geopandas
    import pyogrio

    listed = dict(pyogrio.list_layers(source).tolist())
    layer = _chosen(name, source, listed, copy, layout)
    about = pyogrio.read_info(source, layer, force_feature_count=True, **copy.options)
    if about["features"] > layout.max_rows:
        raise Unreadable(name, "too_long", limit=layout.max_rows)
    if len(about["fields"]) > MAX_COLUMNS:
        raise Unreadable(name, "too_wide", limit=MAX_COLUMNS)
    if len(about["fields"]) * about["features"] > MAX_CELLS:
        raise Unreadable(name, "too_many_cells", limit=MAX_CELLS)
    frame = geopandas.read_file(
        source,
        engine="pyogrio",
        layer=layer,
        fid_as_index=True,
        on_invalid="ignore",
        **copy.options,
    )
    attributes = frame.drop(columns=frame.active_geometry_name)
    if copy.format == "KML":
        attributes = attributes.drop(columns=list(_KML_FIELDS), errors="ignore")
        attributes = attributes.dropna(axis=1, how="all").rename(columns={"id2": "id"})
    if copy.format == "shapefile":  # its stated encoding is often wrong, so the bytes decide
        attributes = attributes.astype(object).map(_redecoded).rename(columns=_redecoded)
    key = about["fid_column"]
    if key and key not in attributes and copy.format in ("GeoPackage", "SQLite"):
        attributes[key] = frame.index  # a database's key is a column like any other
    crs = copy.crs if ".json" in copy.parts or ".shp" in copy.parts else about["crs"]
    return Layer(
        name,
        attributes,
        frame.geometry.to_numpy(),
        None if crs and "undefined" in crs[:40].lower() else crs,
        layer if len(listed) > 1 else None,
        copy.has_feature_ids,
    )


def _redecoded(cell: Any) -> Any:
    return decoded(cell.encode("latin-1", "replace")) if isinstance(cell, str) else cell


def _chosen(name: str, source: str, listed: dict, copy: Copy, layout: Layout) -> str:
    import pyogrio

    layers = [layer for layer, kind in listed.items() if kind is not None]
    if len(layers) == 1 and ".gpkg" not in copy.parts:
        return layers[0]  # its name may be our copy's
    if layout.sheet and layers:
        return chosen_layer(name, layers, layout.sheet)
    if len(layers) > MAX_SHEETS:
        raise Unreadable(name, "several_layers", names=a_few(layers))
    found = [each for each in layers if "Polygon" in listed[each]] or [
        each for each in layers if "Point" not in listed[each] and "Line" not in listed[each]
    ]
    if found[1:]:
        fields = {each: pyogrio.read_info(source, each, **copy.options)["fields"] for each in found}
        found = [each for each in found if not layout.lacking(fields[each].tolist())] or found
    if len(found := found or layers) != 1:
        raise Unreadable(name, "several_layers" if found else "no_polygons", names=a_few(found))
    return found[0]


def _geoparquet(file: File, layout: Layout) -> Layer:
    import geopandas

    if not (content := file.read()).startswith(PARQUET):
        raise Unreadable(file.name, "damaged", format="GeoParquet")
    table = checked_parquet(file.name, content, layout.max_rows)
    try:
        about = json.loads(table.schema.metadata[b"geo"])
        column = about["primary_column"]
        # Only a code is taken: a definition can name files.
        system = about["columns"][column].get("crs", {"id": {"authority": "OGC", "code": "CRS84"}})
        no_code = {"authority": system and system.get("name"), "code": "?"}
        crs = system and "{authority}:{code}".format(**system.get("id", no_code))
        shapes = geopandas.GeoSeries.from_wkb(table[column].to_pylist(), on_invalid="ignore")
        attributes = table.drop_columns([column]).to_pandas(ignore_metadata=True)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise Unreadable(file.name, "damaged", format="GeoParquet") from error
    return Layer(file.name, attributes, shapes.to_numpy(), crs)


def _in_degrees(file: str, shapes: np.ndarray, crs: str | None) -> tuple[np.ndarray, str]:
    """A copy of `shapes`, and the name of the system that they were in."""
    if crs is None or crs in _DEGREES:
        return shapes.copy(), crs or said("degrees")
    import geopandas
    import pyproj

    try:
        # Parsed as WKT or as a code, and never as a PROJ command.
        system = pyproj.CRS.from_wkt(crs) if "[" in crs else pyproj.CRS(crs)
        moved = geopandas.GeoSeries(shapes, crs=system).to_crs(_DEGREES[1]).to_numpy()
    except (pyproj.exceptions.ProjError, shapely.errors.ShapelyError) as error:
        raise unknown_crs(file, crs) from error
    return moved.copy(), printable(system.name)


def _mended(shape: shapely.Geometry) -> shapely.Geometry:
    """The areas in a shape that crosses itself or also holds lines."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return shapely.union_all(parts[np.isin(shapely.get_type_id(parts), _AREAS)])
