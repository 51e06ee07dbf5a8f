"""Land use with and without ambiguity. `prices` is "common" or "own", as the pair was made."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd

from model.analysis.uncertainty.effects import Pair
from reporting.figures import Chart, Line, Map, Scale, palette
from reporting.results.run import site_map, tipping_range, years_in_view
from reporting.results.uncertainty.sides import LOOKS, SIDES, price_text
from reporting.tables import Table
from reporting.words import Words

CHANGES = {"clearing": 1, "reforestation": -1}
_MOST_YEARS = 10


def farmland_charts(pairs: Mapping[str, Pair], words: Words) -> dict[str, Chart]:
    """By `prices`, on one scale."""
    charts = {prices: farmland(both, words, prices) for prices, both in pairs.items()}
    highest = max(chart.frame().y.limits[1] for chart in charts.values())
    return {p: dataclasses.replace(chart, y_range=(-1, highest)) for p, chart in charts.items()}


def farmland(both: Pair, words: Words, prices: str = "common") -> Chart:
    words, runs = words.of("uncertainty"), (both.neutral, both.averse)
    lines = [
        Line(
            f"{words(side)}, {price_text(words, run)}",
            run.years,
            100 * run.agricultural_share,
            *look,
        )
        for side, run, look in zip(SIDES, runs, LOOKS, strict=True)
    ]
    return Chart(
        words,
        words(f"land.{prices}.title"),
        lines,
        y_suffix="%",
        x_range=(both.averse.years[0] - 1, years_in_view(both.averse)[1]),
        y_range=(-1, None),
        shades=[tipping_range(words)],
        description=words("land.alt"),
    )


def delay_map(both: Pair, words: Words, prices: str) -> Map:
    words = words.of("uncertainty")
    never = words("timing.never", year=both.last_year)
    scale = Scale(
        words("timing.scale"), -_MOST_YEARS, _MOST_YEARS, palette.DIVERGING, digits=0, missing=never
    )
    delay = both.reforestation_delay().clip(-_MOST_YEARS, _MOST_YEARS)
    title, alt = words(f"timing.{prices}"), words("timing.alt")
    return Map(words, title, both.averse.sites, delay, scale, description=alt)


def timing_table(both: Pair, words: Words) -> Table:
    words = words.of("uncertainty")
    rows = [
        (words(f"timing.{kind}", year=both.last_year), count)
        for kind, count in both.timing_counts().items()
    ]
    labels = {name: words(f"timing.{name}") for name in ("kind", "sites")}
    return Table(words("timing.counts"), pd.DataFrame(rows, columns=list(labels)), labels=labels)


def change_years(both: Pair, words: Words, change: str) -> Chart:
    """How many sites have begun their "clearing", or their "reforestation", by each year."""
    words, years = words.of("uncertainty"), np.arange(both.averse.years[0], both.last_year)
    begun = (both.first_years(CHANGES[change])[..., None] <= years).sum(axis=1)
    return Chart(
        words,
        words(f"begun.{change}"),
        [Line(words(s), years, y, *look) for s, y, look in zip(SIDES, begun, LOOKS, strict=True)],
        digits=0,
        x_range=(None, min(both.last_year, years_in_view(both.averse)[1])),
        y_range=(0, None),
        description=words("begun.alt"),
    )


def change_maps(both: Pair, words: Words, change: str) -> list[Map]:
    """The year in which each site's "clearing" or "reforestation" begins, for each planner."""
    words, maps = words.of("uncertainty"), []
    for side, run in zip(SIDES, (both.neutral, both.averse), strict=True):
        drawn = site_map(run, words, f"{change}_year")
        maps.append(dataclasses.replace(drawn, title=f"{words(side)}: {drawn.title}"))
    return maps
