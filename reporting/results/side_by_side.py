"""Several runs at once: their curves, their outcomes and their values."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from model.analysis.gain import gain, valued, whole_value
from model.analysis.transfer_cost import Purchase
from model.planner.run import Run
from reporting import measures
from reporting.figures import Chart, Figure, Line
from reporting.results.run import tipping_range, years_in_view
from reporting.tables import Table
from reporting.value import value_rows, value_title
from reporting.words import Words

_GROW_WITH_THE_LAND = ("Gt CO2e", measures.MONEY, "")  # the value table has its unit in its title


class Drawn(NamedTuple):
    label: str
    run: Run
    colour: str
    style: str = "solid"


class Column(NamedTuple):
    """A column of a table, with a value for each of the cases."""

    name: str
    label: str
    values: Sequence[Any]
    unit: str = ""
    digits: int = 1
    signed: bool = False


def curves(drawn: Sequence[Drawn], words: Words, year: int | None = None) -> dict[str, Figure]:
    """Farmland and forest carbon, for as long as Explore shows them. A marker stands at `year`."""
    words = words.of("compare")
    end = max(years_in_view(each.run, year)[1] for each in drawn)
    start = min(each.run.scenario.start_year for each in drawn)

    def chart(name: str, path: str, times: int = 1, **options: Any) -> Chart:
        lines = [
            Line(label, run.years[seen], times * getattr(run, path)[seen], colour, style)
            for label, run, colour, style in drawn
            if (seen := run.years <= end).any()
        ]
        title = words(f"curves.{name}")
        return Chart(words, title, lines, x_range=(start, end), marker=year, **options)

    in_percent: dict[str, Any] = {
        "y_suffix": "%",
        "y_range": (-1, None),
        "shades": [tipping_range(words)],
    }
    return {
        "farmland": chart("farmland", "agricultural_share", 100, **in_percent),
        "carbon": chart("carbon", "carbon_stock_gt"),
    }


def table_of(title: str, columns: Sequence[Column], **options: Any) -> Table:
    """Tonnes and money get more decimals where the data is a small region's."""
    frame = pd.DataFrame({each.name: _numbers(each.values) for each in columns})
    sized = [each.name for each in columns if each.unit in _GROW_WITH_THE_LAND]
    largest = frame[sized].select_dtypes("number").abs().max().max()
    more = min(-math.floor(math.log10(largest)) + 1, 5) if 0 < largest < 1 else 0
    return Table(
        title,
        frame,
        {each.name: each.unit for each in columns if each.unit},
        {each.name: each.label for each in columns},
        digits={each.name: each.digits + more * (each.name in sized) for each in columns},
        signed=[each.name for each in columns if each.signed],
        **options,
    )


def prices(name: str, label: str, values: Sequence[float], unit: str) -> Column:
    """With as few decimals as tell them apart from whole numbers, up to cents."""
    digits = next((n for n in (0, 1) if all(round(each, n) == each for each in values)), 2)
    return Column(name, label, values, unit, digits)


def measure_columns(
    words: Words, outcomes: Sequence[Purchase], names: Sequence[str] = measures.MEASURES
) -> list[Column]:
    """Outcomes that cover different years get a column that says which."""
    periods = [measures.period(words, each) for each in outcomes]
    counted = Column("period", words.of("compare")("period"), periods)
    return [counted] * (len(set(periods)) > 1) + [
        Column(
            name,
            measures.label(words, name, *outcomes),
            [getattr(each, name) for each in outcomes],
            measures.UNITS[name],
            measures.digits(name),
            name in measures.SIGNED,
        )
        for name in names
    ]


def value_table(
    words: Words, cases: Column, runs: Sequence[Run], usuals: Sequence[Run], shows_usual: bool
) -> Table:
    """The terms of each run's value and their total; less its business as usual's, the gain."""
    words = words.of("compare")
    columns = [Column(*row) for row in value_rows(words, *runs)]
    if shows_usual:
        baselines = [whole_value(usual.value) for usual in usuals]
        columns.append(Column("usual_value", words("own_usual.value"), baselines))
    columns.append(Column("gain", words("gain"), list(map(gain, runs, usuals)), signed=True))
    notes = []
    if any(run.worst_case for run in runs):
        amounts = (words.number(valued(run).value.planner_value, 1) for run in runs)
        notes.append(words("value.doubt_note", amount="; ".join(amounts)))
    title = value_title(words, *runs)
    return table_of(title, [cases, *columns], transposed=True, total=True, notes=notes)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _numbers(values: Sequence[Any]) -> list[Any]:
    return [float("nan") if each is None else each for each in values]
