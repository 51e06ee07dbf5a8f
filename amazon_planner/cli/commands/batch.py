"""`amazon-planner build-cache` and `sweep`: many scenarios at once."""

import math
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.outcomes import Plain, Years
from amazon_planner.cli.output import print_table, warn
from model.errors import InputError, SolveError
from model.messages import Message
from model.scenario import Scenario

VaryFlags = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUES",
        help="A parameter and its values, such as transfer=0:50:5 (first:last:step) or "
        "xi=inf,2,1. Repeat it for every combination of several.",
    ),
]


@command("workers", "scheduler", without=["cache"])
def build_cache(scenario: Scenario, job: Job, vary: VaryFlags = None) -> None:
    """Solve a grid of scenarios into the cache. Run it again to resume.

    Without --vary, the grid is every stop of the dashboard's transfer and ambiguity sliders; with
    no scenario flag either, also every transfer from today, where the page opens. With --engine
    stan it is the transfers 0, 10, 15, 20 and 25 at ξ = 1.
    """
    from model.analysis.batch.grid import parse_vary
    from model.analysis.batch.precompute import build_cache
    from reporting.results.cache_build import sentence
    from reporting.words import Words

    built = job.run(build_cache, scenario, doing="Solving", vary=parse_vary(vary) if vary else None)
    job.show(built, lambda: print(sentence(built, Words())))
    _report_failures(error for _, error in built.failures)


@command("workers", "scheduler")
def sweep(
    scenario: Scenario,
    job: Job,
    vary: VaryFlags = None,
    years: Years = 30,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the whole table as .csv or .xlsx.")
    ] = None,
    plain: Plain = False,
) -> None:
    """Solve every combination of some parameters, into one tidy table."""
    from model.analysis.batch.grid import parse_vary
    from model.analysis.batch.sweep import sweep
    from model.analysis.outcome import header
    from reporting.sweeps import save_sweep, summary
    from reporting.words import Words

    grid = parse_vary(vary or ())
    if out is not None:
        _check_output(out)
    table = job.run(sweep, scenario, doing="Solving", vary=grid, years=years)
    if out is not None:
        save_sweep(table, out, scenario, job.data, plain=plain)

    def readable() -> None:
        if out is None:
            shown = summary(table, scenario, Words())
            print_table(shown.title, *shown.cells(Words()))
        else:
            print(f"Saved {len(table)} rows to {out}")

    rows = [{name: _json_cell(c) for name, c in row.items()} for row in table.to_dict("records")]
    job.show(header(scenario) | table.attrs | {"rows": rows}, readable)
    _report_failures(filter(None, table.error))


def _check_output(path: Path) -> None:
    from reporting.files.export import check_path

    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Message("batch.bad_format", name=path.name))
    check_path(path)
    if not os.access(path.parent, os.W_OK):
        raise InputError(Message("batch.read_only", path=str(path)))


def _json_cell(cell: Any) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else "inf"
    return cell


def _report_failures(errors: Iterable[str]) -> None:
    counts = Counter(errors)
    for error, count in counts.most_common(5):
        warn(f"{count} × {error}")
    if counts:
        raise SolveError(Message("batch.some_failed", count=counts.total()))
