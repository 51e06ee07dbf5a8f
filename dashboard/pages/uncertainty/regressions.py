"""The regressions behind the baseline: coefficients' densities, quantiles and R²."""

from typing import Any

from dashboard.components import Card, Grid, Html, controls, paragraph, table
from dashboard.pages.uncertainty.section import Section, density_chart, density_lines
from dashboard.view import View
from model.ambiguity.baseline import PARAMETER_NAMES
from model.ambiguity.summary import SD_TERMS, band
from model.analysis.uncertainty.doubt import Doubt, doubt
from model.errors import Progress
from model.planner.run import Run


class Regressions(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._forms = {name: Html(on_change=view.change_setting) for name in PARAMETER_NAMES}
        self._tables = {name: Html() for name in PARAMETER_NAMES}
        self._charts = {
            name: density_chart(words, f"uncertainty.{name}_term", words("fit.alt"))
            for name in PARAMETER_NAMES
        }
        self._cards = {
            name: Card(
                words,
                "",
                self._forms[name],
                chart,
                self._tables[name],
                explanation=words("fit.about"),
            )
            for name, chart in self._charts.items()
        }
        self.layout = Grid(*self._cards.values())

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> dict[str, Doubt]:
        return {name: doubt(averse, name) for name in PARAMETER_NAMES}

    def draw(self, result: dict[str, Doubt]) -> None:
        for name, found in result.items():
            self._draw(name, found)

    def _draw(self, name: str, found: Doubt) -> None:
        words, summary = self.words, found.summary
        fitted = summary.r_squared is not None
        # A reconstruction's slopes are departures from unknown values, not estimates.
        names = {term: self._term_name(term) for term in (summary.terms if fitted else SD_TERMS)}
        chosen = self.view.setting(f"{name}_term")
        chosen = chosen if chosen in names else SD_TERMS[-1]
        title = words(f"fit.{name}" if fitted else "fit.theta_reconstructed")
        self._cards[name].retitle(title)
        self._forms[name].write(controls.select(f"{name}_term", words("fit.term"), names, chosen))
        self._charts[name].show(density_lines(words, found.term_curves(chosen)))

        bands = {names[term]: points for term, points in summary.quantiles.items() if term in names}
        if summary.r_squared is not None:
            bands[words("fit.r_squared")] = band(summary.r_squared)
        header = [words("fit.term"), *(words(f"trust.{level}") for level in ("q10", "q50", "q90"))]
        rows = (
            [label, *(words.number(point, 3) for point in points.values())]
            for label, points in bands.items()
        )
        self._tables[name].write(
            table(title, header, rows, total=fitted),
            paragraph(words(f"fit.source.{found.source}"), muted=True),
        )

    def _term_name(self, term: str) -> str:
        if term.startswith("beta_"):
            return self.words("fit.column", number=int(term.removeprefix("beta_")) + 1)
        return self.words(f"terms.{term}")
