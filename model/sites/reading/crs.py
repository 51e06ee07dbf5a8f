"""From a file's coordinate system to degrees of longitude and latitude."""

import re

import numpy as np
import shapely

from model.optional import import_extra
from model.sites.reading.findings import Unreadable, printable

_CODE = re.compile(
    r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(EPSG|ESRI|OGC)[:/](?:[\d.]*[:/])?(\d{4,6}|CRS84)",
    re.IGNORECASE,
)
_LAST_AUTHORITY = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)",\s*"?(\d{4,6})"?\]\s*\]$')
_WKT = re.compile(r"(PROJ|GEOG|GEOD|COMPD_|COMPOUND)CR?S\[")
# The ways in which WKT can name a grid file or carry a PROJ command.
_NAMES_A_FILE = re.compile(r'=|FILE|GEOID|EXTENSION|BOUNDCRS|GRIDS|"PROJ[ -]', re.IGNORECASE)
_DEGREES = ("OGC:CRS84", "EPSG:4326", "EPSG:4674")  # the last is SIRGAS 2000, equal within 1 m


def to_degrees(file: str, shapes: np.ndarray, crs: str | None) -> np.ndarray:
    """A copy of `shapes`. With no `crs` they are taken to be in degrees already."""
    if crs is None or (definition := _safe_definition(file, crs.strip())) in _DEGREES:
        return shapes.copy()
    pyproj = import_extra("pyproj", "geo", f"the coordinate system of {file}")
    try:
        is_wkt = _WKT.match(definition)
        source = pyproj.CRS.from_wkt(definition) if is_wkt else pyproj.CRS(definition)
        change = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise _unknown(file, crs) from error

    def moved(points: np.ndarray) -> np.ndarray:
        degrees = np.column_stack(change.transform(*points.T))
        return np.where(np.isfinite(degrees), degrees, 999.0)  # which is reported as off the globe

    return shapely.transform(shapes, moved)


def _safe_definition(file: str, crs: str) -> str:
    if code := _CODE.fullmatch(crs):
        return f"{code[1]}:{code[2]}".upper()
    if len(crs) < 20_000 and _WKT.match(crs):
        if not _NAMES_A_FILE.search(crs):
            return crs
        if code := _LAST_AUTHORITY.search(crs):
            return f"{code[1]}:{code[2]}"
    raise _unknown(file, crs)


def _unknown(file: str, crs: str) -> Unreadable:
    return Unreadable(
        file,
        f"its coordinate system ({printable(crs, 40)}) is unknown or points to another file: "
        "save it in one that has an EPSG code",
    )
