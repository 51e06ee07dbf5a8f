"""The value table: rows that add up, and whose differences add up to Brazil's gain."""

from typing import NamedTuple

from model.analysis.gain import signed_terms, valued, whole_value
from model.planner.run import Run
from model.planner.value import Value
from reporting.words import Words


class ValueRow(NamedTuple):
    term: str
    label: str
    amounts: tuple[float, ...]  # US$ billion, one for each run


def value_rows(words: Words, *runs: Run) -> list[ValueRow]:
    """Each run is valued as it is for the gain."""
    return rows_of(words, *(valued(run).value for run in runs))


def rows_of(words: Words, *values: Value) -> list[ValueRow]:
    """The terms, adjustment costs negative, and last their total.

    The uncertainty cost has a row if any of the values has one. Without it the total is the planner
    value.
    """
    columns = [signed_terms(value) for value in values]
    doubted = any(value.uncertainty_cost for value in values)
    amounts = {
        term: tuple(column[term] for column in columns)
        for term in columns[0]
        if doubted or term != "uncertainty_cost"
    }
    amounts["whole_value" if doubted else "planner_value"] = tuple(map(whole_value, values))
    return [ValueRow(term, words(f"value.{term}"), each) for term, each in amounts.items()]


def value_title(words: Words, *runs: Run) -> str:
    spans = {(run.years[0], run.years[-1]) for run in runs}
    if len(spans) > 1:
        return words("value.heading_mixed")
    start, end = spans.pop()
    return words("value.heading", start=start, end=end)


def value_notes(words: Words, run: Run) -> list[str]:
    """What a reader needs under the table of this run."""
    value, notes = valued(run).value, []
    if run.worst_case:
        notes.append(words("value.doubt_note", amount=words.number(value.planner_value, 1)))
    if run.value.taxes_and_fees:
        notes.append(words("value.tax_note", amount=words.number(run.value.taxes_and_fees, 1)))
    if run.worst_case and run.scenario.cattle_tax:
        notes.append(words("value.untaxed_note"))
    return notes
