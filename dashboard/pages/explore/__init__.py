"""Explore: one scenario against business as usual, on one screen."""

from typing import Any

from dashboard.components import Html, key_figures, tag
from dashboard.components.html import slot
from dashboard.pages.explore.curves import Curves
from dashboard.pages.explore.headline import figures, provenance, sentence
from dashboard.pages.explore.map_card import MapCard
from dashboard.pages.explore.value_card import ValueCard
from dashboard.view import View

_AREAS = ("top", "map", "land", "carbon", "value", "foot")


class Explore(View):
    name = "explore"
    watches = ("outcome", "year", "layer", "site")

    def build(self) -> Any:
        self._top, self._foot = Html(), Html()
        self._map = MapCard(self.session, self.words)
        self._curves = Curves(self.words)
        self._value = ValueCard(self.words)
        areas = (
            tag("div", slot(index), class_="area", style=f"grid-area:{area}")
            for index, area in enumerate(_AREAS)
        )
        parts = [self._top, self._map, *self._curves.cards, self._value, self._foot]
        return Html(areas, parts=parts, kind="explore")

    def refresh(self, changed: set[str]) -> None:
        words, run, usual = self.words, self.session.run, self.session.usual
        if "outcome" in changed:
            self._top.write(
                tag("p", sentence(words, run, usual), class_="headline", role="status"),
                key_figures(figures(words, run, usual)),
            )
            remarks = (words("benchmark"), provenance(words, run))
            self._foot.write(tag("p", (tag("span", text) for text in remarks), class_="foot"))
            self._curves.show(run, usual)
            self._value.show(run, usual)
        self._curves.mark(self.session.shown_year)
        self._map.refresh()
