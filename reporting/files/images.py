"""Figures as PNG, SVG or PDF: their HoloViews elements through Matplotlib, over a footer."""

import io
import json
import textwrap
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache

import holoviews as hv
import numpy as np
import shapely
from cartopy.mpl.path import shapely_to_path
from matplotlib import figure as paper
from matplotlib import font_manager, pyplot
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.text import Text

from model.sites.geography import site_geometries
from model.sites.table import Sites
from reporting.figures import Figure, Map, elements, palette
from reporting.figures.marks import STROKES, Look
from reporting.figures.matplotlib_style import POINTS
from reporting.files.header import PRODUCT, Header, one_line

Rows = Sequence[Sequence[Figure]]
DOTS_PER_INCH = 200
_FOOTER_POINTS, _FOOTER_LINE_INCHES = 7, 0.135
_LETTERS_PER_INCH = {"footer": 18, "title": 10.5}
_ROOM_FOR_TOWNS = 4.5  # inches
_MAP_WIDTH = 1.45  # against a chart's
# HoloViews changes Matplotlib's global settings while it draws, and a server has many threads.
_drawing = threading.RLock()


def image_bytes(
    figures: Figure | Rows,
    image: str,
    header: Header | None = None,
    *,
    size: tuple[float, float] | None = None,
    units: Mapping[str, str] | None = None,
) -> bytes:
    """A png, svg or pdf of one figure, or of rows of them, which share one legend.

    A figure that is given in neighbouring places spans them. `size` is in inches, without the
    footer, which states the `header`. That is in the metadata too, with the `units`.
    """
    key = "Subject" if image == "pdf" else "Description"
    about = {key: description(header, units or {})} if header else {}
    content = io.BytesIO()
    with drawn(figures, header, size) as sheet:
        sheet.savefig(content, format=image, metadata={"Creator": PRODUCT} | about)
    return content.getvalue()


@contextmanager
def drawn(
    figures: Figure | Rows, header: Header | None, size: tuple[float, float] | None
) -> Iterator[paper.Figure]:
    """The Matplotlib figure, for as long as no other thread may draw."""
    rows = [[figures]] if isinstance(figures, Figure) else figures
    panels = {str(id(figure)): figure for row in rows for figure in row}
    maps = [key for key, figure in panels.items() if isinstance(figure, Map)]
    width, height = size or _size(rows)
    shares = [_MAP_WIDTH if isinstance(figure, Map) else 1 for figure in rows[0]]
    with _drawing, pyplot.ioff():
        sheet = _sheet(width, height, header, has_map=bool(maps))
        places = sheet.subplot_mosaic(
            [[str(id(f)) for f in row] + ["."] * (len(shares) - len(row)) for row in rows],  # type: ignore[misc]
            width_ratios=shares,
            per_subplot_kw={key: {"projection": elements.PROJECTION} for key in maps},
        )
        for key, figure in panels.items():
            inches = width * places[key].get_position().width / 0.8
            _draw(figure, places[key], inches)
        _add_legend(sheet, list(panels.values()))
        for text in sheet.findobj(Text):
            text.set(parse_math=False, text=_drawable(text.get_text()))
        yield sheet


def cells_of(axes: "pyplot.Axes") -> Collection:
    """A map's sites, with a path and a value for each."""
    return next(each for each in axes.collections if each.get_gid() == "sites")


def description(header: Header, units: Mapping[str, str]) -> str:
    """The header as JSON, for an image's metadata."""
    return json.dumps(header.to_dict() | {"units": dict(units)})


def _size(rows: Rows) -> tuple[float, float]:
    if len(rows) == len(rows[0]) == 1:
        only = rows[0][0]
        bars = len(only.frame().y.names or ())
        return (8, 6.8) if isinstance(only, Map) else (8, max(4.8, 0.45 * bars))
    return min(2.4 + 4.3 * len(rows[0]), 16), 1.2 + 2.4 * max(len(rows), 1.3)


