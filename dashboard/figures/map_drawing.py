"""MapDrawing: a Map on the page, which can be zoomed, and on which a site can be chosen."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from bokeh.events import Tap
from bokeh.models import CustomJS, PanTool, WheelZoomTool
from bokeh.models.renderers import GlyphRenderer
from markupsafe import Markup
from panel.io import hold

from dashboard.components import note, tag
from dashboard.figures.drawing import Drawing, swatch
from dashboard.saving import Scenarios
from dashboard.view import View
from model.sites import geography
from reporting.figures import Figure, Map, palette
from reporting.figures.marks import Frame, Look

_ARROWS = {"ArrowRight": 1, "ArrowUp": 1j, "ArrowLeft": -1, "ArrowDown": -1j}
_ZOOM_BUTTONS = (("+", "map.zoom_in", 2), ("−", "map.zoom_out", 0.5), ("⌂", "map.zoom_reset", 0))


class Zoom(NamedTuple):
    """The middle of the view, and how many times closer it is than the whole map."""

    lon: float
    lat: float
    times: float

    def __str__(self) -> str:
        return f"{self.lon:.3f},{self.lat:.3f},{self.times:.4g}"

    @classmethod
    def read(cls, text: object) -> "Zoom | None":
        """What `str` wrote; None for anything else, which stands for the whole map."""
        try:
            zoom = cls(*map(float, str(text).split(",")))
        except (TypeError, ValueError):
            return None
        is_sound = abs(zoom.lon) <= 360 and abs(zoom.lat) <= 90 and 0.01 <= zoom.times <= 1e4
        return zoom if is_sound else None


class MapDrawing(Drawing):
    """Maps that are `linked_to` pan together. Where the page scrolls, the wheel needs Ctrl.

    `on_select` hears the id of a site that is clicked, and `on_zoom` a Zoom, or None for the whole.
    """

    _is_map = True
    figure: Map | None

    def __init__(
        self,
        view: View,
        name: str,
        *,
        on_select: Callable[[int], None] | None = None,
        on_zoom: Callable[[Zoom | None], None] | None = None,
        linked_to: "MapDrawing | None" = None,
        height: int | None = 360,
        page_scrolls: bool = True,
    ) -> None:
        self._on_select, self._on_zoom = on_select, on_zoom
        self._zoom: Zoom | None = None
        super().__init__(view, name, height=height)
        plot, wheel = (
            self._plot,
            WheelZoomTool(zoom_on_axis=False, modifiers={"ctrl": page_scrolls}),
        )
        plot.add_tools(PanTool(), wheel)
        plot.toolbar.active_scroll = wheel
        if linked_to is not None:
            plot.update(x_range=linked_to._plot.x_range, y_range=linked_to._plot.y_range)
        # In the browser, which alone knows the frame's size: see static/plots.js.
        fit = CustomJS(args={"plot": plot}, code="planner.fitMap(plot)")
        for changed in ("inner_width", "inner_height", "tags"):
            plot.js_on_change(changed, fit)
        moved = CustomJS(args={"plot": plot}, code="planner.mapMoved(plot)")
        for axis in (plot.x_range, plot.y_range):
            axis.js_on_change("end", moved)
        if on_select is not None:
            plot.on_event(Tap, self._tapped)

    def show(
        self,
        figure: Figure,
        scenarios: Scenarios = None,
        warnings: Iterable[str] = (),
    ) -> None:
        assert isinstance(figure, Map)
        self._plot.visible = geography.has_geography(figure.sites)
        if self._plot.visible:
            super().show(figure, scenarios, warnings)
        else:
            self.clear()
            missing = ", ".join(figure.sites.missing(*geography.BOX_COLUMNS))
            self._surround("", note(figure.words("map.no_geography", columns=missing)))

    def zoom_to(self, zoom: Zoom | None) -> None:
        """None shows the whole map."""
        if zoom != self._zoom:
            self._zoom = zoom
            self._tag()

    def _new_renderer(self, look: Look) -> GlyphRenderer:
        renderer = super()._new_renderer(look)
        if look.shape in ("boxes", "shapes"):
            renderer.data_source.name = self._name
            self._colours, self._lettered = renderer.glyph.fill_color.transform, None
        return renderer

    def _fit(self, frame: Frame) -> None:
        self._tag()

    def _tag(self) -> None:
        if self.figure is not None:
            self._plot.tags = [*geography.site_bounds(self.figure.sites), *(self._zoom or ())]

    def _letter(self, frame: Frame) -> None:
        assert frame.scale is not None
        colours = palette.blended(frame.scale.colours)
        self._colours.update(palette=colours, low=frame.scale.low, high=frame.scale.high)

    def _key(self, figure: Figure, frame: Frame) -> tuple[Markup, Markup]:
        words, scale = frame.words, frame.scale
        assert scale is not None
        buttons = (
            tag(
                "button",
                sign,
                class_="icon",
                aria_label=words(label),
                title=words(label),
                data_action="zoom",
                data_factor=factor,
            )
            for sign, label, factor in _ZOOM_BUTTONS
        )
        missing = bool(scale.missing) and (swatch(palette.NO_VALUE, "block"), " ", scale.missing)
        stops = ",".join(scale.colours)
        key = (
            tag("div", tag("span", scale.heading), tag("span", missing)),
            tag("div", class_="ramp", style=f"background:linear-gradient(90deg,{stops})"),
            tag("div", (tag("span", text) for _, text in scale.ticks(words))),
        )
        zoom = tag("div", buttons, class_="zoom", data_plot=self._plot.id)
        return zoom, tag("div", key, class_="scale")

    def _role(self, description: str) -> dict[str, Any]:
        takes_keys = description and self._on_select is not None
        keyed = {"role": "application", "tabindex": 0} if takes_keys else {}
        return super()._role(description) | keyed

    def _heard(self, name: str, value: Any) -> None:
        if name == "zoom":
            self.zoom_to(Zoom.read(value))  # so that it is still there when the page is reopened
            if self._on_zoom is not None:
                self._on_zoom(self._zoom)
        elif self.figure is not None:
            self._step(self.figure, str(value))

    def _tapped(self, event: Any) -> None:
        if self.figure is not None:
            shapes = geography.site_geometries(self.figure.sites)
            rows = np.flatnonzero(shapely.intersects(shapes, shapely.Point(event.x, event.y)))
            if len(rows):
                with hold():
                    self._choose(self.figure, rows[0])

    def _step(self, shown: Map, key: str) -> None:
        """An arrow moves the selection to the nearest site that way; it starts in the middle."""
        centres = shapely.centroid(geography.site_geometries(shown.sites))
        places = shapely.get_x(centres) + 1j * shapely.get_y(centres)
        rows = np.flatnonzero(shown.sites.ids == shown.selected)
        if not len(rows):
            self._choose(shown, np.abs(places - places.mean()).argmin())
        elif key in _ARROWS:
            step = (places - places[rows[0]]) / _ARROWS[key]
            ahead = np.flatnonzero(step.real > np.abs(step.imag) / 2 + 1e-6)
            if len(ahead):
                self._choose(shown, ahead[np.abs(step[ahead]).argmin()])
        else:
            self._choose(shown, rows[0])

    def _choose(self, shown: Map, row: Any) -> None:
        if self._on_select is not None:
            site = int(shown.sites.ids[row])
            self.show(replace(shown, selected=site), *self._about)
            self._on_select(site)
