"""What trusting would cost: each plan's value and capture over the baseline's draws."""

from typing import Any

import numpy as np

from dashboard.components import Card, Grid, Html, Line, Stack, paragraph, table
from dashboard.pages.uncertainty.section import Section, density_chart, density_lines
from dashboard.view import View
from model.ambiguity.summary import band
from model.analysis.uncertainty.doubt import smoothed
from model.analysis.uncertainty.effects import pair
from model.analysis.uncertainty.trust import Prospect, TrustCost, trust_cost
from model.errors import Progress
from model.planner.run import Run

_FIGURES = {"planner_value": 1, "net_capture": 2}  # with their decimals
_PLANS = ("trust.trusting_plan", "trust.cautious_plan")


class Trust(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._verdict = Html()
        self._tables = {name: Html() for name in _FIGURES}
        self._charts = {
            name: density_chart(
                words, f"uncertainty.{name}", words("trust.alt"), words(f"trust.{name}.unit")
            )
            for name in _FIGURES
        }
        self._cards = {
            name: Card(words, "", chart, self._tables[name], explanation=words("trust.about"))
            for name, chart in self._charts.items()
        }
        self.layout = Stack(self._verdict, Grid(*self._cards.values()))

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> TrustCost:
        return trust_cost(pair(averse, progress=progress).neutral, averse)

    def draw(self, result: TrustCost) -> None:
        words = self.words
        verdict = words(
            "trust.verdict",
            premium=words.number(result.premium, 1),
            protection=words.number(result.protection, 1),
        )
        self._verdict.write(paragraph(verdict))
        header = ["", *(words(f"trust.{name}") for name in ("q10", "q50", "q90", "mean", "worst"))]
        for name, digits in _FIGURES.items():
            prospects, title = (
                getattr(result, name),
                words(f"trust.{name}.title", years=result.years),
            )
            self._cards[name].retitle(title)
            self._charts[name].show(self._lines(prospects))
            rows = (
                [
                    words(plan),
                    *(
                        words.number(figure, digits)
                        for figure in (*band(each.draws).values(), each.expected, each.worst)
                    ),
                ]
                for plan, each in zip(_PLANS, prospects, strict=True)
            )
            self._tables[name].write(table(title, header, rows))

    def _lines(self, prospects: tuple[Prospect, Prospect]) -> list[Line]:
        curves = smoothed(*(each.draws for each in prospects))
        lines = density_lines(self.words, curves, _PLANS)
        for each, line, density in zip(prospects, lines[:], curves.densities, strict=True):
            low, _, high = band(each.draws).values()
            x = np.linspace(low, high, 60)
            lines.append(Line("", x, np.interp(x, curves.x, density), line.colour, "area"))
        return lines
