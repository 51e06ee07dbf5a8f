"""The trusting planner's values against the cautious one's, across transfers."""

from typing import Any

from dashboard.components import Card, Html, Stack, paragraph, table
from dashboard.pages.uncertainty.section import Section, price_text
from dashboard.view import View
from model.analysis.uncertainty.effects import Pair, pairs_by_transfer
from model.errors import Progress
from model.planner.run import Run

_PARTS = (
    "agricultural_output",
    "net_transfers",
    "forest_services",
    "adjustment_costs",
    "planner_value",
)


class Values(Section):
    computes_on = ("prices",)
    long = True

    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._overview, self._parts = Html(), Html()
        self.layout = Stack(
            Card(words, words("values.title"), self._overview, explanation=words("values.about")),
            Card(
                words, words("values.parts"), self._parts, explanation=words("values.parts_about")
            ),
        )

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> list[Pair]:
        return pairs_by_transfer(averse, settings["prices"] == "own", progress=progress)

    def draw(self, result: list[Pair]) -> None:
        words, first = self.words, result[0]
        prices = words(
            "values.prices",
            neutral=price_text(words, first.neutral),
            averse=price_text(words, first.averse),
        )
        columns = ("transfer", "neutral", "averse", "change", "cost", "engine")
        header = [words(f"values.{name}") for name in columns]
        self._overview.write(
            table(words("values.title"), header, map(self._row, result), text_columns=(5,)),
            paragraph(prices, muted=True),
        )
        header = [words("values.transfer"), words("values.planner")]
        header += [words(f"value.{part}") for part in _PARTS]
        rows = (
            [
                words.short(run.transfer_path[0]),
                words(label),
                *(words.number(getattr(run.value, part), 1) for part in _PARTS),
            ]
            for both in result
            for label, run in (("trusting", both.neutral), ("cautious", both.averse))
        )
        self._parts.write(table(words("values.parts"), header, rows, text_columns=(1,)))

    def _row(self, both: Pair) -> list[str]:
        words, neutral, averse = self.words, both.neutral.value, both.averse.value
        return [
            words.short(both.averse.transfer_path[0]),
            words.number(neutral.planner_value, 1),
            words.number(averse.planner_value, 1),
            words.number(averse.planner_value - neutral.planner_value, 1, signed=True),
            words.number(averse.uncertainty_cost, 1),
            words(f"engine.{both.averse.scenario.engine}"),
        ]
