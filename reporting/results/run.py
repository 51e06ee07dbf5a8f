"""A run beside its business as usual: the map, farmland, carbon and value.

`usual` is the run's own if left out. `pins` are runs to draw beside it, by name; if the first is
the run itself, it only gives the run that name.
"""

import math
from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd

from model.analysis.places.layers import Layer, layer_for, layer_values
from model.analysis.places.observed import observed_totals, trend, unplanned
from model.constants import BILLION, TIPPING_RANGE
from model.planner.run import Run
from reporting.figures import BarChart, Bars, Chart, Figure, Line, Map, Scale, Shade, palette
from reporting.headline import farmland_year, headline
from reporting.layers import layer_label, layer_title
from reporting.places import unplanned_line
from reporting.tables import Table
from reporting.value import value_notes, value_rows, value_title
from reporting.words import Words

Pins = Mapping[str, Run] | None
# Most of what happens is over by then, so the rest is shown only once the map's year gets there.
_LAST_YEAR_AT_FIRST = 2100


def figures(run: Run, words: Words) -> dict[str, Figure]:
    return {draw.__name__: draw(run, words) for draw in (farmland, carbon, value)}


def tables(run: Run, words: Words) -> list[Table]:
    return [value_table(run, words)]


def sentence(run: Run, words: Words) -> str:
    return headline(words, run, run.usual)


def site_map(
    run: Run,
    words: Words,
    layer: str = "farmland",
    year: int | None = None,
    *,
    usual: Run | None = None,
    selected: int | None = None,
) -> Map:
    words, shown = words.of("explore"), layer_for(run, layer)
    year = farmland_year(run) if year is None else year
    against = (usual or run.usual) if shown.needs_usual else None
    values = layer_values(run, layer, year, against)
    return Map(
        words,
        layer_title(words, run, layer, year),
        run.sites,
        values,
        layer_scale(shown, words),
        selected=selected,
        description=words("map.alt"),
    )


def layer_scale(layer: Layer, words: Words) -> Scale:
    return Scale(
        layer_label(words, layer.name),
        layer.low,
        layer.high,
        layer.stops,
        words(f"layer.{layer.name}.unit"),
        layer.decimals,
        layer.is_year,
        words("map.never") if layer.is_year else "",
        is_open=layer.is_open,
    )


def farmland(
    run: Run, words: Words, year: int | None = None, *, usual: Run | None = None, pins: Pins = None
) -> Chart:
    """A marker stands at `year`."""
    words = words.of("explore")
    drawn, seen = _series(run, words, usual, pins), observed_totals(run.sites)
    lines = [
        Line(label, each.years, 100 * each.agricultural_share, colour, width=width)
        for label, each, colour, width in drawn
    ]
    span = years_in_view(run, year)
    start = run.scenario.start_year
    others = {
        "mapped": seen,
        **unplanned(run.sites, start),
        "trend": trend(run.sites, start, int(span[1])),
    }
    lines += [
        unplanned_line(words, name, each.years, 100 * each.agricultural_share)
        for name, each in others.items()
        if each
    ]
    highest = _extremes(lines, span)[1]
    return Chart(
        words,
        words("land.title"),
        lines,
        y_suffix="%",
        x_range=span,
        y_range=(-1, max(30, 10 * math.ceil(highest / 10))),
        marker=year,
        shades=[tipping_range(words)],
        description=words("land.alt"),
    )


def carbon(
    run: Run, words: Words, year: int | None = None, *, usual: Run | None = None, pins: Pins = None
) -> Chart:
    words = words.of("explore")
    drawn, span = _series(run, words, usual, pins), years_in_view(run, year)
    lines = [
        Line(label, each.years, each.carbon_stock_gt, colour, width=width)
        for label, each, colour, width in drawn
    ]
    if recent := trend(run.sites, run.scenario.start_year, int(span[1])):
        stock = (run.sites.land - recent.farmland) @ run.problem.carbon_density / BILLION
        lines.append(unplanned_line(words, "trend", recent.years, stock))
    low, high = _extremes(lines, span)
    step = 10 ** math.floor(math.log10(max(high, 1e-9))) / 10  # so that the axis seldom moves
    return Chart(
        words,
        words("carbon.title"),
        lines,
        x_range=span,
        y_range=(step * math.floor(low / step - 0.1), step * math.ceil(high / step + 0.1)),
        marker=year,
        description=words("carbon.alt"),
    )


def value(
    run: Run,
    words: Words,
    *,
    usual: Run | None = None,
    pins: Pins = None,
    brief_names: bool = False,
) -> BarChart:
    words = words.of("explore")
    drawn = _series(run, words, usual, pins)[::-1]
    runs = [each for _, each, *_ in drawn]
    rows = value_rows(words, *runs)
    return BarChart(
        words,
        value_title(words, *runs),
        [words(f"bar.{row.term}") if brief_names else row.label for row in rows],
        [
            Bars(label, [row.amounts[at] for row in rows], colour)
            for at, (label, _, colour, _) in enumerate(drawn)
        ],
        description=words("value.alt"),
    )


def value_table(run: Run, words: Words, *, usual: Run | None = None) -> Table:
    usual = usual or run.usual
    rows = [(label, a, b, a - b) for _, label, (a, b) in value_rows(words, run, usual)]
    columns = ["this_scenario", "usual", "difference"]
    return Table(
        value_title(words, run, usual),
        pd.DataFrame(rows, columns=["component", *columns]),
        labels={"component": ""} | {name: words(name) for name in columns},
        signed=["difference"],
        total=True,
        notes=value_notes(words, run),
    )


def tipping_range(words: Words) -> Shade:
    low, high = (100 * share for share in TIPPING_RANGE)
    return Shade(words("tipping"), low, high)


def years_in_view(run: Run, year: int | None = None) -> tuple[float, float]:
    """From a little before the first observation to 2100, or to the end once `year` is past it."""
    first, end = int(observed_totals(run.sites).years[0]), int(run.years[-1])
    end = end if (year or 0) > _LAST_YEAR_AT_FIRST else min(end, _LAST_YEAR_AT_FIRST)
    return first - (end - first) / 30, end


def _extremes(lines: list[Line], span: tuple[float, float]) -> tuple[float, float]:
    seen = np.concatenate([np.asarray(line.y)[np.asarray(line.x) <= span[1]] for line in lines])
    return float(seen.min()), float(seen.max())


def _series(
    run: Run, words: Words, usual: Run | None, pins: Pins
) -> list[tuple[str, Run, str, float]]:
    """Label, run, colour and width, from the back to the front."""
    usual, pins = usual or run.usual, dict(pins or {})
    name = words("this_scenario")
    if next(iter(pins.values()), None) is run:
        name = next(iter(pins))
        del pins[name]
    others = [(*pin, colour, 2.5) for pin, colour in zip(pins.items(), cycle(palette.SERIES))]
    return [
        (words("usual"), usual, palette.USUAL, 4 if run is usual else 2.5),
        *others[::-1],
        (name, run, palette.SCENARIO, 2 if run is usual else 2.5),
    ]
