"""Totals by state. A cell is split by its area of overlap, so they are approximate."""

import numpy as np
import pandas as pd

from model.analysis.places import shares
from model.analysis.places.layers import year_index
from model.arrays import Floats
from model.constants import BILLION
from model.messages import Message
from model.planner.run import Run
from model.sites.geography import state_shares

APPROXIMATE = Message("places.approximate")
WHOLE = "total"

# Flows are summed from the run's start to the start of the year, and are not discounted.
UNITS = {
    "land_ha": "ha",
    "farmland_ha": "ha",
    "agricultural_share": "fraction",
    "farmland_change_ha": "ha",
    "farmland_difference_ha": "ha",
    "carbon_stock_gt": "Gt CO2e",
    "net_capture_gt": "Gt CO2e",
    "extra_capture_gt": "Gt CO2e",
    "transfers": "US$ billion",
}


def by_state(run: Run, usual: Run, year: int | None = None) -> pd.DataFrame:
    """The columns of UNITS, indexed by state; by year and state if `year` is left out."""
    parts = state_shares(run.sites)
    split = parts.to_numpy()
    farmland, carbon = (state @ split for state in run.states)
    capture, usual_capture = (
        shares.net_capture(each, each.states[1]) @ split / BILLION for each in (run, usual)
    )
    columns = {
        "land_ha": np.broadcast_to(run.sites.land @ split, farmland.shape),
        "farmland_ha": farmland,
        "farmland_change_ha": farmland - farmland[0],
        "farmland_difference_ha": farmland - usual.states[0] @ split,
        "carbon_stock_gt": carbon / BILLION,
        "net_capture_gt": _so_far(capture),
        "extra_capture_gt": _so_far(capture - usual_capture),
        "transfers": _so_far(shares.payments(run, usual) @ split / BILLION),
    }
    index = pd.MultiIndex.from_product([run.years, parts.columns], names=["year", "state"])
    table = _with_share(pd.DataFrame({name: v.ravel() for name, v in columns.items()}, index))
    if year is not None:
        table = table.loc[run.years[year_index(run, year)]]
    table.attrs = {"units": dict(UNITS), "note": APPROXIMATE}
    return table


def with_whole(table: pd.DataFrame) -> pd.DataFrame:
    """A table by state, with a last row WHOLE that adds up the states."""
    whole = pd.concat([table, table.sum().to_frame(WHOLE).T]).rename_axis("state")
    return _with_share(whole) if "agricultural_share" in table else whole


def _with_share(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(agricultural_share=table["farmland_ha"] / table["land_ha"])[list(UNITS)]


def _so_far(flows: Floats) -> Floats:
    return np.pad(flows.cumsum(axis=0), ((1, 0), (0, 0)))
