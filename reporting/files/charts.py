"""Charts as images: a study's curves, value and map, or any table."""

from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from model.analysis.places.observed import observed_totals
from model.constants import TIPPING_RANGE
from model.planner.run import Run
from model.sites.geography import has_geography
from reporting.files import canvas, maps
from reporting.files.header import Header, one_line
from reporting.files.run_tables import GIGATONNES, MONEY, signed_value
from reporting.files.tables import Plot, Table
from reporting.study import Study

_VALUE_PARTS = (
    "agricultural_output",
    "net_transfers",
    "forest_services",
    "adjustment_costs",
    "planner_value",
)

Entries = list[tuple[Artist, str]]


def study_image(study: Study, chart: str, image: str) -> bytes:
    """One of files.CHARTS as png, svg or pdf. The overview has a map if the sites have outlines."""
    words, layer = study.words, study.layer
    layout = [[chart]]
    if chart == "overview":
        placed = has_geography(study.main.run.sites)
        layout = [["map", "farmland"], ["map", "carbon"]] if placed else [["farmland", "carbon"]]
    header = study.header(pins=chart != "map")
    credits = [words("about.map_credit")] if layout[0][0] == "map" else []
    width, height = {"overview": (11, 5.8), "map": (8, 6.6)}.get(chart, (8, 4.8))
    figure = canvas.new_figure(width, height, canvas.footer_of(header, *credits))
    panels = draw_panels(figure, layout, study)
    units = {"map": layer.unit, "farmland": "%", "carbon": GIGATONNES, "value": MONEY}
    description = canvas.description_of(header, {panel: units[panel] for panel in panels})
    return canvas.image_bytes(figure, image, description)


def draw_panels(figure: Figure, layout: list[list[str]], study: Study) -> list[str]:
    """`layout` names the panel in each row and column; they share one legend."""
    ratios = [1.45 if panel == "map" else 1 for panel in layout[0]]
    panels = figure.subplot_mosaic(layout, width_ratios=ratios)  # type: ignore[arg-type]
    entries: Entries = []
    for name, axes in panels.items():
        if name == "map":
            title = maps.map_title(study.layer, study.year, study.words)
            drawn = maps.draw_map(axes, study.main, study.layer, study.year, title)
            maps.add_colour_bar([axes], drawn, study.layer, study.words)
        else:
            found = {"farmland": _farmland, "carbon": _carbon, "value": _value}[name](axes, study)
            entries = entries or found
    if {"farmland", "carbon"} <= set(panels):
        panels["carbon"].set_xlim(panels["farmland"].get_xlim())
    if entries:
        canvas.add_legend(
            figure, entries, 4 if figure.get_figwidth() > 9 or not study.cases[1:] else 3
        )
    return list(panels)


def _series(study: Study) -> list[tuple[str, Run, str]]:
    """Name, run and colour: the scenario, its pins, and its business as usual."""
    colours = [canvas.SCENARIO_COLOUR, *(canvas.SERIES_COLOURS * len(study.cases))]
    return [
        *(
            (name, run, colour)
            for (name, run, _), colour in zip(study.cases, colours, strict=False)
        ),
        (study.words("common.usual"), study.main.usual, canvas.USUAL_COLOUR),
    ]


def _curves(axes: Axes, study: Study, column: str, unit: str, scale: float = 1) -> Entries:
    words = study.words
    canvas.style(axes, words.with_unit(words(f"column.{column}"), unit))
    entries: Entries = []
    for position, (name, run, colour) in enumerate(_series(study)):
        shown = run.years <= study.last_year_drawn
        values = scale * getattr(run, column)[shown]
        order = 3 - position / 100  # the scenario on top
        (line,) = axes.plot(run.years[shown], values, c=colour, lw=2, zorder=order)
        entries.append((line, name))
    canvas.number_ticks(axes.yaxis, words)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:.0f}"))
    return entries


