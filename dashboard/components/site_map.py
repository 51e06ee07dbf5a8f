"""SiteMap: one value a site, on a fixed scale, over states, rivers and cities."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from bokeh.events import Tap
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSHover,
    HoverTool,
    LinearColorMapper,
    PanTool,
    Quad,
    Range1d,
    WheelZoomTool,
)
from bokeh.models.glyphs import Patches
from bokeh.palettes import interp_palette
from markupsafe import Markup
from numpy.typing import ArrayLike
from panel.io import hold

from dashboard.components import palette
from dashboard.components.base_map import SEA, draw_land, draw_landmarks, draw_lines, one_line
from dashboard.components.figures import Framed, plain_figure
from dashboard.components.html import note, tag
from model.analysis.places.layers import LAYERS, NO_VALUE_COLOUR
from model.constants import STATES
from model.sites import geography
from model.sites.table import Sites
from reporting.words import Words

_ARROWS = {"ArrowRight": 1, "ArrowUp": 1j, "ArrowLeft": -1, "ArrowDown": -1j}
_ZOOM_BUTTONS = (("+", "map.zoom_in", 2), ("−", "map.zoom_out", 0.5), ("⌂", "map.zoom_reset", 0))


@dataclass(frozen=True)
class Scale:
    """Values beyond `low` and `high` take the end colours; `missing` is the word for NaN."""

    label: str
    low: float
    high: float
    colours: Sequence[str] = palette.SEQUENTIAL
    unit: str = ""
    digits: int = 1
    is_year: bool = False
    missing: str = ""

    @classmethod
    def of_layer(cls, words: Words, name: str) -> "Scale":
        layer = LAYERS[name]
        return cls(
            words(f"layer.{name}.label"),
            layer.low,
            layer.high,
            layer.stops,
            words(f"layer.{name}.unit"),
            layer.decimals,
            layer.is_year,
            words("map.never") if layer.is_year else "",
        )


class SiteMap(Framed):
    """The source called `name` holds `id` and `value`. Maps that are `linked_to` pan together.

    Where the page scrolls, the wheel zooms only with Ctrl.
    """

    def __init__(
        self,
        words: Words,
        name: str,
        description: str,
        *,
        on_select: Callable[[int], None] | None = None,
        linked_to: "SiteMap | None" = None,
        height: int | None = 360,
        page_scrolls: bool = True,
    ) -> None:
        self._words, self._name, self._on_select = words, name, on_select
        self._sites: Sites | None = None
        self._scale: Scale | None = None
        self._selected: int | None = None
        wheel = WheelZoomTool(zoom_on_axis=False, modifiers={"ctrl": page_scrolls})
        plot = plain_figure(
            name=f"{name}.figure",
            tools=[PanTool(), wheel],
            active_scroll=wheel,
            x_range=Range1d(start=-75, end=-43) if linked_to is None else linked_to.figure.x_range,
            y_range=Range1d(start=-18, end=6) if linked_to is None else linked_to.figure.y_range,
            x_axis_type=None,
            y_axis_type=None,
            min_border=0,
            min_border_right=0,
            background_fill_color=SEA,
        )
        # In the browser, which alone knows the frame's size. Its tags hold the sites' bounds.
        fit = CustomJS(args={"plot": plot}, code="planner.fitMap(plot)")
        for changed in ("inner_width", "inner_height", "tags"):
            plot.js_on_change(changed, fit)
        if on_select is not None:
            plot.on_event(Tap, self._tapped)

        draw_land(plot)
        self._colours = LinearColorMapper(palette=palette.SEQUENTIAL, nan_color=NO_VALUE_COLOUR)
        fill: dict[str, Any] = {
            "fill_color": {"field": "value", "transform": self._colours},
            "line_color": None,
        }
        # A grid's cells go as four arrays, which is far quicker to send and draw than polygons.
        self._boxes = _empty_source(*geography.BOX_COLUMNS, "id", "state", "value")
        self._shapes = _empty_source("xs", "ys", "id", "state", "value")
        box = Quad(left="west", right="east", top="north", bottom="south", **fill)
        cells: list[Any] = [
            plot.add_glyph(self._boxes, box),
            plot.add_glyph(self._shapes, Patches(xs="xs", ys="ys", **fill)),
        ]
        self._outline, self._highlight = _empty_source("xs", "ys"), _empty_source("xs", "ys")
        draw_lines(plot, self._outline, "#3f6b52", 1)
        draw_landmarks(plot)
        draw_lines(plot, self._highlight, "#0b62d6", 2.5)

        self._reading = CustomJSHover(
            args={"scale": {}}, code="return planner.onScale(value,scale)"
        )
        state = CustomJSHover(args={"names": ["", *STATES.values()]}, code="return names[value]")
        plot.add_tools(
            HoverTool(
                renderers=cells,
                tooltips=f"<b>@value{{0}}</b><br>{words('map.site')} @id{{0}} @state{{0}}",
                formatters={"@value": self._reading, "@state": state},
                point_policy="follow_mouse",
            )
        )
        super().__init__(plot, description, height, self._key if on_select else None)

    def show(self, sites: Sites, values: ArrayLike, scale: Scale) -> None:
        if not geography.has_geography(sites):
            self._sites = self._scale = None
            self.figure.visible = False
            missing = ", ".join(sites.missing(*geography.BOX_COLUMNS))
            self.surround(note(self._words("map.no_geography", columns=missing)))
            return
        values = np.asarray(values, np.float32)
        if sites != self._sites:
            self._lay_out(sites, values)
        else:
            source = self._boxes if sites.shapes is None else self._shapes
            if not np.array_equal(values, source.data["value"], equal_nan=True):
                source.data.update(value=values)  # sends this column alone
        if scale != self._scale:
            self._use_scale(scale)

    def select(self, site: int | None) -> None:
        """Outline the site with this id."""
        if site != self._selected:
            self._selected = site
            self._draw_selection()

    def _lay_out(self, sites: Sites, values: np.ndarray) -> None:
        self._sites = sites
        number = {code: position for position, code in enumerate(STATES, 1)}
        states = [number.get(code, 0) for code in geography.main_state(sites)]
        data: dict[str, Any] = {
            "id": sites.ids.astype(float),
            "state": np.array(states, np.uint8),
            "value": values,
        }
        used, unused = self._boxes, self._shapes
        if sites.shapes is None:
            data |= {side: sites.columns[side].astype(np.float32) for side in geography.BOX_COLUMNS}
        else:
            used, unused = unused, used
            for axis, rings in geography.site_outlines(sites)._asdict().items():
                data[axis] = [ring.round(4).tolist() for ring in rings]
        used.update(data=data, name=self._name)
        unused.update(data={column: [] for column in unused.data}, name=None)
        self._outline.data = one_line(geography.biome_outline(sites))
        self.figure.update(visible=True, tags=list(geography.site_bounds(sites)))
        self._draw_selection()

    def _use_scale(self, scale: Scale) -> None:
        self._scale = scale
        colours = interp_palette(tuple(scale.colours), 101)
        self._colours.update(palette=colours, low=scale.low, high=scale.high)
        self._reading.args = {"scale": vars(scale) | {"colours": None}}
        zoom = (
            tag(
                "button",
                sign,
                class_="icon",
                aria_label=self._words(label),
                title=self._words(label),
                data_action="zoom",
                data_factor=factor,
                data_plot=self.figure.id,
            )
            for sign, label, factor in _ZOOM_BUTTONS
        )
        self.surround(tag("div", zoom, class_="zoom"), self._legend(scale))

    def _legend(self, scale: Scale) -> Markup:
        ticks = (
            tag("span", round(value) if scale.is_year else self._words.short(value, 2))
            for value in np.linspace(scale.low, scale.high, 5).tolist()
        )
        stops = ",".join(scale.colours)
        ramp = tag("div", class_="ramp", style=f"background:linear-gradient(90deg,{stops})")
        swatch = tag("i", class_="swatch block", style=f"color:{NO_VALUE_COLOUR}")
        return tag(
            "div",
            tag(
                "div",
                tag("span", scale.label, f", {scale.unit}" if scale.unit else None),
                bool(scale.missing) and tag("span", swatch, " ", scale.missing),
            ),
            ramp,
            tag("div", ticks),
            class_="scale",
        )

    def _draw_selection(self) -> None:
        outline = geography.Lines([], [])
        if self._sites is not None and len(rows := self._selected_rows(self._sites)):
            xs, ys = geography.site_outlines(self._sites)
            outline = geography.Lines([xs[rows[0]]], [ys[rows[0]]])
        self._highlight.data = one_line(outline)

    def _selected_rows(self, sites: Sites) -> np.ndarray:
        return np.flatnonzero(sites.ids == self._selected)

    def _tapped(self, event: Any) -> None:
        if self._sites is not None:
            shapes = geography.site_geometries(self._sites)
            for row in np.flatnonzero(shapely.intersects(shapes, shapely.Point(event.x, event.y))):
                with hold():
                    self._choose(self._sites, row)
                break

    def _key(self, _: str, key: Any) -> None:
        """An arrow moves the selection to the nearest site that way; it starts in the middle."""
        if self._sites is None:
            return
        centres = shapely.centroid(geography.site_geometries(self._sites))
        places = shapely.get_x(centres) + 1j * shapely.get_y(centres)
        rows = self._selected_rows(self._sites)
        if not len(rows):
            self._choose(self._sites, np.abs(places - places.mean()).argmin())
        elif key in _ARROWS:
            step = (places - places[rows[0]]) / _ARROWS[key]
            ahead = np.flatnonzero(step.real > np.abs(step.imag) / 2 + 1e-6)
            if len(ahead):
                self._choose(self._sites, ahead[np.abs(step[ahead]).argmin()])
        else:
            self._choose(self._sites, rows[0])

    def _choose(self, sites: Sites, row: Any) -> None:
        self.select(int(sites.ids[row]))
        if self._on_select is not None:
            self._on_select(int(sites.ids[row]))


def _empty_source(*columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns})
