"""The calibration and the observations that ship with the product."""

import csv
from functools import cache

import numpy as np

from model.arrays import Floats
from model.constants import OBSERVED_CREDIT
from model.paths import DATA_DIR
from model.sites.table import Sites


@cache
def bundled_sites(grid: int) -> Sites:
    """The grid of 1043 or 78 sites."""
    observed = _cells("observed", f"sites_{grid}.csv")
    place_names = observed.pop("municipality")
    columns = _numbers(_cells("calibration", f"sites_{grid}.csv") | observed)
    ids = columns.pop("id").astype(np.int64)
    return Sites(
        f"{grid} sites", ids, columns, observed_credit=OBSERVED_CREDIT, place_names=place_names
    )


def monthly_cattle_prices(sites: Sites | None = None) -> Floats:
    """Rows of (year, month, price): the series that came with `sites`, or else the bundled one."""
    if sites is not None and "cattle_prices" in sites.attachments:
        return sites.attachments["cattle_prices"]
    series = _numbers(_cells("calibration", "cattle_price_monthly.csv"))
    return np.column_stack(list(series.values()))


def _cells(folder: str, name: str) -> dict[str, tuple[str, ...]]:
    header, *rows = csv.reader((DATA_DIR / folder / name).read_text("utf-8").splitlines())
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def _numbers(cells: dict[str, tuple[str, ...]]) -> dict[str, Floats]:
    values = np.array([[float(cell or "nan") for cell in column] for column in cells.values()])
    values.flags.writeable = False  # shared by every run in the process
    return dict(zip(cells, values, strict=True))
