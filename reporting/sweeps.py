"""The table of `sweep`: its main columns for a reader, and the whole of it as a file."""

from pathlib import Path

import pandas as pd

from model.atomic import save_bytes
from model.scenario import Scenario
from model.sites.source import Data
from reporting.files.header import header_for
from reporting.files.tables import table_bytes
from reporting.tables import Table
from reporting.words import Words

_MAIN = ("net_capture_gt", "extra_held_gt", "discounted_transfers", "gain", "share_2050")


def summary(table: pd.DataFrame, scenario: Scenario, words: Words) -> Table:
    words, varied = words.of("batch"), table.attrs["vary"]
    frame = table[list(dict.fromkeys([*varied, "carbon_price", *_MAIN]))].copy()
    for name in frame.columns.difference(_MAIN):
        frame[name] = [words.short(c) if isinstance(c, float) else str(c) for c in frame[name]]
    start = words("each_start") if "start_year" in varied else str(scenario.start_year)
    return Table(
        words("summary", years=table.attrs["years"], start=start),
        frame,
        {"share_2050": "fraction"},
        {name: words(f"column.{name}") for name in (*_MAIN, "carbon_price")},
        signed=("net_capture_gt", "extra_held_gt", "gain"),
    )


def save_sweep(
    table: pd.DataFrame, path: Path, scenario: Scenario, data: Data = None, *, plain: bool = False
) -> None:
    """Write it as .csv or .xlsx, under the header of its base scenario."""
    words = Words(section="batch")
    notes = [
        words("varied", names=", ".join(table.attrs["vary"])),
        words("counted", years=table.attrs["years"]),
    ]
    header = header_for(scenario, data, notes=notes, warnings=table.attrs["warnings"])
    sheet = Table(words("sweep"), table, table.attrs["units"])
    save_bytes(path, table_bytes(sheet, path.suffix, header, plain=plain))
