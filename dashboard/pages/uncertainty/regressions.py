"""The regressions behind the baseline: coefficients' densities, quantiles and R²."""

from dashboard.components import Card, Grid, Html, controls
from dashboard.figures import Drawing
from dashboard.pages.uncertainty.section import Section
from dashboard.view import View
from model.ambiguity.baseline import PARAMETER_NAMES
from model.ambiguity.summary import SD_TERMS
from model.analysis.uncertainty.doubt import Doubt
from model.planner.run import Run
from reporting.results.uncertainty import regressions


class Regressions(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        self._parts = {
            name: (
                Html(on_change=view.change_setting),
                Drawing(view, f"uncertainty.{name}_term", height=210),
                Html(),
            )
            for name in PARAMETER_NAMES
        }
        self._cards = {
            name: Card(self.words, "", *parts, explanation=self.words("fit.about"))
            for name, parts in self._parts.items()
        }
        self.layout = Grid(*self._cards.values())

    def draw(self, result: dict[str, Doubt], averse: Run, warnings: list[str]) -> None:
        words = self.words
        for name, found in result.items():
            (form, drawing, cells), summary = self._parts[name], found.summary
            names, term = regressions.term_names(summary, words), self.view.setting(f"{name}_term")
            term = term if term in names else SD_TERMS[-1]
            chart = regressions.term_densities(summary, found.term_curves(term), words, name, term)
            self._cards[name].retitle(chart.title)
            form.write(controls.select(f"{name}_term", words("fit.term"), names, term))
            drawing.show(chart, averse.scenario, warnings)
            cells.write(regressions.quantile_table(summary, words, name, found.source).html(words))
