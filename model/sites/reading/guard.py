"""What GDAL is given in place of a user's file.

GDAL chooses a driver by a file's content, and some drivers follow what it says: to another file,
to an address, or into SQL. So it only ever opens a private copy, under a name of ours, whose start
one driver alone accepts and in which nothing points elsewhere. No geometry is read here.
"""

import json
import re
import sqlite3
import struct
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

import numpy as np

from model.sites.reading.files import File, members
from model.sites.reading.findings import Unreadable, printable, said
from model.sites.reading.layout import plain_name
from model.sites.reading.limits import MAX_CELLS, MAX_COLUMNS, MAX_POINTS
from model.sites.reading.text import as_utf8

PART_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg")
JSON_SUFFIXES = (".geojson", ".json", ".topojson", ".geojsonl", ".geojsons")

_CODE = re.compile(
    r"(?:urn:(?:x-)?ogc:def:crs:|https?://www\.opengis\.net/(?:def/crs/|gml/srs/))?"
    r"(EPSG|ESRI|OGC)(?:[:/]|\.xml#)(?:[\d.]*[:/])?(\d{4,6}|CRS84h?)",
    re.IGNORECASE,
)
_LAST_AUTHORITY = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)",\s*"?(\d{4,6})"?\]\s*\]$')
_WKT = re.compile(r"(PROJ|GEOG|GEOD|COMPD_|COMPOUND)CR?S\[")
# The ways in which a definition can name a grid file or carry a PROJ command.
_NAMES_A_FILE = re.compile(r'=|FILE|GEOID|EXTENSION|BOUNDCRS|GRIDS|"PROJ[ -]', re.IGNORECASE)
# Those that PROJ may act on as soon as GDAL parses it.
_OPENS_A_FILE = re.compile(
    r"\b(init|file|model)\s*=|(grids\s*=|GRIDS\W+|PARAMETERFILE[^,]{0,200},)[^\])]{0,500}[/\\]",
    re.IGNORECASE,
)
_SHAPEFILE = struct.pack(">i", 9994) + bytes(20)
_SHAPEFILE_HEADER = 100
_MAX_TAGS = 3_000_000
_MAX_STEPS = 5_000  # of 10,000 SQLite instructions: a damaged file can send it round in circles
_JSON_SYSTEMS = ("crs", "spatialreference")
_XML_LINKS = {"NetworkLink", "Link", "Url", "styleUrl", "Style", "StyleMap", "Model", "Update"}
_XML_ATTRIBUTES = {"name", "type", "srsName", "srsDimension", "decimal", "cs", "ts"}


@dataclass(frozen=True)
class Copy:
    format: str
    parts: dict[str, bytes]  # by suffix; GDAL opens the first
    driver: str = ""  # named to GDAL, where its content alone would not settle it
    crs: str | None = None  # where GDAL is not shown the file's own
    options: dict[str, str] = field(default_factory=dict)
    has_feature_ids: bool = False  # GeoJSON's, where no property is called id


def guarded(file: File, beside: Sequence[File], max_rows: int) -> Copy:
    """`beside` holds the other parts of a shapefile."""
    if file.suffix == ".shp":
        return _shapefile(file, beside, max_rows)
    name, content = file.name, file.read()
    if file.suffix in JSON_SUFFIXES:
        return _json(name, as_utf8(name, content), max_rows)
    if file.suffix in (".gpkg", ".sqlite"):
        return _database(name, content, "GeoPackage" if file.suffix == ".gpkg" else "SQLite")
    if file.suffix == ".fgb":
        return _flatgeobuf(name, content)
    if file.suffix == ".kmz":
        inside = [part for part, _ in members(file, content) if part.suffix == ".kml"]
        content = inside[0].read() if len(inside) == 1 else b""
    return _xml(name, content, "GML" if file.suffix == ".gml" else "KML")


def safe_crs(file: str, crs: str) -> str:
    """A code or a definition that leads PROJ to no file."""
    if code := _CODE.fullmatch(crs := crs.strip()):
        return f"{code[1]}:{code[2]}".upper()
    if len(crs) < 20_000 and _WKT.match(crs):
        if not _NAMES_A_FILE.search(crs):
            return crs
        if code := _LAST_AUTHORITY.search(crs):
            return f"{code[1]}:{code[2]}"
    raise unknown_crs(file, crs)


