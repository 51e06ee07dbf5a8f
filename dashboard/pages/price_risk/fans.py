"""Farmland and carbon over the paths, against the plan at a constant price."""

import numpy as np

from dashboard.components import Card, Line, LineChart, palette
from model.analysis.price_risk.result import PriceRisk
from model.constants import TIPPING_RANGE
from reporting.words import Words

CONSTANT_COLOUR, PATH_COLOUR = palette.SERIES[:2]
# Under a large transfer the paths lie too close to be told apart in levels.
FAN_MODES = ("level", "difference")
_FACTORS = {"agricultural_share": 100, "carbon_stock_gt": 1}


class Fans:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._charts = {
            name: LineChart(f"price_risk.{name}", words(f"{name}.alt"), digits=2)
            for name in _FACTORS
        }
        self.cards = [
            Card(words, words(f"{name}.level"), chart, explanation=words("fan.about"))
            for name, chart in self._charts.items()
        ]

    def show(self, risk: PriceRisk, number: int, mode: str) -> None:
        """`number` is the path that the map follows, from 1."""
        for (name, chart), card in zip(self._charts.items(), self.cards, strict=True):
            card.retitle(self._words(f"{name}.{mode}"))
            chart.show(self._lines(risk, name, number, mode))

    def mark(self, year: int) -> None:
        for chart in self._charts.values():
            chart.mark(year)

    def _lines(self, risk: PriceRisk, name: str, number: int, mode: str) -> list[Line]:
        words, factor, shown = self._words, _FACTORS[name], slice(risk.settings.years + 1)
        years = risk.constant_price.years[shown]
        constant = factor * getattr(risk.constant_price, name)[shown]
        zero = constant if mode == "difference" else 0
        if risk.simulation is None:
            expected = factor * getattr(risk.first_year, name)[shown] - zero
            lines = [Line(words("fan.expected"), years, expected)]
        else:
            paths = factor * risk.simulation.trajectories(name) - zero
            lowest, low, high, highest = np.percentile(paths, [0, 10, 90, 100], axis=0)
            followed = words("path.number", number=number)
            lines = [
                Line("", years, highest, style="area", low=lowest),
                Line(words("fan.bands"), years, high, style="area", low=low),
                Line(words("fan.mean", count=len(paths)), years, paths.mean(axis=0)),
                Line(followed, years, paths[number - 1], PATH_COLOUR, width=1.25),
            ]
        lines.append(Line(words("constant"), years, constant - zero, CONSTANT_COLOUR, "dashed"))
        if name == "agricultural_share" and mode == "level":
            low, high = ([factor * edge] * 2 for edge in TIPPING_RANGE)
            lines.append(Line(words("tipping"), years[[0, -1]], high, palette.WARNING, "area", low))
        return lines
