"""The fans, and one path among them: its map year by year, and the prices that drove it."""

from collections.abc import Sequence
from typing import Any

from dashboard.components import Card, Html, controls, note
from dashboard.components.player import YearPlayer
from dashboard.figures import Drawing, MapDrawing
from dashboard.view import View
from model.analysis.price_risk.result import PriceRisk
from model.prices.simulation import TRAJECTORIES
from reporting.results.price_risk import paths


class PathCards:
    def __init__(self, view: View) -> None:
        self._view, words = view, view.words
        self._fans = {name: Drawing(view, f"price_risk.{name}") for name in TRAJECTORIES}
        self._fan_cards = {
            name: Card(words, "", drawing, explanation=words("fan.about"))
            for name, drawing in self._fans.items()
        }
        self._form = Html(on_change=self._chosen)
        self._map = MapDrawing(view, "price_risk.map", height=380)
        self._player = YearPlayer(view.session)
        self._prices = Drawing(view, "price_risk.prices", height=200)
        self._pace = Drawing(view, "price_risk.pace", height=200)
        mapped = (self._form, self._map, self._player)
        self.cards = [
            *self._fan_cards.values(),
            Card(words, words("path.map_title"), *mapped, explanation=words("path.map_about")),
            Card(
                words,
                words("path.title"),
                self._prices,
                self._pace,
                explanation=words("path.about"),
            ),
        ]

    def show(self, risk: PriceRisk, warnings: Sequence[str]) -> None:
        view, words, first = self._view, self._view.words, risk.scenario.start_year
        count = len(risk.simulation.paths) if risk.simulation else 0
        number, last = min(view.setting("path"), count), first + risk.settings.years
        year, about = min(max(view.session.year, first), last), (risk.scenario, warnings)
        for name, drawing in self._fans.items():
            chart = paths.fan(risk, words, name, view.setting("fans"), number, year)
            self._fan_cards[name].retitle(chart.title)
            drawing.show(chart, *about)
        self._write_form(risk, number, count)
        self._map.show(paths.path_map(risk, words, view.setting("map"), number, year), *about)
        self._player.refresh(last, first)
        self._prices.show(paths.path_prices(risk, words, number, year), *about)
        self._pace.show(paths.path_pace(risk, words, number, year), *about)

    def _write_form(self, risk: PriceRisk, number: int, count: int) -> None:
        words = self._view.words
        if not count:
            self._form.write(note(words("path.waiting" if risk.settings.paths else "path.none")))
            return
        numbers = {each: words("path.number", number=each) for each in range(1, count + 1)}
        layers = {name: words(f"path.{name}") for name in paths.MAP_LAYERS}
        self._form.write(
            controls.row(
                controls.select("path", words("path.label"), numbers, number),
                controls.select("map", words("path.layer"), layers, self._view.setting("map")),
            )
        )

    def _chosen(self, name: str, value: Any) -> None:
        if name in ("path", "map"):
            self._view.change_setting(name, value)
