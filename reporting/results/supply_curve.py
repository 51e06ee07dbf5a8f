"""The supply curve: tonnes, the donor's bill, the cost of a tonne and the gain, by transfer."""

from itertools import groupby

import numpy as np

from model.analysis.ladder import SupplyCurve
from reporting import describe, measures
from reporting.figures import Chart, Figure, Line, Shade
from reporting.results.ladder import transfer_column
from reporting.results.side_by_side import measure_columns, table_of
from reporting.tables import Table
from reporting.words import Words

CHARTED = ("net_capture_gt", measures.BILL, "effective_cost", "gain")
_LISTED = (*(name for name in measures.PURCHASE_MEASURES if name != "transfers"), "gain")
_NO_LOSS = -1e-3  # US$ billion: what the certificates leave open


def figures(result: SupplyCurve, words: Words, marker: float | None = None) -> dict[str, Figure]:
    """An upright line stands at the transfer `marker`."""
    words, frame, points = words.of("compare"), result.table(), result.points.values()
    refused = _refused(words, frame.index.to_numpy(), frame["gain"].to_numpy())
    return {
        measure: Chart(
            words,
            measures.heading(words, measure, *points),
            [Line("", frame.index, frame[measure])],
            x_label=words.with_unit(describe.label(words, "transfer"), "US$/t"),
            years=False,
            digits=measures.digits(measure),
            marker=marker,
            shades=refused,
            description=words(f"supply.about.{measure}"),
        )
        for measure in CHARTED
    }


def tables(result: SupplyCurve, words: Words) -> list[Table]:
    words = words.of("compare")
    columns = measure_columns(words, list(result.points.values()), _LISTED)
    transfers = transfer_column(words, result.points)
    return [table_of(words("supply.table"), [transfers, *columns], notes=[words("cost_note")])]


def _refused(words: Words, transfers: np.ndarray, gains: np.ndarray) -> list[Shade]:
    """Each stretch of transfers that leave Brazil worse off, to where the line crosses zero."""

    def crossing(losing: int, beside: int) -> float:
        if not 0 <= beside < len(gains):
            return float(transfers[losing])
        return float(np.interp(0, gains[[losing, beside]], transfers[[losing, beside]]))

    stretches = groupby(range(len(gains)), key=lambda at: gains[at] < _NO_LOSS)
    return [
        Shade(
            words("supply.refused"),
            crossing(at[0], at[0] - 1),
            crossing(at[-1], at[-1] + 1),
            upright=True,
        )
        for at in (list(stretch) for loses, stretch in stretches if loses)
    ]
