"""Copies of the formats that are several files: shapefile, MapInfo and File Geodatabase."""

import re
import struct
from collections.abc import Sequence

import numpy as np

from model.sites.reading.files import File
from model.sites.reading.findings import Unreadable, said
from model.sites.reading.guard.copies import Copy, refuse_opening
from model.sites.reading.limits import MAX_BYTES, MAX_MEGABYTES
from model.sites.reading.text import as_utf8

PART_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg", ".dat", ".map", ".id", ".mid")

_SHAPEFILE = struct.pack(">i", 9994) + bytes(20)
_SHAPEFILE_HEADER = 100
_MAPINFO_FIELDS = re.compile(
    rb'Type NATIVE Charset "(\w+)"\s+Fields \d+\s+((?:[^;"<{\n]+;\s*)+)', re.I
)
_GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_PADDING = b"\n" * 2**12  # more than other drivers search for their marks


def shapefile_copy(file: File, beside: Sequence[File], max_rows: int) -> Copy:
    name, parts = file.name, _parts(file, beside, (".shx", ".dbf"), (".prj",))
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
    return Copy("shapefile", {".shp": shapes, **parts}, crs=crs, options={"encoding": "ISO-8859-1"})


def mapinfo_copy(file: File, beside: Sequence[File]) -> Copy:
    content = file.read()
    if file.suffix == ".mif" and (version := re.match(rb"\s*Version \d+", content, re.I)):
        head = version[0].strip() + _PADDING + content[version.end() :]
        return Copy("MapInfo", {".mif": head, **_parts(file, beside, (".mid",))})
    # Only a plain table's fields are kept, since a .tab can also be a view of other files; and in
    # small letters, since other drivers know their files by words in capitals.
    if file.suffix == ".tab" and (found := _MAPINFO_FIELDS.search(content[: 2**17])):
        fields = [b" ".join(field.lower().split()) + b" ;" for field in found[2].split(b";")[:-1]]
        head = b"!table\n!version 300\n!charset %b\n\nDefinition Table\n" % found[1]
        head += b'Type NATIVE Charset "%b"\nFields %d\n' % (found[1], len(fields))
        parts = _parts(file, beside, (".dat", ".map", ".id"))
        return Copy("MapInfo", {".tab": head + b"\n".join(fields) + b"\n", **parts})
    raise Unreadable(file.name, "damaged", format="MapInfo")


def geodatabase_copy(folder: File, beside: Sequence[File]) -> Copy:
    own = [part for part in beside if part.path.parent == folder.path]
    parts, size = {".gdb": b""}, 0
    for part in (part for part in own if _GEODATABASE_PART.fullmatch(part.path.name)):
        parts[f".gdb/{part.path.name}"] = content = part.read()
        if (size := size + len(content)) > MAX_BYTES:
            raise Unreadable(folder.name, "too_large", limit=MAX_MEGABYTES)
        refuse_opening(folder.name, content.replace(b"\0", b"").decode("latin-1"))
    return Copy("File Geodatabase", parts)


def _parts(
    file: File, beside: Sequence[File], needed: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, bytes]:
    own = (f for f in beside if f.stem == file.stem and f.path.parent == file.path.parent)
    parts = {part.suffix: part.read() for part in own if part.suffix in (*needed, *optional)}
    if lacking := [suffix for suffix in needed if suffix not in parts]:
        raise Unreadable(file.name, "parts", names=lacking)
    return parts
