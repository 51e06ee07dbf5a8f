"""A guarded copy, and coordinate systems that lead PROJ to no file."""

import re
from dataclasses import dataclass, field

from model.sites.reading.findings import Unreadable, printable
from model.sites.reading.limits import MAX_POINTS

CRS_CODE = re.compile(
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


@dataclass(frozen=True)
class Copy:
    format: str
    parts: dict[str, bytes]  # by suffix; GDAL opens the first
    driver: str = ""  # named to GDAL, where its content alone would not settle it
    crs: str | None = None  # where GDAL is not shown the file's own
    options: dict[str, str] = field(default_factory=dict)
    has_feature_ids: bool = False  # GeoJSON's, where no property is called id


def safe_crs(file: str, crs: str) -> str:
    """A code or a definition that leads PROJ to no file."""
    if code := CRS_CODE.fullmatch(crs := crs.strip()):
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


def refuse_opening(file: str, crs: str) -> None:
    if found := _OPENS_A_FILE.search(crs):
        raise unknown_crs(file, found[0])
