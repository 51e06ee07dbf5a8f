"""A user's own sites: one table, perhaps with polygons, or the authors' folder."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from model.constants import DATA_CREDIT, OBSERVED_CREDIT
from model.errors import InputError
from model.parameters import PARAMETERS
from model.sites import authors
from model.sites.bundled import bundled_sites
from model.sites.choosing import Chosen, choose_among, choose_at, holds_polygons
from model.sites.columns import (
    MUNICIPALITY,
    SHAPEFILE_COLUMNS,
    SITE_TABLE,
    WRITTEN_OUTLINE,
    Arrays,
    site_columns,
)
from model.sites.doubts import site_doubts, with_standard_positions
from model.sites.geography import BOX_COLUMNS
from model.sites.joining import POLYGONS, joined_shapes
from model.sites.reading.features import add_written_shapes, polygon_table, read_layer
from model.sites.reading.files import AnyPath, in_memory, unzipped
from model.sites.reading.findings import Findings, a_few, printable, said
from model.sites.reading.layout import Layout, plain_name
from model.sites.reading.tables import Table, read_table
from model.sites.recent import last_observed_year
from model.sites.report import DataReport
from model.sites.series import NO_HINTS, PriceHints, read_cattle_prices
from model.sites.table import Sites, is_observed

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
class SiteHints:
    """What the files may not say for themselves. `load_data` describes each."""

    key: str | None = None
    layer: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    area_unit: str | None = None
    prices: PriceHints = NO_HINTS  # for a monthly series among the files

    def __post_init__(self) -> None:
        known = {column.name for column in SITE_TABLE.columns}
        if unknown := [name for name in self.columns if name not in known]:
            raise InputError(said("unknown_column", name=printable(unknown[0])))


def named_columns(pairs: list[str]) -> dict[str, str]:
    """`columns`, from texts such as z_2017=pasture."""
    split = [pair.partition("=") for pair in pairs if pair.strip()]
    if odd := [name for name, _, heading in split if not heading.strip()]:
        raise InputError(said("not_a_naming", given=printable(odd[0])))
    return {name.strip(): heading.strip() for name, _, heading in split}


def load_data(
    path: AnyPath,
    grid: int = 1043,
    polygons: AnyPath | None = None,
    *,
    key: str | None = None,
    layer: str | None = None,
    columns: Mapping[str, str] | None = None,
    area_unit: str | None = None,
) -> Sites:
    """Your own sites, for the `data` argument of any function.

    Args:
        path: A table, a file of polygons, a folder or a zip archive.
        grid: 1043 or 78, where a folder holds both.
        polygons: The file of outlines, if it is not beside the table under the same name.
        key: The column that holds the sites' ids in the file of polygons.
        layer: The layer of polygons, or else the workbook's sheet, where several could be meant.
        columns: The file's heading for any of ours, such as `{"z_2017": "pasture"}`.
        area_unit: Such as "km2", for the areas whose heading states no unit. Default: hectares.

    Returns:
        The sites in order of id, in hectares. Their `warnings` go on to every result.

    Raises:
        InputError: With the first problem. `check_data` lists them all.
    """
    hints = SiteHints(key, layer, columns or {}, area_unit)
    return loaded_sites(path, grid, polygons, hints)


def check_data(
    path: AnyPath,
    grid: int = 1043,
    polygons: AnyPath | None = None,
    *,
    key: str | None = None,
    layer: str | None = None,
    columns: Mapping[str, str] | None = None,
    area_unit: str | None = None,
) -> DataReport:
    """Everything that `load_data` would meet, without raising.

    Args:
        path, grid, polygons, key, layer, columns, area_unit: As for `load_data`.

    Returns:
        The problems with their file, row and column; the warnings; and what was understood.
    """
    findings, hints = Findings(), SiteHints(key, layer, columns or {}, area_unit)
    return DataReport.of(findings, read_sites(path, grid, polygons, hints, findings))


def check_upload(
    contents: Mapping[str, bytes], grid: int = 1043, hints: SiteHints | None = None
) -> DataReport:
    """As `check_data`, for files in memory. Their names are never used as paths."""
    files = [in_memory(name, content) for name, content in contents.items()]
    name, findings = ", ".join(file.name for file in files[:3]), Findings()
    sites = _checked(
        lambda layout: choose_among(name, unzipped(files), grid, layout),
        hints or SiteHints(),
        findings,
    )
    return DataReport.of(findings, sites)


def loaded_sites(path: AnyPath, grid: int, polygons: AnyPath | None, hints: SiteHints) -> Sites:
    sites = read_sites(path, grid, polygons, hints, findings := Findings())
    findings.refuse_problems()
    assert sites is not None
    return sites


def read_sites(
    path: AnyPath, grid: int, polygons: AnyPath | None, hints: SiteHints, findings: Findings
) -> Sites | None:
    return _checked(lambda layout: choose_at(path, grid, polygons, layout), hints, findings)


def _checked(
    choose: Callable[[Layout], Chosen], hints: SiteHints, findings: Findings
) -> Sites | None:
    with findings.reading():
        layout = replace(SITE_TABLE, named=hints.columns)
        if sites := _read(choose(layout), layout, hints, findings):
            sites = with_standard_positions(sites, findings)
            findings.warnings += site_doubts(sites)
            findings.understood[:0] = _summary(sites)
            return replace(sites, warnings=list(findings.warnings))
    return None


def _read(chosen: Chosen, layout: Layout, hints: SiteHints, findings: Findings) -> Sites | None:
    """Each file is checked whatever is wrong with the others."""
    attachments: Arrays = {}
    columns: Arrays = {}
    table, outlines = None, None
    with findings.reading():
        table, columns = _site_table(chosen, layout, hints, findings)
        if chosen.from_authors:
            attachments |= authors.read_fitting(chosen.main, chosen.files, table, columns)
        else:
            _note_unused(table)
        outlines = table.shapes
    if chosen.polygons:
        with findings.reading():
            layer = read_layer(chosen.polygons, chosen.files, replace(POLYGONS, sheet=hints.layer))
            if table:
                outlines = joined_shapes(layer, table, columns["id"], hints.key)
            else:
                polygon_table(layer, replace(POLYGONS, columns=()), findings)
    if chosen.prices:
        with findings.reading():
            prices = read_cattle_prices(chosen.prices, findings, hints.prices)
            attachments["cattle_prices"] = np.asarray(prices)
    return None if findings.problems else _sites(chosen, columns, outlines, attachments)


def _site_table(
    chosen: Chosen, layout: Layout, hints: SiteHints, findings: Findings
) -> tuple[Table, Arrays]:
    if chosen.from_authors:
        return authors.read_sites(chosen.main, chosen.files, findings, hints.area_unit)
    layout = replace(layout, sheet=None if chosen.polygons else hints.layer, key=hints.key)
    if chosen.main.suffix == ".shp":
        layout = replace(layout, columns=SHAPEFILE_COLUMNS)
    if holds_polygons(chosen.main):
        table = polygon_table(read_layer(chosen.main, chosen.files, layout), layout, findings)
    else:
        outline = () if chosen.polygons else (WRITTEN_OUTLINE,)
        table = read_table(chosen.main, replace(layout, columns=layout.columns + outline), findings)
        if "wkt" in table.cells and not table.cells.keys() >= set(BOX_COLUMNS):
            add_written_shapes(table)
    return table, site_columns(table, hints.area_unit)


def _note_unused(table: Table) -> None:
    findings = table.findings
    if table.unused:
        findings.notes.append(said("unused", file=table.file, names=a_few(table.unused, 20)))
    if cut := [name for name in table.unused if re.fullmatch(r"cleared_\d\d?", plain_name(name))]:
        findings.warnings.append(said("doubt.cut_years", file=table.file, names=a_few(cut)))


def _sites(
    chosen: Chosen, columns: Arrays, outlines: np.ndarray | None, attachments: Arrays
) -> Sites:
    order = np.argsort(ids := columns.pop("id"))
    labels = tuple(ids[order].tolist()) if ids.dtype == object else None
    places = columns.pop(MUNICIPALITY.name, None)
    names = (column.name for column in SITE_TABLE.columns if column.name in columns)
    ordered = {name: columns[name][order].astype(float) for name in names}
    for values in (*ordered.values(), *attachments.values()):
        values.flags.writeable = False  # the digest is taken once
    sites = Sites(
        chosen.main.name,
        np.arange(1, len(ids) + 1, dtype=np.int64) if labels else ids[order],
        ordered,
        None if outlines is None else tuple(shapely.to_wkb(shapely.normalize(outlines[order]))),
        attachments,
        AUTHORS_FOLDER_CREDIT if chosen.from_authors else OWN_CREDIT,
        place_names=labels if places is None else tuple(places[order].tolist()),
        labels=labels,
    )
    return _credited(sites)


def _credited(sites: Sites) -> Sites:
    """The authors' and INPE's credit and terms stay with an unchanged copy of their columns."""
    if len(sites) not in PARAMETERS["sites"].choices:
        return sites
    bundled = bundled_sites(len(sites)).columns
    same = {name for name, v in sites.columns.items() if np.array_equal(v, bundled.get(name, ()))}
    is_copy = same.issuperset(each.name for each in SITE_TABLE.columns[1:] if each.required)
    return replace(
        sites,
        credit=DATA_CREDIT if is_copy else sites.credit,
        observed_credit=OBSERVED_CREDIT if any(map(is_observed, same)) else "",
    )


def _summary(sites: Sites) -> list[str]:
    land, file = sites.land.sum(), sites.name
    lines = [
        said(
            "totals",
            file=file,
            count=len(sites),
            polygons=said("with_polygons") if sites.shapes else "",
            land=land,
            farmed=sites.farmland.sum() / land,
        ),
        said(
            "means",
            carbon=sites.land @ sites.carbon_density / land,
            cattle=sites.land @ sites.productivity / land,
        ),
    ]
    if cleared := [v.sum() for name, v in sites.columns.items() if name.startswith("cleared_")]:
        lines.append(said("cleared", total=sum(cleared), last=last_observed_year(sites)))
    if "protected_share" in sites.columns:
        lines.append(said("protected", share=sites.land @ sites.columns["protected_share"] / land))
    if sites.labels:
        lines.append(said("numbered", count=len(sites), first=sites.labels[0]))
    return list(lines)
