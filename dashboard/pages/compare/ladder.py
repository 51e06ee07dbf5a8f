"""The paper's ladder of transfers, and the supply curve."""

from typing import Any

from dashboard.components import Card, Grid, Line, LineChart, palette, paragraph
from dashboard.pages.compare.curves import Curves
from dashboard.pages.compare.measures import (
    VALUE_PARTS,
    TableCard,
    heading,
    label,
    measures_table,
    unit,
)
from dashboard.pages.compare.section import Section
from model.analysis.bids import without_amount
from model.analysis.ladder import Ladder, SupplyCurve, ladder, supply_curve

_COSTS = ("net_capture_gt", "discounted_transfers", "effective_cost")
_CHARTED = (*_COSTS, "gain")


class LadderSection(Section):
    def build(self) -> list[Any]:
        self._curves = Curves(self.words, "compare.ladder")
        self._values = TableCard(self.page, "ladder-value", self.words("ladder.value_about"))
        self._costs = [
            TableCard(self.page, f"ladder-cost-{span}", self.words("ladder.cost_about"))
            for span in ("short", "long")
        ]
        self._cost_grid = Grid(*self._costs)
        return [self._values, self._cost_grid, self._curves]

    def refresh(self) -> None:
        self.form.write(paragraph(self.words("ladder.intro"), muted=True))
        scenario, data = without_amount(self.session.basis), self.session.data
        self.compute(scenario, lambda job: ladder(scenario, data=data, progress=job.progress))

    def draw(self, result: Ladder) -> None:
        words, values = self.words, result.value_table()
        doubt = ["uncertainty_cost"] if values["uncertainty_cost"].any() else []
        values = values[[*VALUE_PARTS, *doubt]].reset_index()
        self._values.show(measures_table(words, words("ladder.value"), values, 0), result.scenario)

        spans = list(result.cost_table().groupby("years"))
        for card, (years, costs) in zip(self._costs, spans, strict=False):
            frame = costs.reset_index()[["transfer", *_COSTS]]
            title = words("ladder.cost", years=years)
            card.show(measures_table(words, title, frame, years), result.scenario)
        if len(self._cost_grid.parts) != len(spans):
            self._cost_grid.parts = self._costs[: len(spans)]

        rungs = [(b, run) for b, run in result.runs.items() if run is not result.usual]
        lines = [
            (words("ladder.rung", transfer=words.short(b)), run, colour)
            for (b, run), colour in zip(rungs, palette.SERIES, strict=False)
        ]
        self._curves.show([(words("usual"), result.usual, palette.USUAL), *lines])


class SupplySection(Section):
    def build(self) -> list[Any]:
        words = self.words
        self._charts = {
            measure: LineChart(
                f"compare.supply.{measure}",
                words(f"supply.about.{measure}"),
                x_label=heading(words, "transfer"),
                y_label=unit(words, measure),
                years=False,
                height=200,
            )
            for measure in _CHARTED
        }
        self._cards = {
            measure: Card(words, "", chart, explanation=words(f"supply.about.{measure}"))
            for measure, chart in self._charts.items()
        }
        self._table = TableCard(self.page, "supply-curve")
        return [Grid(*self._cards.values()), self._table]

    def refresh(self) -> None:
        self.form.write(paragraph(self.words("supply.intro"), muted=True))
        scenario, data = without_amount(self.session.basis), self.session.data
        self.compute(scenario, lambda job: supply_curve(scenario, data=data, progress=job.progress))

    def draw(self, result: SupplyCurve) -> None:
        words, frame = self.words, result.table().reset_index()
        years, current = int(frame["years"].iloc[0]), self.session.basis.transfer
        marked = current if isinstance(current, float) and current <= max(result.points) else 0
        for measure, chart in self._charts.items():
            defined = frame.dropna(subset=measure)
            self._cards[measure].retitle(label(words, measure, years))
            chart.show([Line("", defined["transfer"], defined[measure])])
            chart.mark(marked or None)
        frame = frame[["transfer", _CHARTED[0], "extra_capture_gt", *_CHARTED[1:]]]
        self._table.show(
            measures_table(words, words("supply.table"), frame, years), result.scenario
        )
