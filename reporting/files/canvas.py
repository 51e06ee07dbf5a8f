"""What images share: their look, their footer and their metadata.

Servers draw on many threads, so nothing here touches pyplot or Matplotlib's global settings.
"""

import io
import json
import textwrap
from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from reporting.files.header import PRODUCT, Header, scenario_line
from reporting.words import Words

SCENARIO_COLOUR, USUAL_COLOUR, WARNING_COLOUR = "#00704f", "#8a9199", "#d55e00"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
SERIES_COLOURS = ("#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#009e73", "#000000")
INK, MUTED, GRID = "#1d2a26", "#55635e", "#e9ecea"

DOTS_PER_INCH = 150
_FOOTER_POINTS = 7
_FOOTER_LINE_INCHES = 0.135
_FOOTER_LETTERS_PER_INCH = 17


def new_figure(width: float, height: float, footer: Sequence[str] = ()) -> Figure:
    """Sizes are in inches. The `footer`'s paragraphs get room of their own underneath."""
    letters = int(width * _FOOTER_LETTERS_PER_INCH)
    lines = [line for paragraph in footer for line in textwrap.wrap(paragraph, letters)]
    below = (len(lines) + 1) * _FOOTER_LINE_INCHES if lines else 0
    figure = Figure((width, height + below), DOTS_PER_INCH, facecolor="white")
    FigureCanvasAgg(figure)
    share = below / (height + below)
    figure.set_layout_engine("constrained", rect=(0.005, share, 0.99, 0.99 - share), wspace=0.05)
    if lines:
        bottom = 0.08 / (height + below)
        figure.text(0.012, bottom, "\n".join(lines), size=_FOOTER_POINTS, color=MUTED, va="bottom")
    return figure


def footer_of(header: Header, *more: str) -> list[str]:
    scenarios = [f"{each.name}: {scenario_line(each, header.words)}" for each in header.subjects]
    return [*scenarios, " ".join([*header.caveats, header.version, header.credit, *more])]


def style(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", size=10, weight="bold", color=INK)
    axes.tick_params(length=0, labelsize=8.5, colors=MUTED)
    axes.spines[:].set_visible(False)
    axes.set_axisbelow(True)


def number_ticks(axis: Axis, words: Words) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: words.short(value, 10)))
    axis.grid(color=GRID)


def add_legend(owner: Figure, entries: Sequence[tuple[Artist, str]], columns: int) -> None:
    legend = owner.legend(
        [handle for handle, _ in entries],
        ["·"] * len(entries),  # Matplotlib may drop a label that starts with an underscore
        loc="outside upper left",
        ncols=columns,
        frameon=False,
        fontsize=8.5,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(shortened(label, 34))


def shortened(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def keep_text_plain(figure: Figure) -> None:
    """A dollar sign is not the start of a formula, and a letter that the font lacks is marked."""
    for text in figure.findobj(Text):
        text.set_parse_math(False)
        text.set_text(drawable(text.get_text()))


def drawable(text: str) -> str:
    return "".join(letter if ord(letter) in _letters() else "\ufffd" for letter in text)


def image_bytes(figure: Figure, image: str, description: str = "") -> bytes:
    """`image` is png, svg or pdf."""
    keep_text_plain(figure)
    key = "Subject" if image == "pdf" else "Description"
    content = io.BytesIO()
    figure.savefig(content, format=image, metadata={"Creator": PRODUCT, key: description})
    return content.getvalue()


def description_of(header: Header, units: dict[str, str]) -> str:
    """The header as JSON, for an image's metadata."""
    return json.dumps(header.to_dict() | {"units": units})


@cache
def _letters() -> frozenset[int]:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return frozenset([*font.get_charmap(), ord("\n")])