def _sheet(width: float, height: float, header: Header | None, has_map: bool) -> paper.Figure:
    letters = int(width * _LETTERS_PER_INCH["footer"])
    paragraphs = header.footer(has_map) if header else []
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, letters)]
    below = (len(lines) + 1) * _FOOTER_LINE_INCHES if lines else 0
    sheet = paper.Figure((width, height + below), DOTS_PER_INCH, facecolor="white")
    FigureCanvasAgg(sheet)
    share = below / (height + below)
    sheet.set_layout_engine("constrained", rect=(0.005, share, 0.99, 0.99 - share), wspace=0.05)
    look = {"size": _FOOTER_POINTS, "color": palette.MUTED, "va": "bottom"}
    sheet.text(0.012, 0.08 / (height + below), "\n".join(lines), look)
    return sheet


def _draw(figure: Figure, axes: "pyplot.Axes", inches: float) -> None:
    frame = figure.frame()
    names = frame.y.names and tuple(map(_drawable, frame.y.names))
    title = textwrap.fill(one_line(frame.title), int(inches * _LETTERS_PER_INCH["title"]))
    frame = frame._replace(title=title, y=frame.y._replace(names=names))
    crowding = ("towns", "place_above") if inches < _ROOM_FOR_TOWNS else ()
    marks = (mark for mark in figure.printed_marks() if mark.look.shape not in crowding)
    unlabelled = [mark._replace(label="") for mark in marks]  # the legend is the sheet's
    # HoloViews takes 5 ms for each polygon. So it draws one, whose artist is then given them all.
    quick = [elements.sample(m.look) if m.look.shape == "shapes" else m for m in unlabelled]
    whole = elements.overlay(quick, frame, "matplotlib")
    hv.renderer("matplotlib").get_plot(whole, fig=axes.figure, axis=axes)
    if not isinstance(figure, Map):
        axes.set_aspect("auto")
        axes.set_box_aspect(None)
    elif figure.sites.shapes is not None:
        cells_of(axes).set(paths=_patches(figure.sites), array=np.asarray(figure.values, float))


@lru_cache(8)
def _patches(sites: Sites) -> list[PathPatch]:
    shapes = shapely.normalize(site_geometries(sites))  # holes then wind the other way
    return [PathPatch(shapely_to_path(shape)) for shape in shapes]


def _add_legend(sheet: paper.Figure, figures: list[Figure]) -> None:
    marks = (mark for figure in figures for mark in figure.legend())
    entries = {(mark.label, mark.look.colour): mark for mark in marks}.values()
    if not entries:
        return
    labels = [
        textwrap.fill(_drawable(one_line(mark.label)), 70, max_lines=2, placeholder="…")
        for mark in entries
    ]
    for columns in range(len(labels), 0, -1):  # as many as fit side by side
        legend = sheet.legend(
            [_swatch(mark.look) for mark in entries],
            ["·"] * len(entries),  # Matplotlib may drop a label that starts with an underscore
            loc="outside upper left",
            ncols=columns,
            columnspacing=1.2,
            frameon=False,
            fontsize=8.5,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(parse_math=False, text=label)
        if columns == 1 or legend.get_window_extent().x1 <= sheet.bbox.x1:
            return
        legend.remove()


def _swatch(look: Look) -> Artist:
    shape, colour, size = look.shape, look.colour, POINTS * look.size
    if shape in STROKES:
        return Line2D([], [], color=colour, linestyle=shape, linewidth=size)  # type: ignore[arg-type]
    if shape in ("dots", "rings"):
        inside = "white" if shape == "rings" else colour
        return Line2D([], [], color=colour, ls="", marker="o", ms=size, markerfacecolor=inside)
    return Patch(color=colour, alpha=1 if shape == "block" else 0.2, linewidth=0)


def _drawable(text: str) -> str:
    """With a mark for each letter that the font lacks."""
    return "".join(letter if ord(letter) in _letters() else "\ufffd" for letter in text)


@cache
def _letters() -> frozenset[int]:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return frozenset([*font.get_charmap(), ord("\n")])
