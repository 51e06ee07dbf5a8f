"""GeoJSON, with the older `crs` member that GDAL and R still write."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from model.sites.reading.files import File
from model.sites.reading.findings import Unreadable
from model.sites.reading.layer import Layer, too_many_points
from model.sites.reading.limits import MAX_CELLS, MAX_POINTS
from model.sites.reading.tables import Layout, plain_name
from model.sites.reading.text import as_utf8

_AREAS = ("Polygon", "MultiPolygon")


def read_geojson(file: File, layout: Layout) -> Layer:
    text = as_utf8(file.name, file.read())
    # Counted before parsing, which takes tens of bytes for each of these.
    if text.count(b'"geometry"') > layout.max_rows + 10:
        raise Unreadable(file.name, "too_long", limit=layout.max_rows)
    if text.count(b"[") + 2 * text.count(b"{") > 1.25 * MAX_POINTS:
        raise too_many_points(file.name)
    if text.count(b",") > MAX_CELLS / 2:
        raise Unreadable(file.name, f"it has more values than the limit of {MAX_CELLS // 2:,}")
    try:
        document = json.loads(text, object_hook=_with_shapes)
    except json.JSONDecodeError as error:
        raise Unreadable(
            file.name,
            f"it is not valid JSON at line {error.lineno}, character {error.colno}: {error.msg}",
        ) from error
    except (ValueError, RecursionError) as error:
        raise Unreadable(file.name, "it is not valid JSON") from error

    features = _member(document, "features")
    if not isinstance(features, list):
        raise Unreadable(file.name, "it is not GeoJSON: it has no list of features")
    if len(features) > layout.max_rows:
        raise Unreadable(file.name, "too_long", limit=layout.max_rows)
    rows = [p if isinstance(p := _member(each, "properties"), dict) else {} for each in features]
    names = list(dict.fromkeys(name for row in rows for name in row))
    if "id" not in map(plain_name, names) and any(_member(f, "id") is not None for f in features):
        names.append("id")
        rows = [{**row, "id": _member(f, "id")} for row, f in zip(rows, features, strict=True)]
    shapes = np.array([_shape(_member(each, "geometry")) for each in features], dtype=object)
    return Layer(file.name, names, lambda name: [r.get(name) for r in rows], shapes, _crs(document))


def _with_shapes(item: dict[str, Any]) -> Any:
    """Turns each polygon into a geometry as soon as it is parsed, which frees its lists."""
    if item.get("type") in _AREAS and "coordinates" in item:
        try:
            with np.errstate(invalid="ignore"):
                return shape(item)
        except (ValueError, TypeError, LookupError, OverflowError, shapely.errors.ShapelyError):
            return None
    if item.get("type") == "GeometryCollection" and isinstance(item.get("geometries"), list):
        parts = [part for part in item["geometries"] if _shape(part) is not None]
        return shapely.GeometryCollection(shapely.get_parts(parts).tolist() if parts else None)
    return item


def _shape(value: Any) -> shapely.Geometry | None:
    return value if isinstance(value, shapely.Geometry) else None


def _member(item: Any, name: str) -> Any:
    return item.get(name) if isinstance(item, dict) else None


def _crs(document: dict[str, Any]) -> str | None:
    if (crs := document.get("crs")) is None:
        return None
    details = _member(crs, "properties")
    if code := _member(details, "code"):
        return f"EPSG:{code}"
    return str(_member(details, "name") or _member(details, "href") or crs)
