"""Copies of KML and GML, without their links."""

from xml.etree import ElementTree

from model.sites.reading.files import File, members
from model.sites.reading.findings import Unreadable, a_few
from model.sites.reading.guard.copies import CRS_CODE, Copy, unknown_crs
from model.sites.reading.limits import MAX_COLUMNS, MAX_SHEETS
from model.sites.reading.text import as_utf8

_MAX_TAGS = 3_000_000
_XML_LINKS = {"NetworkLink", "Link", "Url", "styleUrl", "Style", "StyleMap", "Model", "Update"}
_XML_ATTRIBUTES = {"name", "type", "srsName", "srsDimension", "decimal", "cs", "ts"}


def zipped_kml(file: File, content: bytes) -> bytes:
    inside = [part for part, _ in members(file, content) if part.suffix == ".kml"]
    found = [part for part in inside if b"Polygon" in part.read()] or inside[:1]
    if len(found) != 1:
        names = a_few([part.name for part in found])
        raise Unreadable(file.name, "several_maps" if found else "no_polygons", names=names)
    return found[0].read()


def xml_copy(name: str, content: bytes, kind: str) -> Copy:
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
            if key == "srsName" and not CRS_CODE.fullmatch(value):
                raise unknown_crs(name, value)
            is_schema = element.tag == "Schema" or (key == "schemaUrl" and value.startswith("#"))
            if key in _XML_ATTRIBUTES or (is_schema and key in ("id", "schemaUrl")):
                element.set(key, value)
    _declare_fields(name, root)
    root.tag, root.text = "kml" if kind == "KML" else "FeatureCollection", " " * 2**15
    root.attrib = {"xmlns": "http://www.opengis.net/" + ("kml/2.2" if kind == "KML" else "gml")}
    try:
        written = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    except RecursionError as error:
        raise Unreadable(name, "damaged", format=kind) from error
    options = {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"} if kind == "GML" else {}
    return Copy(kind, {f".{kind.lower()}": written}, options=options)


def _declare_fields(name: str, root: ElementTree.Element) -> None:
    """Every KML value as text: GDAL would round a float, and drop a field that is not declared."""
    fields = dict.fromkeys(each.get("name", "") for each in root.iter("SimpleData"))
    if len(fields) > MAX_COLUMNS:
        raise Unreadable(name, "too_wide", limit=MAX_COLUMNS)
    declared = [ElementTree.Element("SimpleField", name=each, type="string") for each in fields]
    for schema in list(root.iter("Schema"))[:MAX_SHEETS]:
        schema[:] = declared


def _local(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]
