"""The study's tables, and the published figures beside them."""

import math
import re
from collections import Counter
from dataclasses import replace

import pandas as pd
from markupsafe import Markup

from model.analysis.reproduction import parts
from model.analysis.reproduction.published import CASE_COLUMNS, Check, Verdict, case_of
from model.analysis.reproduction.study import Reproduction
from model.messages import catalogue
from reporting import markup
from reporting.markup import tag
from reporting.tables import Table
from reporting.words import Words

_UNITS = {
    **dict.fromkeys(("transfer", "carbon_price", "root", "effective_cost", "fund"), "US$/t"),
    **dict.fromkeys(("discount_rate", "farmland_50"), "fraction"),
    "net_capture_gt": "Gt CO2e",
    "discounted_transfers": "US$ billion",
}
_DIGITS = {
    **dict.fromkeys(("low", "high", "stationary_price", "scc", "fund"), 2),
    **dict.fromkeys(("root", "farmland_50", "emissions", "low_sd", "high_sd"), 3),
    **dict.fromkeys(("low_to_low", "high_to_high"), 3),
    **dict.fromkeys(("q10", "q50", "q90"), 4),
    **dict.fromkeys(("discount_rate", "transfer", "years_kept", "interest_years"), 0),
}
_AS_TEXT = ("sites", "xi", "price_xi", "lambda", "chain", "regression", "term")
_SIGNS = {Verdict.MATCH: "✓", Verdict.MISS: "✗", Verdict.NOT_JUDGED: ""}


def table_names(study: Reproduction) -> list[str]:
    """In the order of their titles."""
    titled = (key.removeprefix("table.") for key in catalogue("en", "reproduction"))
    return list(dict.fromkeys(name for name in titled if name in study.tables))


def table(study: Reproduction, name: str, words: Words) -> Table:
    words, frame = words.of("reproduction"), pd.DataFrame(study.tables[name])
    for column in frame.columns.intersection(_AS_TEXT):
        frame[column] = [_named(column, value, words) for value in frame[column]]
    noted = f"note.{name}" in catalogue("en", "reproduction")
    paths = parts.QUICK_PATHS if study.quick else parts.PATHS
    return Table(
        words(f"table.{name}"),
        frame,
        {column: _UNITS.get(_kind(column), "") for column in frame},
        {column: _label(column, words) for column in frame},
        digits={column: _DIGITS.get(_kind(column), 1) for column in frame},
        notes=[words(f"note.{name}", paths=paths)] if noted else [],
    )


def with_published(study: Reproduction, name: str, words: Words) -> Table:
    """For files: after a checked column come the published one, the difference and verdict."""
    ours, found = table(study, name, words), _by_place(study, name)
    frame, units = pd.DataFrame(study.tables[name]), dict(ours.units)
    for column in dict.fromkeys(column for _, column in found):
        beside = [found.get((row, column)) for row in range(len(frame))]
        for offset, part in enumerate(("published", "difference", "verdict"), 1):
            values = [check and check.to_dict()[part] for check in beside]
            frame.insert(list(frame).index(column) + offset, f"{column}_{part}", values)
            units[f"{column}_{part}"] = "" if part == "verdict" else units[column]
    return replace(ours, frame=frame, units=units)


def as_html(study: Reproduction, name: str, words: Words) -> Markup:
    """For people: the published figure, the difference and the verdict stand under ours."""
    ours = table(study, name, words)
    header, texts = ours.cells(words)
    rows: list[list[object]] = [list(row) for row in texts]
    for (row, column), check in _by_place(study, name).items():
        place = list(ours.frame).index(column)
        difference = _written(column, check.difference, words, signed=True)
        beside = f"{_written(column, check.published, words)} {difference} {_SIGNS[check.verdict]}"
        rows[row][place] = markup.joined(
            [rows[row][place], tag("small", beside, class_=check.verdict)]
        )
    texts_at = [at for at, column in enumerate(ours.frame) if column == "term"]
    notes = (tag("p", note, class_="muted") for note in ours.notes)
    return markup.joined([markup.table(ours.title, header, rows, text_columns=texts_at), notes])


def summary(study: Reproduction, words: Words) -> Table:
    words, counts = words.of("reproduction"), Counter((c.table, c.verdict) for c in study.checks)
    rows = [
        {"table": words(f"table.{name}")} | {each.value: counts[name, each] for each in Verdict}
        for name in table_names(study)
        if any(counts[name, each] for each in Verdict)
    ]
    labels = {column: words(f"column.{column}") for column in rows[0]}
    return Table(words("summary"), pd.DataFrame(rows), labels=labels)


def listed(found: list[Check], words: Words) -> Table:
    words = words.of("reproduction")
    rows = [
        {
            "table": words(f"table.{check.table}"),
            "case": _case(check.case, words),
            "column": _label(check.column, words),
            "ours": _written(check.column, check.ours, words),
            "published": _written(check.column, check.published, words),
            "difference": _written(check.column, check.difference, words, signed=True, more=1),
            "allowance": _written(check.column, check.allowance, words, more=1),
        }
        for check in found
    ]
    labels = {column: words(f"column.{column}") for column in rows[0]}
    return Table(words("misses"), pd.DataFrame(rows), labels=labels)


def _by_place(study: Reproduction, name: str) -> dict[tuple[int, str], Check]:
    rows = {case_of(row): at for at, row in enumerate(study.tables[name])}
    return {(rows[each.case], each.column): each for each in study.checks if each.table == name}


def _kind(column: str) -> str:
    """Without the years that it is for."""
    return column if column == "farmland_50" else re.sub(r"_\d+$", "", column)


def _label(column: str, words: Words) -> str:
    if column in (*parts.PARTS_OF_VALUE, "uncertainty_cost"):
        return words(f"value.{column}")
    return words(f"column.{_kind(column)}", years=column.rpartition("_")[2])


def _named(column: str, value: str | float, words: Words) -> str:
    if column == "term":
        return words.of("uncertainty")(
            "fit.r_squared" if value == "r_squared" else f"terms.{value}"
        )
    if isinstance(value, str):
        return words(f"said.{value}")
    return str(value) if column == "sites" else words.short(value)


def _case(case: str, words: Words) -> str:
    pairs = (pair.split("=") for pair in case.split() if pair.split("=")[0] in CASE_COLUMNS)
    return ", ".join(f"{_label(name, words)} {text.replace('inf', '∞')}" for name, text in pairs)


def _written(
    column: str, value: float | None, words: Words, signed: bool = False, more: int = 0
) -> str:
    times = 100 if _UNITS.get(_kind(column)) == "fraction" else 1
    shown = math.nan if value is None else times * value
    return words.number(shown, _DIGITS.get(_kind(column), 1) + more, signed=signed)