def unknown_crs(file: str, crs: str) -> Unreadable:
    return Unreadable(file, "unknown_crs", crs=printable(crs, 40))


def too_many_points(file: str) -> Unreadable:
    return Unreadable(file, "too_many_points", limit=MAX_POINTS)


def _refuse_opening(file: str, crs: str) -> None:
    if found := _OPENS_A_FILE.search(crs):
        raise unknown_crs(file, found[0])


def _shapefile(file: File, beside: Sequence[File], max_rows: int) -> Copy:
    name = file.name
    own = (f for f in beside if f.stem == file.stem and f.path.parent == file.path.parent)
    parts = {part.suffix: part.read() for part in own if part.suffix in PART_SUFFIXES}
    if lacking := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise Unreadable(name, "shapefile_parts", names=lacking)
    shapes, index, table = file.read(), parts[".shx"], parts[".dbf"]
    count, spare = divmod(len(index) - _SHAPEFILE_HEADER, 8)
    signed = shapes.startswith(_SHAPEFILE) and index.startswith(_SHAPEFILE)
    if not signed or count < 0 or spare or len(table) < 32:
        raise Unreadable(name, "damaged", format="shapefile")
    if count > max_rows:
        raise Unreadable(name, "too_long", limit=max_rows)
    records, start, width = struct.unpack_from("<IHH", table, 4)
    if records != count:
        raise Unreadable(name, "lengths", rows=count, other=said("its_dbf"), count=records)
    # An index that lists one record many times would multiply the file.
    lengths = np.frombuffer(index, ">u4", offset=_SHAPEFILE_HEADER)[1::2]
    if 2 * int(lengths.sum(dtype=np.int64)) > len(shapes) or start + records * width > len(table):
        raise Unreadable(name, "shapefile_short")
    crs = as_utf8(name, text).decode() if (text := parts.pop(".prj", b"")).strip() else None
    return Copy("shapefile", {".shp": shapes, **parts}, crs=crs)


def _flatgeobuf(name: str, content: bytes) -> Copy:
    if not (content.startswith(b"fgb\x03fgb") and len(content) > 12):
        raise Unreadable(name, "damaged", format="FlatGeobuf")
    (length,) = struct.unpack_from("<I", content, 8)
    _refuse_opening(name, content[12 : 12 + length].decode("latin-1"))
    # Drivers that search the start of a file for their own mark stop at this zero.
    return Copy("FlatGeobuf", {".fgb": content[:7] + b"\0" + content[8:]})


def _database(name: str, content: bytes, kind: str) -> Copy:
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
            _refuse_opening(name, " ".join(map(str, system)))
    database.execute("PRAGMA writable_schema = ON")
    for table in computed:
        database.execute("DELETE FROM sqlite_master WHERE tbl_name = ?1 OR name = ?1", [table])


