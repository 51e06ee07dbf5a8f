"""The paper's ladder of transfers, and the supply curve."""

from dataclasses import replace
from typing import Any

from dashboard.components import Html, Stack, paragraph
from dashboard.pages.compare.cards import FigureCards, TableCard, curve_cards
from dashboard.pages.compare.section import Section
from dashboard.session.tasks import Job
from model.analysis.bids import without_amount
from model.analysis.ladder import Ladder, SupplyCurve, ladder, supply_curve
from reporting.results import ladder as ladder_shown
from reporting.results import supply_curve as supply_shown
from reporting.tables import Table
from reporting.words import Words


class LadderSection(Section):
    def build(self) -> list[Any]:
        self._warnings, self._curves = Html(), curve_cards(self.page, "ladder")
        self._tables = [
            TableCard(self.page, "ladder-value", self.words("value.explained")),
            *(TableCard(self.page, f"ladder-cost-{span}") for span in ("long", "short")),
        ]
        self._stack = Stack(*self._tables)
        return [self._warnings, self._stack, self._curves]

    def refresh(self) -> None:
        self.form.write(paragraph(self.words("ladder.intro"), muted=True))
        scenario, data = without_amount(self.session.basis), self.session.data

        def climb(job: Job) -> tuple[Ladder, list[str]]:
            result = ladder(scenario, data=data, progress=job.progress)
            return result, result.warnings

        self.compute(scenario, climb)

    def draw(self, result: tuple[Ladder, list[str]]) -> None:
        steps, warnings = result
        self._warnings.write(self.page.warnings(warnings))
        tables = ladder_shown.tables(steps, self.words)
        for card, table in zip(self._tables, tables, strict=False):
            card.show(_in_words(table, self.words), steps.scenario, warnings, saved=table)
        if len(self._stack.parts) != len(tables):
            self._stack.parts = self._tables[: len(tables)]
        self._curves.show(ladder_shown.figures(steps, self.words), steps.scenario, warnings)


class SupplySection(Section):
    def build(self) -> list[Any]:
        explanations = {measure: f"supply.about.{measure}" for measure in supply_shown.CHARTED}
        self._charts = FigureCards(self.page, "supply", explanations, height=200)
        self._warnings, self._table = Html(), TableCard(self.page, "supply-curve")
        return [self._charts, self._warnings, self._table]

    def refresh(self) -> None:
        self.form.write(paragraph(self.words("supply.intro"), muted=True))
        scenario, data = without_amount(self.session.basis), self.session.data
        self.compute(scenario, lambda job: supply_curve(scenario, data=data, progress=job.progress))

    def draw(self, result: SupplyCurve) -> None:
        own, about = self.session.basis.transfer, (result.scenario, result.warnings)
        marker = own if isinstance(own, float) and 0 < own <= max(result.points) else None
        self._charts.show(supply_shown.figures(result, self.words, marker), *about)
        self._warnings.write(self.page.warnings(result.warnings))
        (table,) = supply_shown.tables(result, self.words)
        self._table.show(_in_words(table, self.words), *about, saved=table)


def _in_words(table: Table, words: Words) -> Table:
    """Each transfer with its unit, since on a narrow screen it stands without its heading."""
    unit = words("unit.per_tonne")
    named = [f"{words.short(transfer)} {unit}" for transfer in table.frame["transfer"]]
    units = {**table.units, "transfer": ""}
    return replace(table, frame=table.frame.assign(transfer=named), units=units)
