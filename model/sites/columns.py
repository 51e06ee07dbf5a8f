"""The columns of a site table, and the checks that span more than one cell."""

from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np

from model.constants import FIRST_YEAR
from model.sites.reading import units
from model.sites.reading.findings import Unreadable, a_few, printable, problem, said
from model.sites.reading.layout import Column, Layout
from model.sites.reading.limits import MAX_SITES
from model.sites.reading.numbers import is_empty, read_numbers, readings, report_duplicates
from model.sites.reading.tables import SKIPPED, Table
from model.sites.table import SHARE_COLUMNS

Arrays = dict[str, np.ndarray]

_MAX_HECTARES = 1.5e10  # all the land on Earth
_MAX_LABEL = 2**53  # the whole numbers that a float holds exactly
_LAST_CLEARED = 2100
_ROUNDING = 1e-3  # of a share


def _area(name: str, *spares: str, required: bool = False) -> Column:
    return Column(name, 0, _MAX_HECTARES, required=required, spares=spares, units=units.AREA)


def _regressor(name: str, kind: units.Units, *spares: str) -> Column:
    return Column(name, -1e9, 1e9, spares=spares, units=kind)


# The spares are what is left of a name in a shapefile, by GDAL's rule and by that of R's sf.
ID = Column("id", 0, 2**63 - 1, required=True, whole=True, aliases=("site_id", "site"))
FITTED = (
    Column("gamma_fit", 0, 1e5, required=True, spares=("gamm_ft",), units=units.CARBON_DENSITY),
    Column("theta_fit", 0, 1e4, required=True, spares=("thet_ft",), units=units.CATTLE_YIELD),
)
GROUP = Column("id_group", 0, _MAX_LABEL, whole=True, spares=("id_grop",))
MUNICIPALITY = Column(
    "municipality", text=True, spares=("municipali", "mncplty", "municipio", "nm_mun", "name_muni")
)
_IBGE_KEYS = ("cd_mun", "cd_geocmu", "code_muni", "geocodigo", "cod_ibge")

# In the order of the bundled tables.
_COLUMNS = (
    replace(ID, spares=_IBGE_KEYS),
    Column("west", -180, 180, units=units.ANGLE),
    Column("south", -90, 90, units=units.ANGLE),
    Column("east", -180, 180, units=units.ANGLE),
    Column("north", -90, 90, units=units.ANGLE),
    _area("area_amazon_biome", "area_amazo", "ar_mzn"),
    _area("z_1995"),
    _area("z_2008"),
    _area("z_2017", required=True),
    _area("zbar_1995", "zb_1995"),
    _area("zbar_2017", "zb_2017", required=True),
    *FITTED,
    GROUP,
    _regressor("log_hist_precip", units.STANDARDISED, "log_hist_p", "lg_hst_p"),
    _regressor("log_hist_temp", units.STANDARDISED, "log_hist_t", "lg_hst_t"),
    _regressor("lat", units.POSITION),
    _regressor("lon", units.POSITION),
    Column(
        "log_co2e_ha_2017",
        -50,
        50,
        may_be_empty=True,
        spares=("log_co2e_h", "l_2_20"),
        units=units.LOG_CARBON,
    ),
    Column("unit", text=True, spares=("units", "area_unit", "unidade")),
    MUNICIPALITY,
    # Percentages that are not called so get a message of their own.
    Column("protected_share", 0, 100, spares=("prtctd",), units=units.SHARE),
    Column("indigenous_share", 0, 100, spares=("indgns",), units=units.SHARE),
    *(_area(f"cleared_{year}", f"cl_{year}") for year in range(FIRST_YEAR + 1, _LAST_CLEARED + 1)),
)
WRITTEN_OUTLINE = Column("wkt", text=True, spares=("geometry", "geom", "the_geom"))
SITE_TABLE = Layout(_COLUMNS, MAX_SITES)
# Cut to ten letters, these two could mean something else in any other kind of file.
SHAPEFILE_COLUMNS = tuple(
    replace(each, aliases=(each.name[:10].strip("_"),)) if each.name in SHARE_COLUMNS else each
    for each in _COLUMNS
)
# The authors keep the fitted values in a file of their own, in the same row order.
AUTHORS_TABLE = Layout(tuple(each for each in _COLUMNS if each not in FITTED), MAX_SITES)
AUTHORS_FITTED = Layout((replace(ID, required=False), *FITTED), MAX_SITES)

