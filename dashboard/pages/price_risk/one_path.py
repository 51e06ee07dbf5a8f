"""One path: the map year by year, and the prices that drove it."""

from typing import Any

import numpy as np

from dashboard.components import (
    Card,
    Html,
    Line,
    LineChart,
    Scale,
    SiteMap,
    controls,
    note,
    palette,
)
from dashboard.components.player import YearPlayer
from dashboard.pages.price_risk.fans import CONSTANT_COLOUR, PATH_COLOUR
from dashboard.view import View
from model.analysis.price_risk.result import PriceRisk
from model.constants import FIRST_YEAR
from model.planner.setup import price_path
from model.prices.paths import PricePath

MAP_LAYERS = ("farmland", "difference")


class OnePath:
    def __init__(self, view: View) -> None:
        self._view, words = view, view.words
        self._path: PricePath | None = None
        self._form = Html(on_change=self._chosen)
        self._map = SiteMap(words, "price_risk.map", words("path.map_alt"), height=380)
        self._player = YearPlayer(view.session)
        self._prices = LineChart(
            "price_risk.prices", words("path.prices_alt"), digits=2, height=200
        )
        self._pace = LineChart("price_risk.pace", words("path.pace_alt"), digits=2, height=200)
        self.cards = [
            Card(
                words,
                words("path.map_title"),
                self._form,
                self._map,
                self._player,
                explanation=words("path.map_about"),
            ),
            Card(
                words,
                words("path.prices_title"),
                self._prices,
                self._pace,
                explanation=words("path.prices_about"),
            ),
        ]
        self._prices.figure.yaxis.axis_label = words("price_unit")
        self._pace.figure.yaxis.axis_label = words("path.pace_unit")

    def show(self, risk: PriceRisk, number: int, moved_only: bool) -> int:
        """Draw path `number`, from 1; 0 is the constant-price plan. Returns the map's year."""
        view, constant = self._view, risk.constant_price
        path = None if risk.simulation is None else risk.simulation.paths[number - 1]
        last_year = FIRST_YEAR + risk.settings.years
        year = min(view.session.year, last_year)
        if not moved_only:
            self._write_form(risk, number)
            if path is None or path is not self._path:
                self._path = path
                self._farmland = (constant.states if path is None else path.site_states())[0]
                self._draw_prices(risk, path, number)

        farmland, layer = self._farmland[year - FIRST_YEAR], view.setting("map")
        scale = Scale.of_layer(view.words, "farmland")
        if layer == "difference":
            farmland = farmland - constant.states[0][year - FIRST_YEAR]
            label, unit = view.words("path.difference"), view.words("layer.difference.unit")
            scale = Scale(label, -100, 100, palette.DIVERGING, unit)
        land = constant.sites.land
        share = np.divide(farmland, land, out=np.zeros_like(land), where=land > 0)
        self._map.show(constant.sites, 100 * share, scale)
        self._player.refresh(last_year)
        self._prices.mark(year)
        self._pace.mark(year)
        return year

    def _write_form(self, risk: PriceRisk, number: int) -> None:
        words = self._view.words
        if risk.simulation is None:
            self._form.write(note(words("path.waiting" if risk.settings.paths else "path.none")))
            return
        count = len(risk.simulation.paths)
        paths = {each: words("path.number", number=each) for each in range(1, count + 1)}
        layers = {name: words(f"path.{name}") for name in MAP_LAYERS}
        self._form.write(
            controls.row(
                controls.select("path", words("path.label"), paths, number),
                controls.select("map", words("path.layer"), layers, self._view.setting("map")),
            )
        )

    def _draw_prices(self, risk: PriceRisk, path: PricePath | None, number: int) -> None:
        words, constant, count = self._view.words, risk.constant_price, risk.settings.years
        # Each year's figure holds until the next year begins.
        steps = np.repeat(constant.years[: count + 1], 2)[1:-1]
        million_hectares = constant.sites.land.sum() / 1e6

        def draw(chart: LineChart, without_risk: Any, along_path: Any) -> None:
            flat = np.repeat(without_risk[:count], 2)
            lines = [Line(words("constant"), steps, flat, CONSTANT_COLOUR, "dashed")]
            if path is not None:
                label = words("path.number", number=number)
                lines.append(Line(label, steps, np.repeat(along_path, 2), PATH_COLOUR, width=2))
            chart.show(lines)

        draw(
            self._prices,
            price_path(constant.scenario.cattle_price, count),
            path and path.cattle_price,
        )
        draw(
            self._pace,
            million_hectares * np.diff(constant.agricultural_share),
            path and million_hectares * np.diff(path.agricultural_share),
        )

    def _chosen(self, name: str, value: Any) -> None:
        if name in ("path", "map"):
            self._view.change_setting(name, value)
