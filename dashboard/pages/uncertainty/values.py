"""The trusting planner's values against the cautious one's, across transfers."""

from typing import Any

from dashboard.components import Card, Html, Stack
from dashboard.pages.uncertainty.section import Section
from dashboard.saving import TableDownload
from dashboard.view import View
from model.analysis.uncertainty.effects import pairs_by_transfer, warnings_by_transfer
from model.errors import Progress
from model.planner.run import Run
from reporting.results.uncertainty import values
from reporting.results.uncertainty.sides import SIDES
from reporting.tables import Table
from reporting.words import Words


class Values(Section):
    computes_on = ("prices",)
    long = True

    def __init__(self, view: View) -> None:
        super().__init__(view)
        words, self._download = self.words, TableDownload(view)
        self._cells = overview, *parts = [Html(), Html(), Html()]
        title, about = words("values.title"), words("values.about")
        self.layout = Stack(
            Card(words, title, overview, self._download, explanation=about),
            *(
                Card(
                    words,
                    words(f"values.{side}_parts"),
                    cells,
                    explanation=words("value.explained"),
                )
                for side, cells in zip(SIDES, parts, strict=True)
            ),
        )

    @staticmethod
    def compute(
        averse: Run, settings: dict[str, Any], words: Words, progress: Progress
    ) -> tuple[list[Table], list[str]]:
        pairs = pairs_by_transfer(averse, settings["prices"] == "own", progress=progress)
        tables = [values.overview_table(pairs, words), *values.parts_tables(pairs, words)]
        return tables, warnings_by_transfer(pairs)

    def draw(self, result: list[Table], averse: Run, warnings: list[str]) -> None:
        for cells, table in zip(self._cells, result, strict=True):
            cells.write(table.html(self.words))
        self._download.offer(result, averse.scenario, warnings)
