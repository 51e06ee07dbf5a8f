"""The calibration that ships with the product."""

from functools import cache

import numpy as np

from model.arrays import Floats
from model.paths import DATA_DIR
from model.sites.table import Sites


@cache
def bundled_sites(grid: int) -> Sites:
    """The grid of 1043 or 78 sites."""
    columns = _read(f"sites_{grid}.csv")
    return Sites(f"{grid} sites", columns.pop("id").astype(np.int64), columns)


def monthly_cattle_prices(sites: Sites | None = None) -> Floats:
    """Rows of (year, month, price): the series that came with `sites`, or else the bundled one."""
    if sites is not None and "cattle_prices" in sites.attachments:
        return sites.attachments["cattle_prices"]
    return np.column_stack(list(_read("cattle_price_monthly.csv").values()))


def _read(name: str) -> dict[str, Floats]:
    header, *rows = (DATA_DIR / "calibration" / name).read_text("utf-8").splitlines()
    values = np.array([[float(cell or "nan") for cell in row.split(",")] for row in rows]).T.copy()
    values.flags.writeable = False  # shared by every run in the process
    return dict(zip(header.split(","), values, strict=True))
