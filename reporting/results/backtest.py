"""The model against history: its verdict, tables, charts and paired maps."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from model.analysis.places.history import NAIVE, OBSERVED, PLANNER, PROTECTED, Backtest
from model.analysis.places.layers import LAYERS
from model.sites.geography import has_geography
from reporting.figures import BarChart, Bars, Chart, Figure, Line, Map, Scale, palette
from reporting.tables import Table
from reporting.words import Words

_MHA = 1e6
_OBSERVED_LIMITS = ("gross", "place", "rate", "matching", "outlines", "protection")
_COLOURS = {
    OBSERVED: palette.INK,
    PLANNER: palette.SERIES[0],
    PROTECTED: palette.SERIES[4],
    NAIVE: palette.SERIES[3],
}


def figures(test: Backtest, words: Words) -> dict[str, Figure]:
    """The years; and, if the sites have outlines, the states and a map for each series."""
    found: dict[str, Figure] = {"years": years_chart(test, words)}
    if has_geography(test.sites):
        found["states"] = states_chart(test, words)
        found |= {f"map_{name}": clearing_map(test, words, name) for name in test.courses}
    return found


def tables(test: Backtest, words: Words) -> list[Table]:
    """The totals, the years and, if the sites have outlines, the states."""
    words, digits = words.of("backtest"), _digits(test)
    names = {name: words(f"series.{name}") for name in test.courses}
    summary = test.summary.rename(names).rename(columns=lambda name: name.replace("_ha", "_mha"))
    areas = [column for column in summary if column.endswith("_mha")]
    summary[areas] /= _MHA
    found = [
        Table(
            words("summary", last=test.last_year),
            summary,
            labels={"series": ""} | {column: words(f"column.{column}") for column in summary},
            digits=dict.fromkeys(areas, digits) | {"correlation": 2},
        ),
        Table(
            words("years"),
            test.by_year / _MHA,
            labels=names | {"year": words("year")},
            digits=dict.fromkeys(names, digits),
        ),
    ]
    if (shares := _state_shares(test)) is not None:
        title, labels = (
            words("states", last=test.last_year),
            names | {"state": words("column.state")},
        )
        whole = dict.fromkeys(names, 0)
        found.append(Table(title, 100 * shares.rename(words.state), labels=labels, digits=whole))
    return found


def sentence(test: Backtest, words: Words) -> str:
    """Two sentences: whether the total holds up, and whether the map does."""
    words, added = words.of("backtest"), test.summary["added_ha"]
    total = words(
        "total.holds" if test.total_holds else "total.fails",
        last=test.last_year,
        planned=_millions(test, added[PLANNER], words, signed=not test.total_holds),
        observed=_millions(test, added[OBSERVED], words),
    )
    if test.map_holds is None:
        return f"{total} {words('place.unknown')}"
    key = ("holds" if test.map_holds else "fails") + "_too" * (test.map_holds == test.total_holds)
    return f"{total} {words(f'place.{key}', evidence=_evidence(test, words))}"


def details(test: Backtest, words: Words) -> str:
    return " ".join(_details(test, words.of("backtest")))


def limits(test: Backtest, words: Words) -> list[str]:
    """What the observed data cannot tell."""
    keys = _OBSERVED_LIMITS if test.sites.observed_credit else ("own",)
    return [words.of("backtest")(f"limit.{key}") for key in keys]


def years_chart(test: Backtest, words: Words) -> Chart:
    words, added = words.of("backtest"), test.by_year / _MHA
    styles = {OBSERVED: "dots", PROTECTED: "dashed"}
    lines = [
        Line(words(f"series.{name}"), added.index, added[name], colour, styles.get(name, "solid"))
        for name, colour in _COLOURS.items()
        if name in added
    ]
    about = words("years_alt")
    return Chart(words, words("years"), lines, digits=_digits(test), description=about)


def states_chart(test: Backtest, words: Words) -> BarChart:
    words, shares = words.of("backtest"), _state_shares(test)
    assert shares is not None
    return BarChart(
        words,
        words("states", last=test.last_year),
        [words.state(state) for state in shares.index],
        [Bars(words(f"series.{name}"), 100 * shares[name], _COLOURS[name]) for name in shares],
        digits=0,
        description=words("states_alt"),
    )


def clearing_map(test: Backtest, words: Words, series: str) -> Map:
    """On the scale of the map's layer of observed clearing, so that all of them compare."""
    words, layer, land = words.of("backtest"), LAYERS["observed_clearing"], test.sites.land
    name, unit = words(f"series.{series}"), words("layer.observed_clearing.unit")
    return Map(
        words,
        name,
        test.sites,
        100 * test.by_site[series].to_numpy() / np.where(land > 0, land, np.nan),
        Scale(
            words("map", last=test.last_year),
            layer.low,
            layer.high,
            layer.stops,
            unit,
            is_open=True,
        ),
        description=words("map_alt", series=name),
    )


def _state_shares(test: Backtest) -> pd.DataFrame | None:
    """Each series' clearing as fractions, the state with the most observed first."""
    table = test.by_state
    return None if table is None else (table / table.sum()).sort_values(OBSERVED, ascending=False)


def _evidence(test: Backtest, words: Words) -> str:
    value = words.number(test.summary["correlation"][PLANNER], 2)
    correlation, shares = words("place.correlation", value=value), _state_shares(test)
    if shares is None:
        return correlation
    first = shares.iloc[0]
    planned, observed = (words.percent(first[name], 0) for name in (PLANNER, OBSERVED))
    state = words.state(str(first.name))
    return words(
        "place.state", correlation=correlation, planned=planned, observed=observed, state=state
    )


def _details(test: Backtest, words: Words) -> Iterator[str]:
    summary = test.summary
    cleared, abandoned = summary.loc[PLANNER, ["cleared_ha", "abandoned_ha"]]
    yield words(
        "detail.gross",
        cleared=_millions(test, cleared, words),
        abandoned=_millions(test, abandoned, words),
    )
    if test.in_protected_land is not None:
        yield words("detail.in_protected", share=words.percent(test.in_protected_land, 0))
    correlations = summary["correlation"].dropna()
    if PROTECTED in correlations:
        yield words("detail.protected", value=words.number(correlations[PROTECTED], 2))
    if NAIVE in correlations:
        added = _millions(test, summary["added_ha"][NAIVE], words)
        yield words("detail.naive", added=added, value=words.number(correlations[NAIVE], 2))


def _millions(test: Backtest, hectares: float, words: Words, *, signed: bool = False) -> str:
    return words.number(hectares / _MHA, _digits(test), signed=signed)


def _digits(test: Backtest) -> int:
    """Enough for two figures of the observed total, however small the data."""
    observed = test.courses[OBSERVED].cleared.sum() / _MHA
    return max(1, 1 - math.floor(math.log10(observed))) if observed else 1
