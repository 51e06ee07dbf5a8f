"""A grid of scenarios, solved into one tidy table."""

import dataclasses
import math
from pathlib import Path
from typing import Any

import pandas as pd

from model.analysis.batch.grid import Vary, expand
from model.analysis.batch.runs import Batch
from model.analysis.outcome import DEFAULT_YEARS, MILESTONE_YEAR, checked_years
from model.atomic import save_bytes
from model.errors import InputError, PlannerError, Progress
from model.parameters import PARAMETERS
from model.planner.run import Run
from model.planner.value import Value
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice, open_cache
from model.validation import as_text

RESULT_UNITS = {
    **{field.name: "US$ billion" for field in dataclasses.fields(Value)},
    "net_capture_gt": "Gt CO2e",
    "share_2050": "fraction",
    "peak_share": "fraction",
    "gap": "",
}


def sweep(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    vary: Vary,
    years: int = DEFAULT_YEARS,
    data: Data = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """One row for each combination of the values in `vary`, as in {"transfer": [0, 10, 25]}.

    Net capture covers the first `years`. A scenario that fails has NaN for its results and the
    reason under "error"; if they all fail, the first one's error is raised.
    """
    scenarios, years = expand(checked_scenario(scenario), vary), checked_years(years)
    if not vary:
        raise InputError("a sweep needs a parameter to vary, such as transfer=0:50:5")
    inputs = list(dict.fromkeys([*vary, "carbon_price"]))
    rows: dict[int, dict[str, Any]] = {}
    errors: dict[int, PlannerError] = {}
    for position, run in Batch(scenarios, open_cache(cache), data, workers, scheduler, progress):
        if isinstance(run, PlannerError):
            errors[position] = run
            rows[position] = _inputs(scenarios[position], inputs) | {"error": str(run)}
        else:
            rows[position] = _inputs(run.scenario, inputs) | _results(run, years) | {"error": ""}
    if len(errors) == len(scenarios):
        raise errors[0]
    table = pd.DataFrame([rows[n] for n in sorted(rows)], columns=[*inputs, *RESULT_UNITS, "error"])
    units = {name: PARAMETERS[name].unit for name in inputs} | RESULT_UNITS
    table.attrs = {"vary": list(vary), "years": years, "units": units}
    return table


def save_sweep(table: pd.DataFrame, path: Path, scenario: Scenario, data: Data = None) -> None:
    """Write the result of `sweep` as .csv or .xlsx, under the header of its base scenario."""
    from reporting.files.header import header_for
    from reporting.files.tables import Table, table_bytes

    notes = [
        f"Each row changes the scenario's {', '.join(table.attrs['vary'])}.",
        f"Net capture is over {table.attrs['years']} years.",
    ]
    sheet = Table("Sweep", table, table.attrs["units"])
    save_bytes(path, table_bytes(sheet, path.suffix, header_for(scenario, data, notes=notes)))


def _inputs(scenario: Scenario, names: list[str]) -> dict[str, Any]:
    """A path or a list is one cell, in the text that its flag takes."""
    values = {name: getattr(scenario, name) for name in names}
    return {
        name: as_text(PARAMETERS[name], value) if isinstance(value, tuple) else value
        for name, value in values.items()
    }


def _results(run: Run, years: int) -> dict[str, float]:
    share = run.agricultural_share
    milestone = share[run.years == MILESTONE_YEAR]
    return run.value.to_dict() | {
        "net_capture_gt": run.net_capture_gt(years),
        "share_2050": float(milestone[0]) if len(milestone) else math.nan,
        "peak_share": float(share.max()),
        "gap": run.gap,
    }
