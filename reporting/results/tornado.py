"""The tornado: which assumption moves a figure most."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from model.analysis.sensitivity import CARBON_DENSITY, Tornado, assumption_name
from reporting import describe, measures
from reporting.figures import BarChart, Bars, Figure, palette
from reporting.results.side_by_side import Column, capitalised, table_of
from reporting.tables import Table
from reporting.words import Words

_ENDS = {"at_low": palette.SERIES[0], "at_high": palette.SERIES[3]}


def figures(result: Tornado, words: Words) -> dict[str, Figure]:
    words, measure, frame = words.of("compare"), result.measure, result.table()
    times = measures.amount(measure, 1)
    base = measures.amount(measure, getattr(result.base, measure))
    start = np.nan if base is None else base
    series = [
        Bars(words(f"tornado.{end}"), times * frame[end].to_numpy(), colour, start)
        for end, colour in _ENDS.items()
    ]
    # Where both ends move the result the same way, the shorter bar has to be on top.
    low, high = (np.subtract(each.values, start) for each in series)
    hidden = (low * high > 0) & (abs(low) < abs(high))
    if hidden.any():
        series.append(replace(series[0], values=np.where(hidden, series[0].values, np.nan)))
    chart = BarChart(
        words,
        measures.heading(words, measure, result.base),
        _names(result, words),
        series,
        digits=measures.digits(measure),
        overlaid=True,
        description=words("tornado.alt"),
    )
    return {"tornado": chart}


def tables(result: Tornado, words: Words) -> list[Table]:
    words, measure, frame, bars = words.of("compare"), result.measure, result.table(), result.bars
    texts = {
        "assumption": _names(result, words),
        "low": [_setting(words, bar.assumption, bar.low.value) for bar in bars],
        "high": [_setting(words, bar.assumption, bar.high.value) for bar in bars],
    }
    form = measures.UNITS[measure], measures.digits(measure)
    columns = [Column(name, words(f"tornado.{name}"), values) for name, values in texts.items()]
    columns += [Column(name, words(f"tornado.{name}"), list(frame[name]), *form) for name in frame]
    title = words("tornado.table", measure=measures.label(words, measure, result.base))
    return [table_of(title, columns, notes=[words("tornado.assumed")])]


def sentence(result: Tornado, words: Words) -> str:
    words, measure = words.of("compare"), result.measure
    base = getattr(result.base, measure)
    if base is None or not result.unranked or result.swing(result.bars[0]) == 0:
        return words("tornado.flat")
    widest = result.bars[0]
    values = [
        getattr(case, measure) for case in (widest.low.outcome, result.base, widest.high.outcome)
    ]
    least, most = (pick(each for each in values if each is not None) for pick in (min, max))
    return words(
        "tornado.verdict",
        name=_names(result, words)[0],
        unit=measures.unit(words, measure),
        **{
            key: measures.text(words, measure, value)
            for key, value in (("base", base), ("least", least), ("most", most))
        },
    )


def _names(result: Tornado, words: Words) -> list[str]:
    return [capitalised(words.cause(assumption_name(bar.assumption))) for bar in result.bars]


def _setting(words: Words, assumption: str, value: Any) -> str:
    if assumption == CARBON_DENSITY:
        return f"× {words.short(value)}"
    if value == math.inf:
        return words("tornado.full_trust")
    return describe.value_text(words, assumption, value)
