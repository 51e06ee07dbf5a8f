"""What a run's payments cost, and what they buy."""

from model.analysis.transfer_cost import Purchase
from reporting import measures
from reporting.figures import BarChart, Bars, Figure, palette
from reporting.results.side_by_side import Column, measure_columns, table_of
from reporting.tables import Table
from reporting.words import Words

_TONNES = ("net_capture_gt", "extra_capture_gt", "extra_held_gt")


def figures(cost: Purchase, words: Words) -> dict[str, Figure]:
    words = words.of("compare")

    def bars(key: str, names: tuple[str, ...]) -> BarChart:
        known = [name for name in names if getattr(cost, name) is not None]
        values = Bars("", [getattr(cost, name) for name in known], palette.SERIES[0])
        title = words(f"bought.{key}", period=measures.period(words, cost))
        return BarChart(words, title, [words(f"bought.{name}") for name in known], [values])

    return {"tonnes": bars("tonnes", _TONNES), "money": bars("money", (measures.BILL, "transfers"))}


def tables(cost: Purchase, words: Words) -> list[Table]:
    return [over_spans([cost], words)]


def sentence(cost: Purchase, words: Words) -> str:
    return measures.cost_explained(words, cost)


def over_spans(costs: list[Purchase], words: Words) -> Table:
    """One run's payments, with a column for each span of years."""
    words = words.of("compare")
    periods = Column("period", "", [measures.period(words, each) for each in costs])
    columns = measure_columns(words, costs, measures.PURCHASE_MEASURES)
    figures = [column for column in columns if column.name != periods.name]
    return table_of(words("bought.table"), [periods, *figures], transposed=True)
