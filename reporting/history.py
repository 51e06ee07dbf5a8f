"""The model against history, in sentences, rows and figures."""

import math
from collections.abc import Iterator

import pandas as pd

from model.analysis.places.history import NAIVE, OBSERVED, PLANNER, PROTECTED, Backtest
from reporting.places import Rows
from reporting.words import Words

_MHA = 1e6
_OBSERVED_LIMITS = ("gross", "place", "rate", "matching", "outlines", "protection")


def verdict(test: Backtest, words: Words) -> str:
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


def tables(test: Backtest, words: Words) -> dict[str, Rows]:
    """By title: the totals, the years and, if the sites have outlines, the states."""
    words = words.of("backtest")
    found = {"summary": _summary_rows, "years": _year_rows, "states": _state_rows}
    return {
        words(key, last=test.last_year): rows
        for key, make in found.items()
        if (rows := make(test, words))
    }


def _summary_rows(test: Backtest, words: Words) -> Rows:
    summary = test.summary

    def cell(column: str, value: float) -> str:
        if column.endswith("_ha"):
            return _millions(test, value, words)
        return words.number(value, 2 if column == "correlation" else 1)

    return Rows(
        ["", *(words(f"column.{column}") for column in summary)],
        [
            [words(f"series.{name}"), *(cell(str(column), value) for column, value in row.items())]
            for name, row in summary.iterrows()
        ],
    )


def _year_rows(test: Backtest, words: Words) -> Rows:
    table = test.by_year
    rows = [
        [str(year), *(_millions(test, value, words) for value in row)]
        for year, row in table.iterrows()
    ]
    return Rows([words("year"), *_names(table, words)], rows)


def _state_rows(test: Backtest, words: Words) -> Rows | None:
    table = _state_shares(test)
    if table is None:
        return None
    rows = [
        [words.state(str(state)), *(words.percent(share, 0) for share in row)]
        for state, row in table.iterrows()
    ]
    return Rows([words("column.state"), *_names(table, words)], rows)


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


def _names(table: pd.DataFrame, words: Words) -> list[str]:
    return [words(f"series.{name}") for name in table]


def _millions(test: Backtest, hectares: float, words: Words, *, signed: bool = False) -> str:
    """With enough decimals for two figures of the observed total, however small the data."""
    observed = test.courses[OBSERVED].cleared.sum() / _MHA
    digits = max(1, 1 - math.floor(math.log10(observed))) if observed else 1
    return words.number(hectares / _MHA, digits, signed=signed)
