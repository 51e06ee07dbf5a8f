"""Drawing: a place on the page for a figure. It is built once; `show` sends only new values."""

import textwrap
from collections.abc import Iterable
from functools import cached_property, partial
from typing import Any

import numpy as np
from bokeh.models import HoverTool
from bokeh.models.renderers import GlyphRenderer
from markupsafe import Markup

from dashboard.components import Html, tag
from dashboard.components.html import slot
from dashboard.figures import rendering
from dashboard.figures.remodelling import remodelling
from dashboard.saving import Scenarios, page_header
from dashboard.session.tasks import Task
from dashboard.view import View
from reporting.figures import Figure, bokeh_style
from reporting.figures.marks import Frame, Look, Mark
from reporting.files.export import file_name

_SWATCHES = {"level": "area", "period": "area"}
_LETTER_WIDTH = 6  # px


class Drawing:
    """Shows a Chart or a BarChart. It fills the room that it is given, from `height` px up.

    In tests, `name` finds its plot.
    """

    _is_map = False

    def __init__(self, view: View, name: str, *, height: int | None = 240) -> None:
        self.figure: Figure | None = None
        self._view, self._name, self._height = view, name, height
        self._plot = rendering.new_plot(self._is_map)
        self._hover = HoverTool(renderers=[])
        self._plot.add_tools(self._hover)
        self._plot.name = f"{name}.figure"
        self._drawn: list[tuple[Mark, GlyphRenderer]] = []
        self._lettered: Frame | None = None
        self._html = Html(parts=[self._plot], kind="chart", on_change=self._heard)
        self._surround("")

    def __panel__(self) -> Html:
        return self._html

    def show(
        self,
        figure: Figure,
        scenarios: Scenarios = None,
        warnings: Iterable[str] = (),
    ) -> None:
        """An image states `scenarios` and `warnings`: by default, those of the shown run."""
        self.figure, self._about = figure, (scenarios, tuple(warnings))
        marks, frame = figure.marks(), figure.frame()
        x, y = (axis._replace(limits=(0, 1)) for axis in (frame.x, frame.y))
        lettering = frame._replace(x=x, y=y, title="")
        same_looks = [mark.look for mark in marks] == [mark.look for mark, _ in self._drawn]
        only_values = same_looks and lettering == self._lettered
        with remodelling(None if only_values else self._plot.document):
            self._draw(marks)
            self._fit(frame)
            if lettering != self._lettered:
                self._lettered = lettering
                self._hover.update(**bokeh_style.tooltip(frame, list(self._hover.renderers)))
                self._letter(frame)
        self._surround(figure.description or figure.title, *self._key(figure, frame))

    def clear(self) -> None:
        """Show nothing, while there is no result."""
        self.figure = None
        self._draw([])
        self._surround("")

    def save_image(self) -> None:
        """Send the visitor the figure as Download would draw it."""
        if (figure := self.figure) is None:
            return
        header = page_header(self._view.session, *self._about)

        def draw(_: Any) -> bytes:
            from reporting.files.images import image_bytes

            return image_bytes(figure, "png", header)

        send = partial(self._html.download, file_name(figure.title, suffix=".png"))
        self._saving.start(draw, send, failed=self._view.complain, long=True)

    @cached_property
    def _saving(self) -> Task:
        return Task(self._view.session, f"{self._name}.image")

    def _draw(self, marks: list[Mark]) -> None:
        spare: dict[Look, list[tuple[Mark | None, GlyphRenderer]]] = {}
        for pair in self._drawn:
            spare.setdefault(pair[0].look, []).append(pair)
        self._drawn = []
        for mark in marks:
            alike = spare.get(mark.look)
            before, renderer = alike.pop(0) if alike else (None, self._new_renderer(mark.look))
            renderer.name = mark.label or " "
            if mark is not before:
                _send(renderer.data_source, rendering.columns(mark))
            self._drawn.append((mark, renderer))
        renderers: list[Any] = [renderer for _, renderer in self._drawn]
        if renderers != self._plot.renderers:
            self._plot.renderers = renderers
            self._hover.renderers = bokeh_style.with_tooltip(renderers)

    def _new_renderer(self, look: Look) -> GlyphRenderer:
        return rendering.new_renderer(look)

    def _fit(self, frame: Frame) -> None:
        (left, right), (bottom, top) = frame.x.limits, frame.y.limits
        if frame.y.names is not None:
            bottom, top = top, bottom
        self._plot.x_range.update(start=left, end=right)
        self._plot.y_range.update(start=bottom, end=top)

    def _letter(self, frame: Frame) -> None:
        bokeh_style.number_axes(self._plot, frame)
        letters = ((self._height or 200) - 30) // _LETTER_WIDTH
        self._plot.yaxis.axis_label = textwrap.fill(frame.y.label, letters)
        self._plot.xaxis.axis_label = ""  # written below, where it can wrap

    def _key(self, figure: Figure, frame: Frame) -> tuple[Markup, Markup | None]:
        """What goes above the plot, and what below."""
        entries = (
            tag("li", swatch(look.colour, _SWATCHES.get(look.shape, look.shape)), label)
            for look, _, label in figure.legend()
        )
        below = tag("div", frame.x.label, class_="axis-label") if frame.x.label else None
        return tag("ul", entries, class_="legend"), below

    def _surround(self, description: str, above: Any = None, below: Any = None) -> None:
        frame = tag(
            "div",
            slot(0),
            class_="plot",
            style=self._height and f"min-height:{self._height}px",
            **self._role(description),
        )
        self._html.write(tag("div", above), frame, tag("div", below))

    def _role(self, description: str) -> dict[str, Any]:
        return {"role": "img", "aria_label": description} if description else {}

    def _heard(self, name: str, value: Any) -> None:
        """A chart has no controls."""


def swatch(colour: str, shape: str) -> Markup:
    return tag("i", class_=f"swatch {shape}", style=f"color:{colour}")


def _send(source: Any, columns: dict[str, Any]) -> None:
    old = source.data
    changed = {name: new for name, new in columns.items() if not _is_same(old.get(name), new)}
    if len(changed) == len(columns):
        source.data = changed
    elif changed:
        source.data.update(changed)  # sends these columns alone


def _is_same(old: Any, new: Any) -> bool:
    if old is new:
        return True
    if isinstance(new, np.ndarray):
        return old is not None and np.array_equal(old, new, equal_nan=True)
    # Outlines are equal but not one object for a visitor who came during the warm-up.
    if not isinstance(old, list) or len(old) != len(new):
        return False
    return all(map(_is_same, old, new)) if new and isinstance(new[0], np.ndarray) else old == new
