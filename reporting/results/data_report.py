"""What checking a user's files found: its problems, or what was understood."""

from collections.abc import Sequence

import pandas as pd

from model.errors import InputError
from model.sites.reading.findings import DataProblem
from model.sites.report import DataReport
from reporting.figures import Figure
from reporting.results import sites
from reporting.tables import Table
from reporting.words import Words


def figures(report: DataReport, words: Words) -> dict[str, Figure]:
    if report.sites is None:
        raise InputError(report.problems[0].placed)
    return sites.figures(report.sites, words)


def tables(report: DataReport, words: Words) -> list[Table]:
    return sites.tables(report.sites, words) if report.sites else problems(report.problems, words)


def sentence(report: DataReport, words: Words) -> str:
    words = words.of("upload")
    if not report.ok:
        return words("problem_count", count=words.number(len(report.problems)))
    verdict = words("doubtful" if report.warnings else "sound")
    return " ".join([verdict, *map(words.cause, report.understood)])


def problems(found: Sequence[DataProblem], words: Words) -> list[Table]:
    """A table for each file."""
    words = words.of("upload")
    labels = {name: words(f"{name}_heading") for name in ("row", "column", "problem")}
    rows = [(str(p.row or "–"), p.column or "–", words.cause(p.message)) for p in found]
    frame = pd.DataFrame(rows, columns=list(labels))
    return [
        Table(words("problems_in", name=file), part, labels=labels)
        for file, part in frame.groupby(pd.Series([each.file for each in found]), sort=False)
    ]