def _farmland(axes: Axes, study: Study) -> Entries:
    entries = _curves(axes, study, "agricultural_share", "%", 100)
    seen = observed_totals(study.main.run.sites)
    dots = axes.scatter(seen.years, 100 * seen.agricultural_share, 18, canvas.INK, zorder=4)
    low, high = (100 * share for share in TIPPING_RANGE)
    band = axes.axhspan(low, high, color=canvas.WARNING_COLOUR, alpha=0.14, lw=0)
    axes.set_ylim(bottom=-0.5)
    return [*entries, (dots, study.words("common.observed")), (band, study.words("common.tipping"))]


def _carbon(axes: Axes, study: Study) -> Entries:
    return _curves(axes, study, "carbon_stock_gt", GIGATONNES)


def _value(axes: Axes, study: Study) -> Entries:
    words = study.words
    canvas.style(axes, words.with_unit(words("table.value"), MONEY))
    series = [
        (name, [signed_value(run)[part] for part in _VALUE_PARTS], colour)
        for name, run, colour in _series(study)
    ]
    entries = _bars(axes, [words(f"value.{part}") for part in _VALUE_PARTS], series)
    for bars, (_, values, _) in zip(axes.containers, series, strict=True):
        labels = [words.number(value, 1) for value in values]
        axes.bar_label(bars, labels, padding=2, size=7.5, color=canvas.MUTED)  # type: ignore[arg-type]
    canvas.number_ticks(axes.xaxis, words)
    return entries


def _bars(axes: Axes, categories: list[str], series: list[tuple[str, list, str]]) -> Entries:
    rows, thickness = np.arange(len(categories)), 0.8 / len(series)
    entries: Entries = []
    for position, (name, values, colour) in enumerate(series):
        tops = rows - 0.4 + position * thickness
        entries.append((axes.barh(tops, values, thickness, align="edge", color=colour)[0], name))
    names = [canvas.drawable(canvas.shortened(name, 40)) for name in categories]
    axes.set_yticks(rows, names, parse_math=False)
    axes.axvline(0, color=canvas.MUTED, lw=0.6)
    axes.invert_yaxis()
    axes.margins(x=0.1)
    return entries


def table_image(table: Table, plot: Plot, image: str, header: Header) -> bytes:
    figure = canvas.new_figure(8, 4.8, canvas.footer_of(header))
    axes, frame, words = figure.subplots(), table.flat, header.words
    canvas.style(axes, one_line(table.title))
    groups = frame.groupby(plot.by, sort=False) if plot.by else [("", frame)]
    colours = cycle([canvas.SCENARIO_COLOUR, *canvas.SERIES_COLOURS])
    places, series = [], []
    for group, rows in groups:
        for column in plot.y:
            heading = table.heading(column, header.words) if len(plot.y) > 1 or not plot.by else ""
            scale = 100 if table.units.get(column) == "fraction" else 1
            values = (scale * rows[column].astype(float)).tolist()
            places.append(rows[plot.x].tolist())
            series.append((one_line(f"{group} {heading}"), values, next(colours)))
    measure = plot.y_label or table.heading(plot.y[0], header.words)
    if plot.bars:
        entries = _bars(axes, [one_line(place) for place in places[0]], series)
        axes.set_xlabel(measure, size=9)
    else:
        entries = [
            (axes.plot(x, values, c=colour, lw=2)[0], name)
            for x, (name, values, colour) in zip(places, series, strict=True)
        ]
        axes.set_xlabel(table.heading(plot.x, header.words), size=9)
        axes.set_ylabel(measure, size=9)
        canvas.number_ticks(axes.yaxis, words)
    if plot.x != "year" or plot.bars:
        canvas.number_ticks(axes.xaxis, words)
    if len(entries) > 1:
        canvas.add_legend(figure, entries, 3)
    return canvas.image_bytes(figure, image, canvas.description_of(header, dict(table.units)))
