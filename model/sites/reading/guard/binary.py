"""Copies of a FlatGeobuf file and of a database, each known by its first bytes."""

import sqlite3
import struct
from contextlib import closing

from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.guard.copies import Copy, refuse_opening

_MAX_STEPS = 5_000  # of 10,000 SQLite instructions: a damaged file can send it round in circles


def flatgeobuf_copy(name: str, content: bytes) -> Copy:
    if not (content.startswith(b"fgb\x03fgb") and len(content) > 12):
        raise Unreadable(name, "damaged", format="FlatGeobuf")
    (length,) = struct.unpack_from("<I", content, 8)
    refuse_opening(name, content[12 : 12 + length].decode("latin-1"))
    # Drivers that search the start of a file for their own mark stop at this zero.
    return Copy("FlatGeobuf", {".fgb": content[:7] + b"\0" + content[8:]})


def database_copy(name: str, content: bytes, kind: str) -> Copy:
    if not content.startswith(b"SQLite format 3\0") or len(content) < 100:
        raise Unreadable(name, "damaged", format=kind)
    steps = iter(range(_MAX_STEPS))
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            # A lone copy cannot use the write-ahead log that QGIS turns on.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.text_factory = lambda text: text.decode(errors="replace")
            database.set_progress_handler(lambda: next(steps, None) is None, 10_000)
            _keep_only_stored(name, database)
            parts = {".gpkg" if kind == "GeoPackage" else ".sqlite": database.serialize()}
    except (sqlite3.Error, UnicodeError, MemoryError) as error:
        raise Unreadable(name, "damaged", format=kind) from error
    return Copy(kind, parts, "GPKG" if kind == "GeoPackage" else "")


def _keep_only_stored(name: str, database: sqlite3.Connection) -> None:
    """Views, virtual tables and computed columns would run the file's own SQL, or open files."""
    database.execute("PRAGMA trusted_schema = OFF")
    listed = database.execute("SELECT name, type FROM pragma_table_list").fetchall()
    stored = {table.lower() for table, kind in listed if kind in ("table", "shadow")}
    computed = [table for table, _ in listed if table.lower() not in stored]
    for table in stored:
        columns = database.execute("SELECT hidden, dflt_value FROM pragma_table_xinfo(?)", [table])
        if any(hidden or len(default or "") > 200 for hidden, default in columns):
            raise Unreadable(name, "computed", name=printable(table, 40))
    if "gpkg_geometry_columns" in stored:
        for (layer,) in database.execute("SELECT table_name FROM gpkg_geometry_columns"):
            if layer in computed:
                raise Unreadable(name, "computed", name=printable(layer, 40))
    for register in stored & {"gpkg_spatial_ref_sys", "spatial_ref_sys"}:
        for system in database.execute(f"SELECT * FROM {register}"):
            refuse_opening(name, " ".join(map(str, system)))
    database.execute("PRAGMA writable_schema = ON")
    for table in computed:
        database.execute("DELETE FROM sqlite_master WHERE tbl_name = ?1 OR name = ?1", [table])
