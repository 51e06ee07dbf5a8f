"""A user's own sites: one table, perhaps with polygons, or the authors' folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from model.constants import DATA_CREDIT
from model.parameters import PARAMETERS
from model.sites import authors
from model.sites.bundled import bundled_sites
from model.sites.choosing import Chosen, choose_among, choose_at
from model.sites.columns import MEANINGS, POLYGONS, SITE_TABLE, matched_rows, site_columns
from model.sites.needs import missing_by_feature
from model.sites.reading.features import POLYGON_SUFFIXES, polygon_table, read_layer
from model.sites.reading.files import AnyPath, in_memory, unzipped
from model.sites.reading.findings import DataProblem, Findings
from model.sites.reading.numbers import read_numbers
from model.sites.reading.tables import Table, read_table
from model.sites.series import read_cattle_prices
from model.sites.table import Sites

OWN_CREDIT = (
    "Data: the user's own sites. The model's constants, and any bundled values, prices or "
    "regressions used with them, are from Assunção, Hansen, Munson and Scheinkman (2026)."
)
AUTHORS_FOLDER_CREDIT = (
    "Data: the user's own files, laid out as the replication package of Assunção, Hansen, Munson "
    "and Scheinkman (2026). What comes from that package is for academic research and "
    "replication, with attribution; other uses need the authors' consent."
)


@dataclass(frozen=True)
class DataReport:
    """`sites` is None when there are problems. `notes` say what was left out."""

    problems: tuple[DataProblem, ...]
    notes: tuple[str, ...]
    sites: Sites | None

    @property
    def ok(self) -> bool:
        return not self.problems

    @property
    def unavailable(self) -> dict[str, list[str]]:
        """Each feature that these sites cannot serve, with the columns that it lacks."""
        return {} if self.sites is None else missing_by_feature(self.sites)

    def to_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "sites": None if self.sites is None else len(self.sites),
            "problems": [each.to_dict() for each in self.problems],
            "unavailable": self.unavailable,
            "notes": list(self.notes),
        }


def load_data(path: AnyPath, grid: int = 1043, polygons: AnyPath | None = None) -> Sites:
    """The sites in a table, a file of polygons, a folder or a zip archive, in order of id.

    `grid` chooses where a folder holds several. `polygons` names the file of outlines, if it is
    not beside the table under the same name. Raises InputError with the first problem.
    """
    report = check_data(path, grid, polygons)
    Findings(list(report.problems)).refuse_problems()
    assert report.sites is not None
    return report.sites


def check_data(path: AnyPath, grid: int = 1043, polygons: AnyPath | None = None) -> DataReport:
    """Every problem that `load_data` would meet, each with its file, row and column."""
    return _report(lambda: choose_at(path, grid, polygons))


def check_upload(contents: Mapping[str, bytes], grid: int = 1043) -> DataReport:
    """As `check_data`, for files in memory. Their names are never used as paths."""
    files = [in_memory(name, content) for name, content in contents.items()]
    name = ", ".join(file.name for file in files[:3])
    return _report(lambda: choose_among(name, unzipped(files), grid))


def _report(choose: Callable[[], Chosen]) -> DataReport:
    findings, sites = Findings(), None
    with findings.reading():
        sites = _read(choose(), findings)
    return DataReport(findings.in_order(), tuple(findings.notes), sites)


def _read(chosen: Chosen, findings: Findings) -> Sites | None:
    """Each file is checked whatever is wrong with the others."""
    attachments: dict[str, np.ndarray] = {}
    columns: dict[str, np.ndarray] = {}
    table, outlines = None, None
    with findings.reading():
        table, columns = _site_table(chosen, findings)
        if chosen.from_authors:
            attachments |= authors.read_fitting(chosen.main, chosen.files, table, columns)
        elif table.unused:
            findings.notes.append(f"{table.file}: columns not used: {', '.join(table.unused[:20])}")
        outlines = table.shapes
    if chosen.polygons:
        with findings.reading():
            layer = read_layer(chosen.polygons, chosen.files, POLYGONS)
            polygons = polygon_table(layer, POLYGONS, findings)
            ids = read_numbers(polygons)["id"]
            if table:
                outlines = polygons.shapes[matched_rows(polygons, ids, table, columns["id"])]
    if chosen.prices:
        with findings.reading():
            attachments["cattle_prices"] = read_cattle_prices(chosen.prices, findings)
    return None if findings.problems else _sites(chosen, columns, outlines, attachments)


def _site_table(chosen: Chosen, findings: Findings) -> tuple[Table, dict[str, np.ndarray]]:
    if chosen.from_authors:
        return authors.read_sites(chosen.main, chosen.files, findings)
    if chosen.main.suffix in POLYGON_SUFFIXES:
        layer = read_layer(chosen.main, chosen.files, SITE_TABLE)
        table = polygon_table(layer, SITE_TABLE, findings)
    else:
        table = read_table(chosen.main, SITE_TABLE, findings)
    return table, site_columns(table)


def _sites(
    chosen: Chosen,
    columns: dict[str, np.ndarray],
    outlines: np.ndarray | None,
    attachments: dict[str, np.ndarray],
) -> Sites:
    order = np.argsort(ids := columns.pop("id"))
    ordered = {name: columns[name][order].astype(float) for name in MEANINGS if name in columns}
    for values in (*ordered.values(), *attachments.values()):
        values.flags.writeable = False  # the digest is taken once
    shapes = None if outlines is None else tuple(shapely.to_wkb(shapely.normalize(outlines[order])))
    sites = Sites(chosen.main.name, ids[order], ordered, shapes, attachments)
    return replace(sites, credit=_credit(sites, chosen))


def _credit(sites: Sites, chosen: Chosen) -> str:
    """The authors' own credit and terms stay with an unchanged copy of their table."""
    if len(sites) in PARAMETERS["sites"].choices:
        bundled = bundled_sites(len(sites)).columns
        required = (each.name for each in SITE_TABLE.columns[1:] if each.required)
        if all(np.array_equal(sites.columns[name], bundled[name]) for name in required):
            return DATA_CREDIT
    return AUTHORS_FOLDER_CREDIT if chosen.from_authors else OWN_CREDIT
