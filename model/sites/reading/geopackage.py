"""A GeoPackage's one layer of features, read as the SQLite database that it is."""

import sqlite3
from contextlib import closing
from typing import Any

import numpy as np
import shapely

from model.sites.reading.files import File
from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.layer import Layer
from model.sites.reading.limits import MAX_BYTES, MAX_CELLS, MAX_MEGABYTES
from model.sites.reading.tables import Layout, plain_name

_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_MAX_STEPS = 5_000  # of 10,000 SQLite instructions: a damaged file can send it round in circles
_REGISTERS = ("gpkg_geometry_columns", "gpkg_spatial_ref_sys")


def read_geopackage(file: File, layout: Layout) -> Layer:
    content = bytearray(file.read())
    if not content.startswith(b"SQLite format 3\0") or len(content) < 100:
        raise Unreadable(file.name, "it is not a GeoPackage")
    content[18:20] = b"\1\1"  # a copy in memory cannot use the write-ahead log that QGIS turns on
    steps = iter(range(_MAX_STEPS))
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(content)
            database.text_factory = lambda text: text.decode(errors="replace")
            database.set_progress_handler(lambda: next(steps, None) is None, 10_000)
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_BYTES)
            database.execute("PRAGMA trusted_schema = OFF")
            return _layer(file.name, database, layout)
    except (sqlite3.Error, ValueError) as error:
        if isinstance(error, Unreadable):
            raise
        raise Unreadable(file.name, "it is damaged, or is not a GeoPackage of polygons") from error


def _layer(name: str, database: sqlite3.Connection, layout: Layout) -> Layer:
    for register in _REGISTERS:
        _stored_columns(name, database, register)
    layers = database.execute(
        "SELECT table_name, column_name, organization, organization_coordsys_id, definition "
        "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) LIMIT 5"
    ).fetchall()
    if len(layers) != 1:
        found = ", ".join(printable(layer[0], 30) for layer in layers) or "none"
        raise Unreadable(name, f"it must hold one layer of polygons, and holds: {found}")
    table, geometry, authority, code, definition = map(str, layers[0])
    names = _stored_columns(name, database, table)

    size, rows = 0, []
    for row in database.execute(f"SELECT * FROM {_identifier(table)}"):
        rows.append(row)
        size += sum(len(cell) for cell in row if isinstance(cell, str | bytes))
        if len(rows) > layout.max_rows:
            raise Unreadable(name, "too_long", limit=layout.max_rows)
        if size > MAX_BYTES or len(rows) * len(names) > MAX_CELLS:
            raise Unreadable(name, "too_large", limit=MAX_MEGABYTES)

    def column(heading: str) -> list[Any]:
        place = list(map(str.casefold, names)).index(heading.casefold())
        return [row[place] for row in rows]

    blobs = np.array([_wkb(blob) for blob in column(geometry)], dtype=object)
    if plain_name(authority) in ("epsg", "esri"):
        crs: str | None = f"{authority}:{code}"
    else:
        crs = (
            None if definition in ("undefined", "None") or "Undefined" in definition else definition
        )
    attributes = [heading for heading in names if heading.casefold() != geometry.casefold()]
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(blobs, on_invalid="ignore")
    return Layer(name, attributes, column, shapes, crs)


def _stored_columns(name: str, database: sqlite3.Connection, table: str) -> list[str]:
    """The columns of an ordinary table. Views and computed columns would run the file's own SQL."""
    listed = database.execute(f"PRAGMA table_list({_identifier(table)})").fetchall()
    if not listed:
        raise Unreadable(name, "it is damaged, or is not a GeoPackage of polygons")
    if listed[0][2] == "table":
        columns = database.execute(f"PRAGMA table_xinfo({_identifier(table)})").fetchall()
        if not any(column[6] for column in columns):
            return [column[1] for column in columns]
    raise Unreadable(name, f"{printable(table, 40)} is computed, not stored: export it as a layer")


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _wkb(blob: Any) -> bytes | None:
    """What follows GeoPackage's own header, if it is a polygon or a multipolygon."""
    if not (isinstance(blob, bytes) and blob.startswith(b"GP") and len(blob) > 8):
        return None
    wkb = blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]
    kind = int.from_bytes(wkb[1:5], "little" if wkb[:1] == b"\1" else "big")
    return wkb if (kind & 0xFFFF) % 1000 in (3, 6) else None
