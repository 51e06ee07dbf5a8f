"""`amazon-planner build-cache` and `sweep`: many scenarios at once."""

import math
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, Scheduler, Workers, scenario_flags
from amazon_planner.cli.outcomes import Years
from amazon_planner.cli.output import number, print_json, print_table, progress_bar, warn
from model.errors import InputError, SolveError
from model.scenario import Scenario

VaryFlags = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=VALUES",
        help="A parameter and its values, such as transfer=0:50:5 (first:last:step) or "
        "xi=inf,2,1. Repeat it for every combination of several.",
    ),
]
_SHOWN = {
    "planner_value": ("Planner value, US$ billion", 1),
    "net_capture_gt": ("Net capture, Gt", 1),
    "share_2050": ("Farmland in 2050, %", 100),
}


@app.command()
@scenario_flags()
def build_cache(
    scenario: Scenario,
    vary: VaryFlags = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: DataPath = None,
    json: Json = False,
) -> None:
    """Solve a grid of scenarios into the cache. Run it again to resume.

    Without --vary, the grid is every stop of the dashboard's transfer and ambiguity sliders. With
    --engine stan it is the transfers 0, 10, 15, 20 and 25 at ξ = 1.
    """
    from model.analysis.batch.grid import parse_vary
    from model.analysis.batch.precompute import build_cache

    grid = parse_vary(vary) if vary else None
    with progress_bar("Solving") as progress:
        built = build_cache(
            scenario, vary=grid, data=data, workers=workers, scheduler=scheduler, progress=progress
        )
    if json:
        print_json(built.to_dict())
    else:
        print(
            f"Solved {built.solved} runs in {built.seconds:.1f} s; "
            f"{built.folder} already held {built.already_cached}"
        )
    _report_failures(error for _, error in built.failures)


@app.command()
@scenario_flags()
def sweep(
    scenario: Scenario,
    vary: VaryFlags = None,
    years: Years = 30,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the whole table as .csv or .xlsx.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Solve every combination of some parameters, into one tidy table."""
    from model.analysis.batch.grid import parse_vary
    from model.analysis.batch.sweep import save_sweep, sweep
    from model.analysis.outcome import header

    grid = parse_vary(vary or ())
    if out is not None:
        _check_output(out)
    with progress_bar("Solving") as progress:
        table = sweep(
            scenario,
            not no_cache,
            vary=grid,
            years=years,
            data=data,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    rows = table.to_dict("records")
    if out is not None:
        save_sweep(table, out, scenario, data)
    if json:
        rows = [{name: _json_cell(cell) for name, cell in row.items()} for row in rows]
        print_json(header(scenario) | table.attrs | {"rows": rows})
    elif out is not None:
        print(f"Saved {len(rows)} rows to {out}")
    else:
        _print_rows(rows, list(dict.fromkeys([*grid, "carbon_price"])), years)
    _report_failures(row["error"] for row in rows if row["error"])


def _check_output(path: Path) -> None:
    from reporting.files.export import check_path

    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"a sweep is saved as .csv or .xlsx, not as {path.name}")
    check_path(path)
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is read-only")


def _json_cell(cell: Any) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else "inf"
    return cell


def _print_rows(rows: list[dict[str, Any]], inputs: list[str], years: int) -> None:
    def given(cell: Any) -> str:
        return "none" if _json_cell(cell) is None else format(cell, "g" * isinstance(cell, float))

    def results(row: dict[str, Any]) -> list[str]:
        return [number(_json_cell(row[name] * scale)) for name, (_, scale) in _SHOWN.items()]

    print_table(
        f"Net capture is over {years} years. --out and --json give every column.",
        [*inputs, *(label for label, _ in _SHOWN.values())],
        ([*(given(row[name]) for name in inputs), *results(row)] for row in rows),
    )


def _report_failures(errors: Iterable[str]) -> None:
    counts = Counter(errors)
    for error, count in counts.most_common(5):
        warn(f"{count} × {error}")
    if counts:
        raise SolveError(f"{counts.total()} of the scenarios failed; the others were solved")
