"""Matches the rows of two files by their ids."""

from dataclasses import replace

import numpy as np

from model.sites.columns import ID, SITE_TABLE, as_text, read_ids
from model.sites.reading.features import Layer, polygon_table
from model.sites.reading.findings import Unreadable, a_few, printable, problem, said
from model.sites.reading.layout import Layout
from model.sites.reading.limits import MAX_SITES
from model.sites.reading.numbers import report_duplicates
from model.sites.reading.tables import Table

POLYGONS = Layout((ID,), MAX_SITES)


def joined_shapes(layer: Layer, sites: Table, ids: np.ndarray, key: str | None) -> np.ndarray:
    """Each site's polygon, by the column `key`, or else by the one that holds the sites' ids."""
    key = key or _key(layer, sites, ids)
    layout = replace(POLYGONS, columns=SITE_TABLE.columns[:1], named={"id": key} if key else {})
    if layout.lacking(layer.names) and not key:
        raise Unreadable(layer.file, "no_key", other=sites.file, found=a_few(layer.names))
    polygons = polygon_table(layer, layout, sites.findings)
    rows = matched_rows(polygons, read_ids(polygons), sites, ids)
    own, theirs = (printable(each.places["id"].heading, 40) for each in (polygons, sites))
    where = said("feature_ids") if layer.has_feature_ids and own == "id" else own
    values = {"file": layer.file, "key": where, "other": sites.file}
    sites.findings.understood.append(said("joined", theirs=theirs, **values))
    is_format_own = where != own or own.lower() in ("fid", "ogc_fid", "objectid", "index")
    if is_format_own and _counts_rows(polygons.cells["id"]):
        sites.findings.warnings.append(said("joined_on_rows", **values))
    return polygons.shapes[rows]


def matched_rows(table: Table, ids: np.ndarray, sites: Table, site_ids: np.ndarray) -> np.ndarray:
    """For each site, the row of `table` with its id. Ids that only one side has are reported."""
    report_duplicates(table, "id", ids.tolist())
    here, there = (list(map(str, each.tolist())) for each in (ids, site_ids))
    row_of = {key: row for row, key in enumerate(here)}
    if len(sites) > 1 and row_of.keys().isdisjoint(there) and "-1" not in (*here, *there):
        values = {"own": a_few(here, 3), "other": sites.file, "theirs": a_few(there, 3)}
        raise Unreadable(table.file, "no_match", None, table.heading("id"), **values)
    report_lengths(table, sites)
    for one, own, other, theirs in ((sites, there, table, {*here}), (table, here, sites, {*there})):
        if "-1" not in theirs:  # an id that could not be read may be the one that is sought
            for row, key in enumerate(own):
                if key not in theirs and key != "-1":
                    one.report(row, "id", "unmatched", value=key, other=other.file)
    return np.array([row_of.get(key, 0) for key in there])


def report_lengths(table: Table, sites: Table) -> None:
    if len(table) != len(sites):
        table.findings.problems.append(
            problem(table.file, "lengths", rows=len(table), other=sites.file, count=len(sites))
        )


def _key(layer: Layer, sites: Table, ids: np.ndarray) -> str | None:
    """None leaves it to the columns' names. Numbers that only count the rows are a last resort."""
    wanted = set(map(str, ids.tolist()))
    holding = {
        name: keys
        for index, name in enumerate(layer.names)
        if {_as_key(layer.attributes.iat[0, index])} <= wanted
        and set(keys := [_as_key(cell) for cell in layer.cells(index)]) == wanted
    } if len(layer.shapes) else {}  # fmt: skip
    named = [place.heading for place in POLYGONS.candidates(layer.names).get("id", ())]
    if named and not (layer.has_feature_ids or (holding and named[0] not in holding)):
        rivals = [name for name, keys in holding.items() if keys != holding[named[0]]]
        if rivals and _counts_rows(holding[named[0]]):
            values = {"file": layer.file, "key": printable(named[0]), "rival": printable(rivals[0])}
            sites.findings.warnings.append(said("rival_key", **values))
        return None
    if (same := sites.places["id"].heading) in holding and same not in named:
        return same
    telling = [name for name, keys in holding.items() if not _counts_rows(keys)]
    if len({tuple(holding[name]) for name in telling}) > 1:
        raise Unreadable(layer.file, "several_keys", names=a_few(telling))
    return next(iter(telling or [name for name in holding if name not in named] or holding), None)


def _as_key(cell: object) -> str:
    text = as_text(cell)
    return str(int(text)) if text.isdecimal() else text


def _counts_rows(cells: list) -> bool:
    keys = list(map(_as_key, cells))
    return len(keys) > 1 and any(
        all(key == str(row) for row, key in enumerate(keys, start)) for start in (0, 1)
    )
