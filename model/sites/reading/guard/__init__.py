"""What GDAL is given in place of a user's file.

GDAL chooses a driver by a file's content, and some drivers follow what it says: to another file,
to an address, or into SQL. So it only ever opens a private copy, under a name of ours, whose start
one driver alone accepts and in which nothing points elsewhere. No geometry is read here.
"""

from collections.abc import Sequence

from model.sites.reading.files import File
from model.sites.reading.guard.binary import database_copy, flatgeobuf_copy
from model.sites.reading.guard.copies import Copy
from model.sites.reading.guard.json_text import json_copy
from model.sites.reading.guard.parts import geodatabase_copy, mapinfo_copy, shapefile_copy
from model.sites.reading.guard.xml_text import xml_copy, zipped_kml
from model.sites.reading.text import as_utf8

JSON_SUFFIXES = (".geojson", ".json", ".topojson", ".geojsonl", ".geojsons")


def guarded(file: File, beside: Sequence[File], max_rows: int) -> Copy:
    """`beside` holds the other parts of a format that has several."""
    if file.suffix == ".shp":
        return shapefile_copy(file, beside, max_rows)
    if file.suffix in (".tab", ".mif"):
        return mapinfo_copy(file, beside)
    if file.suffix == ".gdb":
        return geodatabase_copy(file, beside)
    name, content = file.name, file.read()
    if file.suffix in JSON_SUFFIXES:
        return json_copy(name, as_utf8(name, content), max_rows)
    if file.suffix in (".gpkg", ".sqlite"):
        return database_copy(name, content, "GeoPackage" if file.suffix == ".gpkg" else "SQLite")
    if file.suffix == ".fgb":
        return flatgeobuf_copy(name, content)
    if file.suffix == ".kmz":
        content = zipped_kml(file, content)
    return xml_copy(name, content, "GML" if file.suffix == ".gml" else "KML")
