"""The map, with its layers and its year."""

from typing import Any

from dashboard.components import Card, Html, controls, tag
from dashboard.components.player import YearPlayer
from dashboard.figures import MapDrawing, Zoom
from dashboard.view import View
from model.analysis.places.layers import LAYERS, layers_for
from reporting.layers import layer_about, layer_label
from reporting.results.run import site_map


class MapCard:
    def __init__(self, view: View) -> None:
        self._session, self._words = view.session, view.words
        self._tools = Html(on_change=self._changed)
        self._map = MapDrawing(
            view,
            "explore.map",
            on_select=self._selected,
            on_zoom=self._zoomed,
            height=240,
            page_scrolls=False,
        )
        self._player = YearPlayer(view.session)
        title = layer_label(view.words, "farmland")
        self._card = Card(view.words, title, self._tools, self._map, self._player)

    def __panel__(self) -> Html:
        return self._card.__panel__()

    def refresh(self, changed: set[str]) -> None:
        session, words = self._session, self._words
        run, layers = session.run, layers_for(session.run)
        layer = session.layer if session.layer in layers else "farmland"
        self._player.refresh()
        self._map.zoom_to(Zoom.read(session.zoom))
        if changed <= ({"zoom"} if layers[layer].by_year else {"zoom", "year"}):
            return
        drawn = site_map(
            run, words, layer, session.shown_year, usual=session.usual, selected=session.site
        )
        self._map.show(drawn)
        self._card.retitle(drawn.title, f"{layer_about(words, layer)} {words('map.about')}")
        if changed & {"outcome", "layer"}:
            self._draw_tools(layer)

    def _draw_tools(self, layer: str) -> None:
        """A layer that the data lacks is in the menu, greyed, with the column that it needs."""
        words, known = self._words, layers_for(self._session.run)
        options = (
            tag(
                "option",
                layer_label(words, name),
                name not in known and f" ({words('map.needs', column=each.column)})",
                value=name,
                selected=name == layer,
                disabled=name not in known,
            )
            for name, each in LAYERS.items()
        )
        menu = tag("select", options, name="layer", aria_label=words("map.layer"), data_value=layer)
        find = controls.button(
            "site", words("map.find"), data_opens=True, aria_label=words("map.find_label")
        )
        states = controls.button("states", words("map.states"), data_opens=True)
        self._tools.write(tag("div", menu, find, states, class_="map-tools"))

    def _changed(self, name: str, value: Any) -> None:
        if name in ("site", "states"):
            self._session.drawer = name
        elif value in LAYERS:
            self._session.layer = value

    def _zoomed(self, zoom: Zoom | None) -> None:
        self._session.zoom = str(zoom or "")

    def _selected(self, site: int) -> None:
        self._session.param.update(site=site, drawer="site")
