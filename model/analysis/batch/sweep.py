"""A grid of scenarios, solved into one tidy table."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from model.analysis.batch.grid import Vary, expand
from model.analysis.batch.runs import Batch
from model.analysis.outcome import DEFAULT_YEARS, checked_years, outcome
from model.analysis.warnings import run_warnings
from model.errors import InputError, PlannerError, Progress
from model.messages import Message
from model.parameters import PARAMETERS
from model.planner.run import Run
from model.planner.value import Value
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice, open_cache
from model.validation import as_text

_OWN_UNITS = {
    **{field.name: "US$ billion" for field in dataclasses.fields(Value)},
    "net_capture_gt": "Gt CO2e",
    "share_2050": "fraction",
    "peak_share": "fraction",
    "gap": "",
}
_COMPARED_UNITS = {
    "gain": "US$ billion",
    "extra_capture_gt": "Gt CO2e",
    "extra_held_gt": "Gt CO2e",
    "discounted_transfers": "US$ billion",
    "transfers": "US$ billion",
    "effective_cost": "US$/t CO2e",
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
    """Solve every combination of some parameters, each against its own business as usual.

    Args:
        scenario: What does not vary.
        cache: True, False or a folder.
        vary: Parameters and their values, as in {"transfer": [0, 10, 25], "xi": "inf,1"}.
        years: The years from each row's start over which capture and payments are counted.
        data: Your own sites, or their path.
        workers: Local processes to use; by default one for each core, if the work repays it.
        scheduler: The address of a Dask scheduler to use instead.
        progress: Called with the runs done and their total.

    Returns:
        A row for each combination, with money in US$ billion and carbon in Gt CO2e. A scenario
        that fails has NaN for its results and the reason under "error"; if they all fail, the
        first one's error is raised. Each row has its own "warnings". `attrs["warnings"]` lists
        each kind once, and `attrs["units"]` has the columns' units.
    """
    scenarios, years = expand(checked_scenario(scenario), vary), checked_years(years)
    if not vary:
        raise InputError(Message("batch.nothing_varies"))
    inputs = list(dict.fromkeys([*vary, "carbon_price"]))
    rows: dict[int, dict[str, Any]] = {}
    errors: dict[int, PlannerError] = {}
    warnings: dict[int, list[str]] = {}
    batch = Batch(scenarios, open_cache(cache), data, workers, scheduler, progress)
    for at, pair in _with_business_as_usual(batch):
        if isinstance(pair, PlannerError):
            errors[at] = pair
            rows[at] = _inputs(scenarios[at], inputs) | {"error": str(pair), "warnings": ""}
        else:
            warnings[at] = run_warnings(*pair)
            said = {"error": "", "warnings": " | ".join(warnings[at])}
            rows[at] = _inputs(pair[0].scenario, inputs) | _results(*pair, years) | said
    if len(errors) == len(scenarios):
        raise errors[0]
    columns = [*inputs, *_OWN_UNITS, "error", *_COMPARED_UNITS, "warnings"]
    table = pd.DataFrame([rows[at] for at in sorted(rows)], columns=columns)
    table.attrs = {
        "vary": list(vary),
        "years": years,
        "units": {name: PARAMETERS[name].unit for name in inputs} | _OWN_UNITS | _COMPARED_UNITS,
        "warnings": _each_kind_once(warnings, scenarios, list(vary)),
    }
    return table


def _with_business_as_usual(batch: Batch) -> Iterator[tuple[int, tuple[Run, Run] | PlannerError]]:
    """Each scenario's position, and its run with its business as usual.

    Those that share one are solved together, so that few runs are held at any time.
    """
    groups: dict[Scenario, dict[Scenario, list[int]]] = defaultdict(dict)
    for at, scenario in enumerate(batch.scenarios):
        usual = scenario.business_as_usual()
        # Every solver finds the same optimum, so a slow one is not run for the comparison.
        group = groups[usual if usual == scenario else usual.reset("solver")]
        group.setdefault(scenario, []).append(at)
    usual_of = {each: usual for usual, group in groups.items() for each in (usual, *group)}
    order = list(usual_of)
    bases: dict[Scenario, Run | PlannerError] = {}
    waiting: dict[Scenario, list[tuple[Scenario, Run | PlannerError]]] = defaultdict(list)
    for position, found in dataclasses.replace(batch, scenarios=order):
        usual = usual_of[order[position]]
        waiting[usual].append((order[position], found))
        if order[position] == usual:
            bases[usual] = found
        if (base := bases.get(usual)) is None:
            continue
        for scenario, run in waiting.pop(usual):
            for at in groups[usual].pop(scenario, ()):
                if isinstance(run, PlannerError):
                    yield at, run
                else:
                    yield at, base if isinstance(base, PlannerError) else (run, base)
        if not groups[usual]:
            del bases[usual]


def _each_kind_once(
    warnings: dict[int, list[str]], scenarios: Sequence[Scenario], varied: list[str]
) -> list[str]:
    """A warning that not every row has is given for the first that does, with their count."""
    shared = set.intersection(*map(set, warnings.values()))
    kinds: dict[str, dict[int, str]] = defaultdict(dict)
    for at in sorted(warnings):
        for warning in warnings[at]:
            kind = warning if warning in shared else getattr(warning, "key", warning)
            kinds[kind].setdefault(at, warning)
    listed = []
    for rows in kinds.values():
        at, warning = next(iter(rows.items()))
        if warning not in shared:
            case = [f"{n}={as_text(PARAMETERS[n], getattr(scenarios[at], n))}" for n in varied]
            counts = {"count": len(rows), "total": len(scenarios)}
            warning = Message("batch.in_rows", **counts, case=case, warning=warning)
        listed.append(warning)
    return listed


def _inputs(scenario: Scenario, names: list[str]) -> dict[str, Any]:
    """A path or a list is one cell, in the text that its flag takes."""
    values = {name: getattr(scenario, name) for name in names}
    return {
        name: as_text(PARAMETERS[name], value) if isinstance(value, tuple) else value
        for name, value in values.items()
    }


def _results(run: Run, usual: Run, years: int) -> dict[str, float]:
    figures = outcome(run, usual, years).to_dict() | run.value.to_dict() | {"gap": run.gap}
    return {name: math.nan if value is None else value for name, value in figures.items()}
