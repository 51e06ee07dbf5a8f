"""The paper's ladder of transfers: what each is worth, what it costs, and where it leads."""

from collections.abc import Iterable
from itertools import cycle

from model.analysis.ladder import Ladder
from model.analysis.transfer_cost import purchase
from reporting import describe, measures
from reporting.figures import Figure, palette
from reporting.results.side_by_side import (
    Column,
    Drawn,
    curves,
    measure_columns,
    prices,
    table_of,
    value_table,
)
from reporting.tables import Table
from reporting.words import Words


def figures(result: Ladder, words: Words) -> dict[str, Figure]:
    words = words.of("compare")
    rungs = [(transfer, run) for transfer, run in result.runs.items() if run is not result.usual]
    drawn = [
        Drawn(words("ladder.rung", transfer=words.short(transfer)), run, colour)
        for (transfer, run), colour in zip(rungs, cycle(palette.SERIES))
    ]
    return curves([Drawn(words("usual"), result.usual, palette.USUAL), *drawn], words)


def tables(result: Ladder, words: Words) -> list[Table]:
    """The values, and then the costs over each span of years, the longest first."""
    words, runs = words.of("compare"), list(result.runs.values())
    rungs = transfer_column(words, result.runs)
    shows_usual = result.usual not in runs
    found = [value_table(words, rungs, runs, [result.usual] * len(runs), shows_usual)]
    for years in reversed(result.spans):
        bought = [purchase(run, result.usual, years) for run in runs]
        leads = years == result.spans[-1]
        names = [name for name in measures.PURCHASE_MEASURES if leads or name != "extra_held_gt"]
        columns = [rungs, *measure_columns(words, bought, names)]
        title, notes = words("ladder.cost", years=years), [words("cost_note")] * leads
        found.append(table_of(title, columns, transposed=True, notes=notes))
    return found


def transfer_column(words: Words, transfers: Iterable[float]) -> Column:
    return prices("transfer", describe.label(words, "transfer"), list(transfers), "US$/t")
