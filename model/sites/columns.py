"""The columns of a site table, and the checks that span more than one cell."""

from dataclasses import replace

import numpy as np

from model.sites.reading.findings import problem, quoted
from model.sites.reading.limits import MAX_SITES
from model.sites.reading.numbers import read_numbers, report_duplicates
from model.sites.reading.tables import Column, Layout, Table

_MAX_HECTARES = 1.5e10  # all the land on Earth
_MAX_LABEL = 2**53  # the whole numbers that a float holds exactly

ID = Column("id", 0, 2**63 - 1, required=True, whole=True, aliases=("site_id", "site"))
FITTED = (Column("gamma_fit", 0, 1e5, required=True), Column("theta_fit", 0, 1e4, required=True))
GROUP = Column("id_group", 0, _MAX_LABEL, whole=True)

# In the order of the bundled tables. The aliases are the ten letters that a shapefile keeps.
_MEANINGS = {
    ID: "The site's number",
    Column("west", -180, 180): "West edge of the cell, degrees",
    Column("south", -90, 90): "South edge, degrees",
    Column("east", -180, 180): "East edge, degrees",
    Column("north", -90, 90): "North edge, degrees",
    Column("area_amazon_biome", 0, _MAX_HECTARES, aliases=("area_amazo",)): "Area in the biome, ha",
    Column("z_1995", 0, _MAX_HECTARES): "Farmland in 1995, ha",
    Column("z_2008", 0, _MAX_HECTARES): "Farmland in 2008, ha",
    Column("z_2017", 0, _MAX_HECTARES, required=True): "Farmland in 2017, ha",
    Column("zbar_1995", 0, _MAX_HECTARES): "Farmland plus forest in 1995, ha",
    Column("zbar_2017", 0, _MAX_HECTARES, required=True): "Farmland plus forest in 2017, ha",
    FITTED[0]: "γ: carbon in mature forest, t CO2e/ha",
    FITTED[1]: "θ: cattle output a hectare a year, in units of the cattle price",
    GROUP: "The region whose sites share a random effect",
    Column("log_hist_precip", -1e9, 1e9, aliases=("log_hist_p",)): "Log rainfall, standardised",
    Column("log_hist_temp", -1e9, 1e9, aliases=("log_hist_t",)): "Log temperature, standardised",
    Column("lat", -1e9, 1e9): "Latitude, standardised (not degrees)",
    Column("lon", -1e9, 1e9): "Longitude, standardised (not degrees)",
    Column(
        "log_co2e_ha_2017", -50, 50, may_be_empty=True, aliases=("log_co2e_h",)
    ): "Observed log carbon density; may have gaps",
}
MEANINGS = {column.name: meaning for column, meaning in _MEANINGS.items()}
SITE_TABLE = Layout(tuple(_MEANINGS), MAX_SITES)
POLYGONS = Layout((ID,), MAX_SITES)
# The authors keep the fitted values in a file of their own, in the same row order.
AUTHORS_TABLE = Layout(tuple(each for each in _MEANINGS if each not in FITTED), MAX_SITES)
AUTHORS_FITTED = Layout((replace(ID, required=False), *FITTED), MAX_SITES)

_NOT_ABOVE = (("z_2017", "zbar_2017"), ("z_1995", "zbar_1995"))
_BELOW = (("west", "east"), ("south", "north"))


def site_columns(table: Table) -> dict[str, np.ndarray]:
    """The table's numbers, `id` among them, with every problem reported."""
    columns = read_numbers(table)
    report_duplicates(table, "id", columns["id"].tolist())
    for name, other in (*_NOT_ABOVE, *_BELOW):
        if name not in columns or other not in columns:
            continue
        values, bounds = columns[name], columns[other]
        for row in np.flatnonzero(values > bounds).tolist():
            value, bound = quoted(values[row]), quoted(bounds[row])
            table.report(row, name, "above", value=value, other=other, bound=bound)
        if (name, other) in _BELOW:
            for row in np.flatnonzero(values == bounds).tolist():
                table.report(row, name, f"it equals {other}, so the cell has no area")
    if (columns["zbar_2017"] == 0).all():
        table.findings.problems.append(problem(table.file, "no site has land", None, "zbar_2017"))
    return columns


def matched_rows(table: Table, ids: np.ndarray, sites: Table, site_ids: np.ndarray) -> np.ndarray:
    """For each site, the row of `table` with its id. Ids that only one side has are reported."""
    report_duplicates(table, "id", ids.tolist())
    report_lengths(table, sites)
    for one, own, other, theirs in ((sites, site_ids, table, ids), (table, ids, sites, site_ids)):
        if -1 not in theirs:  # an id that could not be read may be the one that is sought
            for row in np.flatnonzero(~np.isin(own, theirs) & (own != -1)).tolist():
                one.report(row, "id", "unmatched", value=own[row], other=other.file)
    order = np.argsort(ids)
    return order[np.searchsorted(ids, site_ids, sorter=order).clip(max=len(ids) - 1)]


def report_lengths(table: Table, sites: Table) -> None:
    if len(table) != len(sites):
        table.findings.problems.append(
            problem(table.file, "lengths", rows=len(table), other=sites.file, count=len(sites))
        )
