"""The paper's study as a folder: one report, and each table and figure in a file of its own."""

import time
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from model.analysis.reproduction.study import Reproduction, run_study
from model.atomic import save_bytes
from model.errors import InputError, Progress
from model.messages import Message
from model.scenario import Scenario
from model.storage.cache import CacheChoice
from model.version import MODEL_VERSION, VERSION
from reporting.figures import Map
from reporting.files.header import header_for
from reporting.files.images import image_bytes
from reporting.files.printing import PAGE_INCHES, data_address, template
from reporting.files.tables import csv_bytes
from reporting.results import reproduction as shown
from reporting.results.reproduction import checks, plates
from reporting.tables import Table
from reporting.words import LANGUAGES, Words

_ROW_INCHES, _NARROW_ROW_INCHES = 3.7, 2.45


def reproduce(
    out: str | PathLike[str] = "study",
    cache: CacheChoice = True,
    *,
    quick: bool = False,
    language: str = "en",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Reproduction:
    """Run the paper's whole study, and set it beside the published figures.

    Stan finds the worst cases where it is installed. A run that was stopped goes on from the cache.

    Args:
        out: The folder for report.html, checks.csv, tables/ and figures/. It is made if need be.
        cache: True, False or a folder.
        quick: Follow only two short price paths, and leave Stan out.
        language: "en" or "pt".
        workers: Local processes to use; by default one for each core.
        scheduler: The address of a Dask scheduler to run on.
        progress: Called with the parts done and their number. It may raise to cancel.

    Returns:
        The tables, and a verdict on each published figure. Money is in US$ billion.
    """
    began, words, folder = time.perf_counter(), Words(language, "reproduction"), Path(out)
    for name in ("tables", "figures"):
        try:
            (folder / name).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            reason = str(error.strerror or error)
            raise InputError(
                Message("reproduction.no_folder", path=str(out), reason=reason)
            ) from error
    study = run_study(cache, quick, workers, scheduler, progress)
    _write_tables(study, words, folder)
    report = folder / "report.html"
    save_bytes(report, _report(study, words, _written_figures(study, words, folder)).encode())
    return replace(study, report=report, seconds=time.perf_counter() - began)


def _write_tables(study: Reproduction, words: Words, folder: Path) -> None:
    header = header_for(Scenario(), language=words.language, warnings=study.warnings)
    for name in checks.table_names(study):
        table = checks.with_published(study, name, words)
        save_bytes(folder / "tables" / f"{name}.csv", csv_bytes(table, header, plain=True))
    every = Table(words("summary"), pd.DataFrame([check.to_dict() for check in study.checks]))
    save_bytes(folder / "checks.csv", csv_bytes(every, header, plain=True))


def _written_figures(study: Reproduction, words: Words, folder: Path) -> list[tuple[str, str]]:
    """Each one's caption and content. Maps are PNG, as a thousand cells make a slow SVG."""
    written = []
    for name, rows in plates.plates(study, words):
        image = "png" if isinstance(rows[0][0], Map) else "svg"
        height = len(rows) * (_NARROW_ROW_INCHES if len(rows[0]) > 2 else _ROW_INCHES)
        content = image_bytes(rows, image, size=(PAGE_INCHES, height))
        save_bytes(folder / "figures" / f"{name}.{image}", content)
        written.append((words(f"figure.{name}"), data_address(content, image)))
    return written


def _report(study: Reproduction, words: Words, figures: list[tuple[str, str]]) -> str:
    engine = words(f"engine.{study.engine}")
    return template("reproduction.html").render(
        words=words,
        language=LANGUAGES[words.language],
        headline=shown.sentence(study, words),
        warnings=[words.cause(each) for each in study.warnings],
        summaries=shown.tables(study, words),
        tables=[
            (words(f"table.{name}"), checks.as_html(study, name, words))
            for name in checks.table_names(study)
        ],
        figures=figures,
        made=words("made", version=VERSION, model=MODEL_VERSION, engine=engine),
        credit=words.of("report")("about.credit"),
    )
