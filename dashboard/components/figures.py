"""What Bokeh figures share: their look, numbers in the visitor's language, and their frame."""

from collections.abc import Iterable
from typing import Any

from bokeh.models import CustomJSHover, CustomJSTickFormatter
from bokeh.plotting import figure
from markupsafe import Markup

from dashboard.components import palette
from dashboard.components.html import Html, OnChange, slot, tag

FONT = "system-ui, sans-serif"


def plain_figure(**options: Any) -> figure:
    """A figure that fills its frame, with no toolbar."""
    defaults: dict[str, Any] = {"tools": "", "min_border": 6, "min_border_right": 14}
    return figure(
        **defaults | options,
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        margin=0,
    )


def style_axes(plot: figure) -> None:
    for axis in (*plot.xaxis, *plot.yaxis):
        axis.update(
            axis_line_color=None,
            major_tick_line_color=None,
            minor_tick_line_color=None,
            major_tick_out=2,
            major_label_text_font=FONT,
            major_label_text_font_size="11px",
            major_label_text_color=palette.MUTED,
            axis_label_text_font=FONT,
            axis_label_text_font_size="11px",
            axis_label_text_font_style="normal",
            axis_label_text_color=palette.MUTED,
        )
    plot.grid.grid_line_color = palette.GRID


def tick_numbers(suffix: str = "") -> CustomJSTickFormatter:
    return CustomJSTickFormatter(args={"suffix": suffix}, code="return planner.number(tick)+suffix")


def hover_numbers() -> CustomJSHover:
    """For tooltips such as `@value{2}`, where 2 is the number of decimals."""
    return CustomJSHover(code="return planner.number(value, Number(format))")


def legend(entries: Iterable[tuple[str, str, str]]) -> Markup:
    """Of (label, colour, shape), the shape being solid, dashed, dotted, dots or area."""
    items = (
        tag("li", tag("i", class_=f"swatch {shape}", style=f"color:{colour}"), label)
        for label, colour, shape in dict.fromkeys(entries)
        if label
    )
    return tag("ul", items, class_="legend")


class Framed:
    """A figure with a text alternative. It fills the room that it is given, from `height` up.

    With `on_key` it takes the focus, and reports the arrow keys and Enter.
    """

    def __init__(
        self, plot: figure, description: str, height: int | None, on_key: OnChange | None = None
    ) -> None:
        self.figure = plot
        self.description = description
        self._height = height
        self._takes_keys = on_key is not None
        self._html = Html(parts=[plot], kind="chart", on_change=on_key)
        self.surround()

    def __panel__(self) -> Html:
        return self._html

    def surround(self, above: Any = None, below: Any = None) -> None:
        """Write markup, such as a legend, around the figure."""
        frame = tag(
            "div",
            slot(0),
            class_="plot",
            role="application" if self._takes_keys else "img",
            tabindex=0 if self._takes_keys else None,
            aria_label=self.description,
            style=self._height and f"min-height:{self._height}px",
        )
        self._html.write(tag("div", above), frame, tag("div", below))
