"""An ESRI shapefile: its .shp, .shx and .dbf, and the .prj that names its coordinate system."""

import struct
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from model.optional import import_extra
from model.sites.reading.files import File
from model.sites.reading.findings import Unreadable
from model.sites.reading.layer import Layer
from model.sites.reading.tables import Layout
from model.sites.reading.text import as_utf8

PART_SUFFIXES = (".shx", ".dbf", ".prj")

# GDAL picks a driver by content, and with these first bytes no other driver takes the file.
_SIGNATURE = struct.pack(">i", 9994) + bytes(20)
_HEADER_BYTES = 100


def read_shapefile(file: File, beside: Sequence[File], layout: Layout) -> Layer:
    own = (f for f in beside if f.stem == file.stem and f.path.parent == file.path.parent)
    parts = {part.suffix: part for part in own if part.suffix in PART_SUFFIXES}
    if lacking := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise Unreadable(file.name, f"a shapefile needs its {' and '.join(lacking)} beside it")
    contents = {".shp": file.read(), ".shx": parts[".shx"].read(), ".dbf": parts[".dbf"].read()}
    _check_parts(file.name, contents[".shp"], contents[".shx"], contents[".dbf"], layout.max_rows)

    raw = import_extra("pyogrio.raw", "geo", "reading a shapefile")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of ring order and such; the shapes are checked later
        for suffix, content in contents.items():
            Path(folder, f"sites{suffix}").write_bytes(content)
        try:
            about, _, blobs, fields = raw.read(
                Path(folder, "sites.shp"), encoding="ISO-8859-1", datetime_as_string=True
            )
        except (RuntimeError, ValueError) as error:
            raise Unreadable(file.name, "the shapefile is damaged") from error
    if blobs is None:
        raise Unreadable(file.name, "it holds no polygons")
    columns = dict(zip(about["fields"].tolist(), fields, strict=True))
    crs = as_utf8(prj.name, prj.read()).decode() if (prj := parts.get(".prj")) else None
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(blobs, on_invalid="ignore")
    return Layer(file.name, list(columns), lambda name: columns[name].tolist(), shapes, crs)


def _check_parts(name: str, shapes: bytes, index: bytes, table: bytes, max_rows: int) -> None:
    count, spare = divmod(len(index) - _HEADER_BYTES, 8)
    signed = shapes.startswith(_SIGNATURE) and index.startswith(_SIGNATURE)
    if not signed or count < 0 or spare or len(table) < 32:
        raise Unreadable(name, "it is not a shapefile, or one of its parts is damaged")
    if count > max_rows:
        raise Unreadable(name, "too_long", limit=max_rows)
    records, start, width = struct.unpack_from("<IHH", table, 4)
    if records != count:
        raise Unreadable(name, "lengths", rows=count, other="its .dbf", count=records)
    indexed = 2 * int(np.frombuffer(index, ">u4", offset=_HEADER_BYTES)[1::2].sum(dtype=np.int64))
    if indexed > len(shapes) or start + records * width > len(table):
        raise Unreadable(name, "the shapefile is cut short")
