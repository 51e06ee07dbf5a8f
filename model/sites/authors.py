"""The folder of the authors' replication package.

calibration_N_sites.csv        the areas; its columns gamma and theta are not the fitted values
productivity_params_N.csv      gamma_fit and theta_fit, in the same row order
grid_N_sites.geojson           the polygons
gamma_reg, gamma_fit_N.geojson the regression for γ, and each site's regressors
theta_reg, theta_fit_N.geojson the regression for θ, and each overlap of a site and a municipality
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from model.sites.columns import (
    AUTHORS_FITTED,
    AUTHORS_TABLE,
    GROUP,
    ID,
    Arrays,
    settle_units,
    site_columns,
)
from model.sites.joining import matched_rows, report_lengths
from model.sites.reading.features import POLYGON_SUFFIXES, attribute_table, read_layer
from model.sites.reading.files import TABLE_SUFFIXES, File
from model.sites.reading.findings import Findings, Unreadable, said
from model.sites.reading.layout import Column, Layout, plain_name
from model.sites.reading.limits import MAX_SITES
from model.sites.reading.numbers import read_numbers
from model.sites.reading.tables import Table, read_table
from model.sites.table import REGRESSOR_COLUMNS

_MAX_FITTING_ROWS = 4 * MAX_SITES
_GAMMA_GROUP = replace(GROUP, required=True)
_THETA_GROUP = replace(_GAMMA_GROUP, name="group_id")


@dataclass(frozen=True)
class _FittingFile:
    regressors: int  # its first columns, whatever they are called
    columns: dict[str, Column]  # by the last word of the attachment that each becomes


def _outcome(name: str) -> Column:
    return Column(name, -1e9, 1e9, required=True, may_be_empty=True)


def _amount(name: str) -> Column:
    return Column(name, 0, required=True)


_FITTING = {
    "gamma_reg": _FittingFile(6, {"y": _outcome("log_co2e_ha_2017"), "group": _GAMMA_GROUP}),
    "gamma_fit": _FittingFile(6, {"group": _GAMMA_GROUP, "id": replace(ID, required=False)}),
    "theta_reg": _FittingFile(
        8, {"y": _outcome("log_slaughter"), "weight": _amount("weights"), "group": _THETA_GROUP}
    ),
    "theta_fit": _FittingFile(
        8, {"id": ID, "area": _amount("muni_site_area"), "group": _THETA_GROUP}
    ),
}


def grid_of(file: File) -> int | None:
    """N, if `file` is a calibration_N_sites table."""
    match = re.fullmatch(r"calibration_(\d{1,9})_sites", file.stem)
    return int(match[1]) if match and file.suffix in TABLE_SUFFIXES else None


def named(stem: str, suffixes: Sequence[str], files: Sequence[File], near: File) -> File | None:
    """The one file of that name, looked for first in the folder of `near`."""
    found = [file for file in files if file.stem == stem and file.suffix in suffixes]
    found = [file for file in found if file.path.parent == near.path.parent] or found
    if len(found) > 1:
        raise Unreadable(found[0].name, "same_name", name=found[1].name)
    return found[0] if found else None


def read_sites(
    main: File, files: Sequence[File], findings: Findings, area_unit: str | None
) -> tuple[Table, Arrays]:
    """The calibration table, with its columns and the fitted values."""
    table = read_table(main, AUTHORS_TABLE, findings)
    columns = site_columns(table, area_unit)
    stem = f"productivity_params_{grid_of(main)}"
    with findings.reading():
        if not (file := named(stem, TABLE_SUFFIXES, files, main)):
            raise Unreadable(main.name, "no_fitted", stem=stem)
        fitted = read_table(file, AUTHORS_FITTED, findings)
        settle_units(fitted)
        columns |= _in_site_order(fitted, read_numbers(fitted), table, columns["id"])
    return table, columns


def read_fitting(main: File, files: Sequence[File], sites: Table, columns: Arrays) -> Arrays:
    """The attachments from each pair of fitting files that is there, with sites in order of id.

    Regressors that the site table lacks are added to `columns`.
    """
    findings, ids = sites.findings, columns["id"]
    attachments: Arrays = {}
    for parameter in ("gamma", "theta"):
        stems = {f"{parameter}_reg": "", f"{parameter}_fit": f"_{grid_of(main)}"}
        pair = {kind: named(kind + n, POLYGON_SUFFIXES, files, main) for kind, n in stems.items()}
        present = {kind: file for kind, file in pair.items() if file}
        if len(present) == 1:
            one, other = (f"{kind}{n}.geojson" for kind, n in stems.items())
            findings.notes.append(said("half_a_pair", one=one, other=other))
            continue
        for kind, file in present.items():
            with findings.reading():
                table, names_read, arrays = _read(file, files, _FITTING[kind], findings)
                if kind == "gamma_fit":
                    arrays = _in_site_order(table, arrays, sites, ids)
                    _add_regressors(columns, names_read, arrays)
                    arrays = {name: values[np.argsort(ids)] for name, values in arrays.items()}
                elif kind == "theta_fit":
                    arrays["site"] = _overlap_sites(table, arrays.pop("id"), sites, ids)
                else:
                    observed = ~np.isnan(arrays["y"])
                    arrays = {name: values[observed] for name, values in arrays.items()}
                attachments |= {f"{kind}_{name}": values for name, values in arrays.items()}
    return attachments


def _read(
    file: File, files: Sequence[File], kind: _FittingFile, findings: Findings
) -> tuple[Table, list[str], Arrays]:
    layout = Layout(tuple(kind.columns.values()), _MAX_FITTING_ROWS)
    layer = read_layer(file, files, layout)
    names = [plain_name(name) for name in layer.names[: kind.regressors]]
    if len(set(names) - layout.by_heading.keys()) < kind.regressors:
        raise Unreadable(file.name, "regressors_first", count=kind.regressors)
    regressors = tuple(Column(name, -1e12, 1e12, required=True) for name in names)
    table = attribute_table(layer, replace(layout, columns=regressors + layout.columns), findings)
    numbers = read_numbers(table)
    arrays = {key: numbers[each.name] for key, each in kind.columns.items() if each.name in numbers}
    return table, names, arrays | {"x": np.column_stack([numbers[name] for name in names])}


def _in_site_order(table: Table, arrays: Arrays, sites: Table, ids: np.ndarray) -> Arrays:
    """`arrays` with a row for each row of `sites`: by id if they have one, or else as they are."""
    if "id" in arrays:
        rows = matched_rows(table, arrays.pop("id"), sites, ids)
    else:
        report_lengths(table, sites)
        rows = np.arange(len(sites)).clip(max=len(table) - 1)
    return {name: values[rows] for name, values in arrays.items()}


def _add_regressors(columns: Arrays, names: list[str], arrays: Arrays) -> None:
    columns.setdefault("id_group", arrays["group"])
    for name, values in zip(names, arrays["x"].T, strict=True):
        if name in REGRESSOR_COLUMNS:
            columns.setdefault(name, values)


def _overlap_sites(table: Table, own: np.ndarray, sites: Table, ids: np.ndarray) -> np.ndarray:
    for row in np.flatnonzero(~np.isin(own, ids) & (own != -1)).tolist():
        table.report(row, "id", "unmatched", value=own[row], other=sites.file)
    for row in np.flatnonzero(~np.isin(ids, own) & (ids != -1)).tolist():
        sites.report(row, "id", "unmatched", value=ids[row], other=table.file)
    return np.searchsorted(np.sort(ids), own).astype(np.int64)
