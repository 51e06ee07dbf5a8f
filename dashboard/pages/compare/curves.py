"""Farmland and forest carbon over time, for several runs at once."""

from collections.abc import Sequence

from dashboard.components import Card, Grid, Html, Line, LineChart
from dashboard.describe import describe
from model.constants import TIPPING_RANGE
from model.planner.run import Run
from reporting.words import Words


def caption(words: Words, name: str, run: Run) -> str:
    """A line under a saved image."""
    return f"{name} — {describe(words, run.scenario)}"


class Curves:
    def __init__(self, words: Words, name: str) -> None:
        self._farmland = LineChart(f"{name}.farmland", words("curves.farmland"), y_suffix="%")
        self._farmland.shade(100 * TIPPING_RANGE[0], 100 * TIPPING_RANGE[1], words("tipping"))
        self._carbon = LineChart(f"{name}.carbon", words("curves.carbon"))
        self._cards = [
            Card(words, words(f"curves.{key}"), chart, explanation=words(f"curves.{key}_about"))
            for key, chart in (("farmland", self._farmland), ("carbon", self._carbon))
        ]
        self._words, self._layout = words, Grid(*self._cards)

    def __panel__(self) -> Html:
        return self._layout

    def show(self, runs: Sequence[tuple[str, Run, str]]) -> None:
        """Each as (label, run, colour)."""
        for card in self._cards:
            card.describe(*(caption(self._words, name, run) for name, run, _ in runs))
        self._farmland.show(
            [Line(name, run.years, 100 * run.agricultural_share, hue) for name, run, hue in runs]
        )
        self._carbon.show(
            [Line(name, run.years, run.carbon_stock_gt, hue) for name, run, hue in runs]
        )

    def mark(self, year: int) -> None:
        self._farmland.mark(year)
        self._carbon.mark(year)
