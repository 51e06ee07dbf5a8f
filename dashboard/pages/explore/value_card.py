"""The value decomposition, as a table and as a chart."""

from dashboard.components import BarChart, Bars, Card, Html, palette, paragraph, table
from model.planner.run import Run
from model.planner.value import Value
from reporting.words import Words

# Each with the sign by which it enters the planner value, which comes last.
_TERMS = {
    "agricultural_output": 1,
    "net_transfers": 1,
    "forest_services": 1,
    "adjustment_costs": -1,
    "planner_value": 1,
}
_LEFT_OUT = ("uncertainty_cost", "taxes_and_fees")


class ValueCard:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._table = Html()
        self._chart = BarChart("explore.value", words("value.alt"), height=170)
        about = words("value.about")
        self._card = Card(words, words("value.title"), self._table, self._chart, explanation=about)

    def __panel__(self) -> Html:
        return self._card.__panel__()

    def show(self, run: Run, usual: Run) -> None:
        words = self._words
        labels = [words(f"value.{term}") for term in _TERMS]
        ours, theirs = _signed_terms(run.value), _signed_terms(usual.value)
        rows = (
            (label, words.number(a, 1), words.number(b, 1), words.number(a - b, 1, signed=True))
            for label, a, b in zip(labels, ours, theirs, strict=True)
        )
        header = ("", words("this_scenario"), words("usual"), words("difference"))
        beside = (
            paragraph(words(f"left_out.{name}", amount=words.number(amount, 1)), muted=True)
            for name in _LEFT_OUT
            if (amount := getattr(run.value, name))
        )
        self._table.write(table(words("value.title"), header, rows, total=True), beside)
        self._chart.show(
            [words(f"bar.{term}") for term in _TERMS],
            [Bars(words("this_scenario"), ours), Bars(words("usual"), theirs, palette.USUAL)],
        )


def _signed_terms(value: Value) -> list[float]:
    return [sign * getattr(value, term) for term, sign in _TERMS.items()]
