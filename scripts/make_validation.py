"""Runs the study, and rewrites its part of docs/methods/validation.md: `make validation`."""

import re
from dataclasses import replace
from pathlib import Path

from amazon_planner import reproduce
from model.analysis.reproduction.study import Reproduction
from reporting.results.reproduction import checks, sentence, tables
from reporting.tables import Table
from reporting.words import Words
from scripts.make_reference import markdown_table

PAGE = Path(__file__).parents[1] / "docs" / "methods" / "validation.md"
_WRITTEN = re.compile(
    r"(?<=<!-- `make validation` writes from here -->\n).*(?=<!-- to here -->)", re.S
)


def _planner_values(study: Reproduction, words: Words) -> Table:
    values = [each for each in study.checks if each.column == "planner_value"]
    shown = [each for each in values if re.search(r"transfer=(0|15)$", each.case)]
    listed = checks.listed(shown, words)
    return replace(listed, title="Planner value", frame=listed.frame.drop(columns="column"))


def section(study: Reproduction) -> str:
    words = Words()
    engine = words.of("reproduction")(f"engine.{study.engine}")
    blocks = [f"{sentence(study, words)}\nThe worst cases are by {engine}."]
    for table in (*tables(study, words), _planner_values(study, words)):
        blocks += [f"### {table.title}", markdown_table(*table.cells(words))]
    return "\n" + "\n\n".join(blocks) + "\n\n"


if __name__ == "__main__":
    written = section(reproduce())
    PAGE.write_text(_WRITTEN.sub(lambda _: written, PAGE.read_text("utf-8")), "utf-8")