def _json(name: str, text: bytes, max_rows: int) -> Copy:
    # Counted before parsing, which takes tens of bytes for each of these.
    if text.count(b'"geometry"') > max_rows + 10:
        raise Unreadable(name, "too_long", limit=max_rows)
    if text.count(b"[") + 2 * text.count(b"{") > 1.25 * MAX_POINTS:
        raise too_many_points(name)
    if text.count(b",") > MAX_CELLS / 2:
        raise Unreadable(name, "too_many_cells", limit=MAX_CELLS // 2)
    properties: set[str] = set()
    systems: list[str] = []

    def without_links(item: dict[str, Any]) -> dict[str, Any]:
        """GDAL would fetch a coordinate system that is a link, so it is shown none."""
        for key in [key for key in item if key.lower().split("\0")[0] in _JSON_SYSTEMS]:
            if isinstance(system := item.pop(key), dict):
                systems.append(_json_system(system))
        return item

    try:
        documents = list(
            _json_documents(text.decode(), json.JSONDecoder(object_hook=without_links))
        )
    except json.JSONDecodeError as error:
        raise Unreadable(name, "not_json_at", line=error.lineno, place=error.colno) from error
    except (ValueError, RecursionError) as error:
        raise Unreadable(name, "not_json") from error
    document, driver = _json_kind(name, documents)
    features = [each for each in document.get("features", ()) if isinstance(each, dict)]
    for feature in features:
        if isinstance(own := feature.get("properties", feature.get("attributes")), dict):
            properties.update(own)
    if len(properties) > MAX_COLUMNS:
        raise Unreadable(name, "too_wide", limit=MAX_COLUMNS)
    has_ids = driver == "GeoJSON" and "id" not in map(plain_name, properties)
    has_ids = has_ids and any(each.get("id") is not None for each in features)
    for feature in features if driver == "GeoJSON" else ():
        own_id, feature["type"] = feature.pop("id", None), "Feature"
        if has_ids:
            own = feature.get("properties")
            feature["properties"] = (own if isinstance(own, dict) else {}) | {"id": own_id}
    parts = {".json": json.dumps(document, separators=(",", ":")).encode()}
    return Copy(driver, parts, driver, systems[-1] if systems else None, has_feature_ids=has_ids)


def _json_documents(text: str, decoder: json.JSONDecoder) -> Iterator[Any]:
    """One document, or one a line."""
    gap, end = re.compile(r"[\s\x1e]*"), 0
    while (start := gap.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        document, end = decoder.raw_decode(text, start)
        yield document


def _json_kind(name: str, documents: list[Any]) -> tuple[dict[str, Any], str]:
    first = documents[0] if documents and isinstance(documents[0], dict) else {}
    if first.get("type") == "Feature":
        return {"type": "FeatureCollection", "features": documents}, "GeoJSON"
    if documents[1:]:
        raise Unreadable(name, "not_json")
    if first.get("type") == "Topology" and isinstance(first.get("arcs"), list):
        lengths = [len(arc) if isinstance(arc, list) else 0 for arc in first["arcs"]]
        # Polygons share arcs, so a small file can stand for very many corners.
        used = re.findall(r'"arcs": ([^"}]*)', json.dumps(first.get("objects")))
        arcs = (max(int(n), ~int(n)) for each in used for n in re.findall(r"-?\d+", each))
        if sum(lengths[arc] for arc in arcs if arc < len(lengths)) > MAX_POINTS:
            raise too_many_points(name)
        return first | {"features": []}, "TopoJSON"
    if not isinstance(first.get("features"), list):
        raise Unreadable(name, "not_geojson")
    if str(first.get("geometryType")).startswith("esri"):
        return first, "ESRIJSON"
    return {"type": "FeatureCollection", "features": first["features"]}, "GeoJSON"


def _json_system(system: dict[str, Any]) -> str:
    details = system.get("properties", system)
    details = details if isinstance(details, dict) else {}
    if code := details.get("code") or details.get("latestWkid") or details.get("wkid"):
        return f"{'ESRI' if len(str(code)) == 6 else 'EPSG'}:{code}"
    return str(details.get("name") or details.get("wkt") or details.get("href") or system)


def _xml(name: str, content: bytes, kind: str) -> Copy:
    """Written again under a root of ours, with no link, schema address or entity."""
    if content.count(b"<") > _MAX_TAGS:
        raise Unreadable(name, "too_many_cells", limit=_MAX_TAGS)
    text = as_utf8(name, content).decode()
    try:
        root = ElementTree.fromstring("" if "<!DOCTYPE" in text else text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise Unreadable(name, "damaged", format=kind) from error
    if not root.tag.endswith("kml" if kind == "KML" else "FeatureCollection"):
        raise Unreadable(name, "damaged", format=kind)
    for element in root.iter():
        element.tag = _local(element)
        element[:] = [each for each in element if _local(each) not in _XML_LINKS]
        own, element.attrib = element.attrib, {}
        for key, value in own.items():
            if key == "srsName" and not _CODE.fullmatch(value):
                raise unknown_crs(name, value)
            is_schema = element.tag == "Schema" or (key == "schemaUrl" and value.startswith("#"))
            if key in _XML_ATTRIBUTES or (is_schema and key in ("id", "schemaUrl")):
                element.set(key, value)
    root.tag, root.text = "kml" if kind == "KML" else "FeatureCollection", " " * 2**15
    root.attrib = {"xmlns": "http://www.opengis.net/" + ("kml/2.2" if kind == "KML" else "gml")}
    try:
        written = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    except RecursionError as error:
        raise Unreadable(name, "damaged", format=kind) from error
    options = {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"} if kind == "GML" else {}
    return Copy(kind, {f".{kind.lower()}": written}, options=options)


def _local(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
