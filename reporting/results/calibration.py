"""The calibrated carbon price."""

from model.calibration import Calibration
from reporting.figures import BarChart, Bars, Figure, palette
from reporting.results.side_by_side import Column, table_of
from reporting.tables import Table
from reporting.words import Words


def figures(result: Calibration, words: Words) -> dict[str, Figure]:
    words = words.of("compare")
    known = [column for column in _prices(result, words) if column.values[0] is not None]
    bars = Bars("", [column.values[0] for column in known], palette.SERIES[0])
    title = words.with_unit(words("calibration.title"), "US$/t")
    return {"price": BarChart(words, title, [each.label for each in known], [bars], digits=3)}


def tables(result: Calibration, words: Words) -> list[Table]:
    words = words.of("compare")
    label = words("calibration.miss", year=result.year)
    columns = [
        Column("case", "", [words("calibration.found")]),
        *_prices(result, words),
        Column("miss", label, [result.miss], "fraction", 3, signed=True),
    ]
    return [table_of(words("calibration.title"), columns, transposed=True)]


def _prices(result: Calibration, words: Words) -> list[Column]:
    return [
        Column("carbon_price", words("calibration.price"), [result.carbon_price], "US$/t"),
        Column("root", words("calibration.root"), [result.root], "US$/t", 3),
    ]