_NOT_ABOVE = (("z_2017", "zbar_2017"), ("z_1995", "zbar_1995"), SHARE_COLUMNS[::-1])
_BELOW = (("west", "east"), ("south", "north"))


def site_columns(table: Table, area_unit: str | None = None) -> Arrays:
    """The table's values in the model's units, `id` among them, with every problem reported."""
    settle_units(table, area_unit)
    ids = read_ids(table)
    columns = read_numbers(table, set(table.cells) - {"id"}) | {"id": ids}
    report_duplicates(table, "id", ids.tolist())
    _check_shares(table, columns)
    cleared = [(name, "zbar_2017") for name in columns if name.startswith("cleared_")]
    for name, other in (*_NOT_ABOVE, *_BELOW, *cleared):
        if name not in columns or other not in columns:
            continue
        values, bounds = columns[name], columns[other]
        for row in np.flatnonzero(values > bounds + _ROUNDING * (name in SHARE_COLUMNS)).tolist():
            table.report(row, name, "above", value=values[row], other=other, bound=bounds[row])
        if (name, other) in _BELOW:
            for row in np.flatnonzero(values == bounds).tolist():
                table.report(row, name, "flat_cell", other=other)
    if (columns["zbar_2017"] == 0).all():
        table.findings.problems.append(problem(table.file, "no_land", None, "zbar_2017"))
    if any(names := [as_text(cell) for cell in table.cells.get(MUNICIPALITY.name, ())]):
        columns[MUNICIPALITY.name] = np.array(names, dtype=object)
    return columns


def settle_units(table: Table, area_unit: str | None = None) -> None:
    """Set each column's factor from the unit that is stated for it, or report that unit."""
    listed = {as_text(cell) for cell in table.cells.get("unit", ())} - {""}
    if len({units.AREA.factor(unit) for unit in listed} - {None}) > 1:
        raise Unreadable(table.file, "mixed_units", names=a_few(sorted(listed), 4))
    in_column = next(filter(units.AREA.factor, sorted(listed)), "")
    titled = area_unit or in_column or units.area_in_title(table.remarks) or ""
    converted: dict[tuple[str, str, float], list[str]] = {}
    for column in table.layout.columns:
        unit = table.places[column.name].unit or (titled if column.units is units.AREA else "")
        if column.units is None or not unit:
            continue
        if (factor := column.units.factor(unit)) is None:
            values = {"stated": printable(unit, 40), "unit": column.units.name}
            where = (None if unit == titled else column.name,)
            if (refusal := problem(table.file, "unit", None, *where, **values)) not in (
                table.findings.problems
            ):
                table.findings.problems.append(refusal)
        elif factor != 1:
            table.factors[column.name] = factor
            key = printable(unit, 40), column.units.name, factor
            converted.setdefault(key, []).append(column.name)
    table.findings.understood += [
        said("converted", file=table.file, names=names, stated=stated, unit=unit, factor=factor)
        for (stated, unit, factor), names in converted.items()
    ]


def read_ids(table: Table) -> np.ndarray:
    """Whole numbers; or text, where most are not numbers. An id with a problem comes as −1."""
    cells = table.cells["id"]
    words = [isinstance(cell, str) and not is_empty(cell) and not readings(cell) for cell in cells]
    if 2 * sum(words) <= len(cells):
        return read_numbers(table, ["id"])["id"]
    for position, cell in enumerate(cells):
        if is_empty(cell):
            table.report(position, "id", "missing")
    return np.array([as_text(cell) or -1 for cell in cells], dtype=object)


def as_text(cell: Any) -> str:
    if cell is SKIPPED or is_empty(cell):
        return ""
    is_whole = isinstance(cell, float) and cell.is_integer()
    return printable(int(cell) if is_whole else normalize("NFC", str(cell).strip()), 200)


def _check_shares(table: Table, columns: Arrays) -> None:
    for name in [name for name in SHARE_COLUMNS if name in columns]:
        above = np.flatnonzero(columns[name] > 1 + _ROUNDING)
        if name not in table.factors and 2 * len(above) > np.count_nonzero(columns[name]):
            table.report(int(above[0]), name, "percentages", name=name)
            above = np.arange(len(table))
        else:
            for row in above.tolist():
                table.report(row, name, "range", value=f"{columns[name][row]:g}", low=0, high=1)
        columns[name] = np.minimum(columns[name], 1)
        columns[name][above] = np.nan
