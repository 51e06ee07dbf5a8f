"""What trusting would cost: each plan at its worst case, and over the baseline's draws."""

from typing import Any

from dashboard.components import Card, Grid, Html, Stack, tag
from dashboard.figures import Drawing
from dashboard.pages.uncertainty.section import Section
from dashboard.view import View
from model.analysis.uncertainty.effects import pair
from model.analysis.uncertainty.trust import TrustCost, trust_cost
from model.errors import Progress
from model.planner.run import Run
from reporting.results.uncertainty import values
from reporting.words import Words


class Trust(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._verdict, self._doubted = Html(), Html()
        self._parts = {
            name: (Drawing(view, f"uncertainty.{name}", height=210), Html())
            for name in values.PROSPECTS
        }
        self._cards = {
            name: Card(words, "", *parts, explanation=words("trust.about"))
            for name, parts in self._parts.items()
        }
        about = words("trust.doubted_about")
        doubted = Card(words, words("trust.doubted"), self._doubted, explanation=about)
        self.layout = Stack(self._verdict, Grid(*self._cards.values()), doubted)

    @staticmethod
    def compute(
        averse: Run, settings: dict[str, Any], words: Words, progress: Progress
    ) -> tuple[TrustCost, list[str]]:
        both = pair(averse, progress=progress)
        return trust_cost(both.neutral, averse), both.warnings

    def draw(self, result: TrustCost, averse: Run, warnings: list[str]) -> None:
        words = self.words
        self._verdict.write(tag("p", values.trust_sentence(result, words), class_="headline"))
        self._doubted.write(values.doubted_table(result, words).html(words))
        for name, (drawing, cells) in self._parts.items():
            chart = values.prospect_chart(result, words, name)
            self._cards[name].retitle(chart.title)
            drawing.show(chart, averse.scenario, warnings)
            cells.write(values.prospect_table(result, words, name).html(words))
