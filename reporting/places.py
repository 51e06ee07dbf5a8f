"""What results about places share: totals by state, their caveat, and the lines of the past."""

import pandas as pd
from numpy.typing import ArrayLike

from model.analysis.places.by_state import APPROXIMATE, by_state, with_whole
from model.planner.run import Run
from reporting.figures import Line, palette
from reporting.tables import Table
from reporting.words import Words

_SHOWN_TIMES = {
    "agricultural_share": 100,
    "farmland_change_ha": 1e-6,
    "carbon_stock_gt": 1,
    "net_capture_gt": 1,
    "extra_capture_gt": 1,
}
_UNPLANNED = {
    "mapped": ("observed", palette.INK, "dots", 0),
    "observed": ("", palette.INK, "solid", 2.5),  # the dots' entry in the legend serves for both
    "assumed": ("assumed", palette.INK, "dotted", 2.5),
    "trend": ("trend", palette.USUAL, "dashed", 1.2),
}


def totals_table(run: Run, usual: Run, year: int, words: Words) -> Table:
    """Land and carbon by state at the start of `year`, and Brazil's in the last row."""
    words = words.of("report")
    frame = with_whole(by_state(run, usual, year))[list(_SHOWN_TIMES)] * pd.Series(_SHOWN_TIMES)
    return Table(
        words("state.caption", year=year),
        frame.rename(words.state),
        labels={name: words(f"state_column.{name}") for name in ("state", *frame)},
        digits=dict.fromkeys(frame, 2) | {"agricultural_share": 1},
        signed=("farmland_change_ha", "net_capture_gt", "extra_capture_gt"),
        total=True,
        notes=[state_units(run, words)],
    )


def unplanned_line(words: Words, name: str, years: ArrayLike, values: ArrayLike) -> Line:
    """Land or carbon that is no plan's: "mapped", "observed", "assumed" or the "trend"."""
    label, colour, style, width = _UNPLANNED[name]
    return Line(label and words.of("explore")(label), years, values, colour, style, width=width)


def state_units(run: Run, words: Words) -> str:
    return words.of("report")("state.units", start=run.scenario.start_year)


def state_caveat(words: Words) -> str:
    """Why a figure by state is less sure than Brazil's."""
    return f"{words.cause(APPROXIMATE)} {words.of('common')('layers.caveat')}"
