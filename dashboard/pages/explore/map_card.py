"""The map, with its layers and its year."""

from typing import Any

from dashboard.components import Card, Html, Scale, SiteMap, controls, tag
from dashboard.components.player import YearPlayer
from dashboard.pages import is_present
from dashboard.session.state import Session
from model.analysis.places.layers import LAYERS, layer_values
from reporting.words import Words


class MapCard:
    def __init__(self, session: Session, words: Words) -> None:
        self._session, self._words = session, words
        self._tools = Html(on_change=self._changed)
        self._map = SiteMap(
            words,
            "explore.map",
            words("map.alt"),
            on_select=self._selected,
            height=260,
            page_scrolls=False,
        )
        self._player = YearPlayer(session)
        self._card = Card(
            words, words("layer.farmland.label"), self._tools, self._map, self._player
        )
        self._layer: str | None = None

    def __panel__(self) -> Html:
        return self._card.__panel__()

    def refresh(self) -> None:
        session, words = self._session, self._words
        layer, year = session.layer, session.shown_year
        values = layer_values(session.run, layer, year, session.usual)
        self._map.show(session.run.sites, values, Scale.of_layer(words, layer))
        self._map.select(session.site)
        self._player.refresh()
        title = words(f"layer.{layer}.label") + f", {year}" * LAYERS[layer].by_year
        self._card.retitle(title, f"{words(f'layer.{layer}.about')} {words('map.about')}")
        if layer != self._layer:
            self._layer = layer
            self._draw_tools()

    def _draw_tools(self) -> None:
        words = self._words
        options = (
            tag("option", words(f"layer.{name}.label"), value=name, selected=name == self._layer)
            for name in LAYERS
        )
        label = words("map.layer")
        menu = tag("select", options, name="layer", aria_label=label, data_value=self._layer)
        states = controls.button("states", words("map.states"), data_opens=True)
        self._tools.write(tag("div", menu, is_present("states") and states, class_="map-tools"))

    def _changed(self, name: str, value: Any) -> None:
        if name == "states":
            self._session.drawer = "states"
        elif value in LAYERS:
            self._session.layer = value

    def _selected(self, site: int) -> None:
        self._session.param.update(site=site, drawer="site" if is_present("site") else None)
