"""Farmland and carbon through time."""

import math
from typing import Any

from dashboard.components import Card, Line, LineChart, palette
from model.analysis.places.observed import observed_totals
from model.constants import FIRST_YEAR, TIPPING_RANGE
from model.planner.run import Run
from reporting.words import Words

# Most of what happens is over by then, so the rest is shown only once the map's year gets there.
_LAST_YEAR_AT_FIRST = 2100


class Curves:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._runs: tuple[Run, ...] = ()
        self._first_year = FIRST_YEAR
        ranges: dict[str, Any] = {
            "x_range": (1990, _LAST_YEAR_AT_FIRST),
            "y_range": (0, 30),
            "height": None,
        }
        self._land = LineChart("explore.land", words("land.alt"), y_suffix="%", **ranges)
        self._land.shade(100 * TIPPING_RANGE[0], 100 * TIPPING_RANGE[1], words("tipping"))
        self._carbon = LineChart("explore.carbon", words("carbon.alt"), **ranges)
        self.cards = [
            Card(words, words(f"{key}.title"), chart, explanation=words(f"{key}.about"))
            for key, chart in (("land", self._land), ("carbon", self._carbon))
        ]

    def show(self, run: Run, usual: Run) -> None:
        self._runs = (run, usual)
        drawn = [
            (usual, self._words("usual"), palette.USUAL, 4 if run is usual else 2.5),
            (run, self._words("this_scenario"), palette.SCENARIO, 2 if run is usual else 2.5),
        ]
        observed = observed_totals(run.sites)
        self._first_year = int(observed.years[0])
        past = 100 * observed.agricultural_share
        self._land.show(
            [
                Line(label, each.years, 100 * each.agricultural_share, colour, width=width)
                for each, label, colour, width in drawn
            ]
            + [Line(self._words("observed"), observed.years, past, palette.INK, "dots")]
        )
        self._carbon.show(
            [
                Line(label, each.years, each.carbon_stock_gt, colour, width=width)
                for each, label, colour, width in drawn
            ]
        )

    def mark(self, year: int) -> None:
        """Move the marker to the map's year, and fit the axes to the years in view."""
        end = int(self._runs[0].years[-1])
        end = end if year > _LAST_YEAR_AT_FIRST else min(end, _LAST_YEAR_AT_FIRST)
        seen = slice(end - FIRST_YEAR + 1)
        highest = 100 * max(run.agricultural_share[seen].max() for run in self._runs)
        self._land.figure.y_range.update(start=-1, end=max(30, 10 * math.ceil(highest / 10)))
        stocks = [run.carbon_stock_gt[seen] for run in self._runs]
        low, high = min(map(min, stocks)), max(map(max, stocks))
        step = 10 ** math.floor(math.log10(max(high, 1e-9))) / 10  # so that it seldom moves
        self._carbon.figure.y_range.update(
            start=step * math.floor(low / step - 0.1), end=step * math.ceil(high / step + 0.1)
        )
        margin = (end - self._first_year) / 30
        for chart in (self._land, self._carbon):
            chart.figure.x_range.update(start=self._first_year - margin, end=end)
            chart.mark(year)
