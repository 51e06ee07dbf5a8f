"""A table with a polygon on each row, from GeoJSON, a GeoPackage or a shapefile.

These formats can name other files and addresses, which GDAL and PROJ would follow. So GeoJSON and
GeoPackage are read without GDAL, and a shapefile reaches it only as three checked files.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from model.sites.reading.crs import to_degrees
from model.sites.reading.files import File
from model.sites.reading.findings import Findings, Unreadable, printable
from model.sites.reading.geojson import read_geojson
from model.sites.reading.geopackage import read_geopackage
from model.sites.reading.layer import Layer, too_many_points
from model.sites.reading.limits import MAX_POINTS
from model.sites.reading.shapefile import read_shapefile
from model.sites.reading.tables import Layout, Table

POLYGON_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp")

_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


def read_layer(file: File, beside: Sequence[File], layout: Layout) -> Layer:
    """`beside` holds the other parts of a shapefile."""
    if file.suffix == ".shp":
        return read_shapefile(file, beside, layout)
    if file.suffix == ".gpkg":
        return read_geopackage(file, layout)
    return read_geojson(file, layout)


def attribute_table(layer: Layer, layout: Layout, findings: Findings) -> Table:
    if not len(layer.shapes):
        raise Unreadable(layer.file, "it has no features")
    positions = layout.positions(layer.file, layer.names, None)
    cells = {name: layer.column(layer.names[place]) for name, place in positions.items()}
    unused = [printable(n, 40) for at, n in enumerate(layer.names) if at not in positions.values()]
    rows = list(range(1, len(layer.shapes) + 1))
    return Table(layer.file, layout, rows, cells, findings, point_is_usual=True, unused=unused)


def polygon_table(layer: Layer, layout: Layout, findings: Findings) -> Table:
    """The attributes, with `shapes` valid and in degrees wherever no problem is reported."""
    table = attribute_table(layer, layout, findings)
    if shapely.get_num_coordinates(layer.shapes).sum() > MAX_POINTS:
        raise too_many_points(layer.file)
    shapes = to_degrees(layer.file, shapely.force_2d(layer.shapes), layer.crs)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    astray = np.unique(owner[~(np.abs(points) <= (180, 90)).all(axis=1)])
    if len(astray) and layer.crs is None:
        raise Unreadable(
            layer.file,
            "its coordinates are not degrees, and it does not name its coordinate system "
            "(a shapefile needs its .prj, and GeoJSON a crs member)",
        )
    shapes[astray] = None
    odd = ~(shapely.is_valid(shapes) & np.isin(shapely.get_type_id(shapes), _AREAS))
    for position in np.flatnonzero(odd & ~shapely.is_missing(shapes)).tolist():
        shapes[position] = _mended(shapes[position])
    off_the_globe = set(astray.tolist())
    for position in np.flatnonzero(~(shapely.area(shapes) > 0)).tolist():
        if position in off_the_globe:
            fault = "the polygon is off the globe: is the file's coordinate system right?"
        else:
            fault = "there is no polygon with an area"
        table.report(position, "geometry", fault)
    table.shapes = shapes
    return table


def _mended(shape: shapely.Geometry) -> shapely.Geometry:
    """The areas in a shape that crosses itself or also holds lines."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return shapely.union_all(parts[np.isin(shapely.get_type_id(parts), _AREAS)])
