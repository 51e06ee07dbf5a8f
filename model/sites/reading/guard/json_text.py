"""Copies of GeoJSON, TopoJSON and Esri JSON, without the coordinate systems that they name."""

import json
import re
from collections.abc import Iterator
from typing import Any

from model.sites.reading.findings import Unreadable
from model.sites.reading.guard.copies import (
    Copy,
    too_many_points,
)
from model.sites.reading.layout import plain_name
from model.sites.reading.limits import MAX_CELLS, MAX_COLUMNS, MAX_POINTS

_JSON_SYSTEMS = ("crs", "spatialreference")


def json_copy(name: str, text: bytes, max_rows: int) -> Copy:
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
        if item.get("type") in ("Polygon", "MultiPolygon") and "coordinates" in item:
            item["coordinates"] = json.dumps(item["coordinates"]).encode()  # lists fill the memory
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
    parts = {".json": json.dumps(document, separators=(",", ":"), default=json.loads).encode()}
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
        used = re.findall(r'"arcs": ([^"}]*)', json.dumps(first.get("objects"), default=len))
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
