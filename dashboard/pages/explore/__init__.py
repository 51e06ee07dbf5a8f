"""Explore: one scenario against business as usual, on one screen."""

import math
from dataclasses import replace
from typing import Any

from dashboard.components import Card, Html, key_figures, paragraph, tag
from dashboard.components.html import slot
from dashboard.figures import Drawing
from dashboard.pages.explore.map_card import MapCard
from dashboard.view import View
from reporting import headline
from reporting.describe import value_text
from reporting.results import run as shown

_AREAS = ("top", "map", "land", "carbon", "value", "foot")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_CURVES = {"land": shown.farmland, "carbon": shown.carbon}


class Explore(View):
    name = "explore"
    watches = ("outcome", "year", "layer", "site", "zoom")

    def build(self) -> Any:
        words = self.words
        self._top, self._table, self._foot = Html(), Html(), Html()
        self._map = MapCard(self)
        self._curves = {key: Drawing(self, f"explore.{key}", height=None) for key in _CURVES}
        self._bars = Drawing(self, "explore.value", height=130)
        self._value = Card(words, words("value.title"), self._table, self._bars)
        curves = (
            Card(words, words(f"{key}.title"), drawing, explanation=words(f"{key}.about"))
            for key, drawing in self._curves.items()
        )
        areas = (
            tag("div", slot(index), class_="area", style=f"grid-area:{area}")
            for index, area in enumerate(_AREAS)
        )
        parts = [self._top, self._map, *curves, self._value, self._foot]
        return Html(areas, parts=parts, kind="explore")

    def refresh(self, changed: set[str]) -> None:
        session = self.session
        if "outcome" in changed:
            self._write_headline()
            self._draw_value()
        if changed & {"outcome", "year"}:
            for key, draw in _CURVES.items():
                chart = draw(session.run, self.words, session.shown_year, usual=session.usual)
                self._curves[key].show(chart)
        self._map.refresh(changed)

    def _write_headline(self) -> None:
        words, run, usual = self.words, self.session.run, self.session.usual
        sentence = headline.headline(words, run, usual)
        if run is usual:
            sentence += " " + words("sentence.invitation")
        self._top.write(
            tag("p", sentence, class_="headline", role="status"),
            key_figures(headline.key_figures(words, run, usual)),
        )
        remarks = (words("benchmark"), self._provenance())
        self._foot.write(tag("p", (tag("span", text) for text in remarks), class_="foot"))

    def _draw_value(self) -> None:
        """The table's notes go behind the card's "?", since the screen has no room for them."""
        words, run, usual = self.words, self.session.run, self.session.usual
        table = shown.value_table(run, words, usual=usual)
        self._value.retitle(
            words("value.title"), " ".join([words("value.explained"), *table.notes])
        )
        period = words("value.period", start=run.years[0], end=run.years[-1])
        self._table.write(paragraph(period, muted=True), replace(table, notes=()).html(words))
        self._bars.show(shown.value(run, words, usual=usual, brief_names=True))

    def _provenance(self) -> str:
        """Which solver and engine made the result, and how close to the optimum it is certified."""
        words, run = self.words, self.session.run
        parts = [value_text(words, "solver", run.scenario.solver)]
        if run.worst_case is not None:
            parts.append(words("engine_used", engine=words(f"engine.{run.worst_case.engine}")))
        power = str(math.ceil(math.log10(max(run.gap, 1e-12)))).translate(_RAISED)
        return " · ".join([*parts, words("gap", gap=f"10{power}")])
