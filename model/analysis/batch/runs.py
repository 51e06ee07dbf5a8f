"""Solves many scenarios. Workers only compute; this process reads and writes the cache.

Every solve starts cold, so a result does not depend on where or in what order it was made.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from model.calibration import calibration_key
from model.errors import InputError, PlannerError, Progress, SolveError
from model.messages import Message
from model.parallel import map_unordered, worker_count
from model.planner.run import Run
from model.scenario import PAYMENT_FIELDS, TRANSFER_FIELDS, Scenario
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.solving import cached_run, completed, solve, with_carbon_price
from model.storage.cache import Cache, Entry
from model.storage.entries import from_entry, run_key, to_entry

# Starting worker processes takes about as long as this many plain solves of the fine grid.
_SOLVES_WORTH_WORKERS = 100
_SOLVES_IN_A_CALIBRATION = 10
_SCHEDULES = ({*TRANSFER_FIELDS, *PAYMENT_FIELDS}) - {"transfer", "regrowth_cutoff"}


class Task(NamedTuple):
    scenario: Scenario
    sites: Sites

    @property
    def effort(self) -> float:
        """Roughly, in plain solves of the fine grid."""
        scenario = self.scenario
        ambiguous = scenario.xi < math.inf
        if scenario.solver != "fast" or (ambiguous and scenario.engine == "stan"):
            return math.inf
        solves = _SOLVES_IN_A_CALIBRATION if scenario.carbon_price is None else 1
        changes = scenario.changes()
        moving = any(name in changes for name in _SCHEDULES) or isinstance(scenario.transfer, tuple)
        size = len(self.sites) * scenario.horizon / (1043 * 200)
        return solves * (10 if ambiguous else 1) * (10 if moving else 1) * size


@dataclass
class Batch:
    """One pass over `scenarios`. `progress` counts the runs, and any calibrations they need."""

    scenarios: Sequence[Scenario]
    cache: Cache
    data: Data = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
    must_keep: bool = False  # whether a cache that cannot be written is an error

    def __iter__(self) -> Iterator[tuple[int, Run | PlannerError]]:
        """Each scenario's position and its run, or why it has none; cached ones come first."""
        worker_count(self.workers)
        grids = {scenario.sites: scenario for scenario in self.scenarios}
        sites = {grid: sites_for(scenario, self.data) for grid, scenario in grids.items()}
        self._done, self._total = 0, len(self.scenarios)
        priced = self._priced([Task(each, sites[each.sites]) for each in self.scenarios])

        missing: dict[str, list[tuple[int, Task]]] = defaultdict(list)
        for position, task in enumerate(priced):
            if isinstance(task, PlannerError):
                yield position, task
            elif (run := cached_run(task.scenario, self.cache, data=task.sites)) is not None:
                yield position, run
            else:
                missing[run_key(*task)].append((position, task))
                continue
            self._advance(1)

        for key, entry in self._computed(_solve, {k: same[0][1] for k, same in missing.items()}):
            if not isinstance(entry, PlannerError):
                self._keep(key, entry)
            for position, task in missing[key]:
                if isinstance(entry, PlannerError):
                    yield position, entry
                else:
                    yield position, replace(from_entry(entry, *task), cache=self.cache)
                self._advance(1)

    def _priced(self, tasks: list[Task]) -> list[Task | PlannerError]:
        """Complete the scenarios. Those that share a calibration pay for it once."""
        prices: dict[str, Any] = {}
        missing: dict[str, Task] = {}
        keys: dict[int, str] = {}
        for position, task in enumerate(tasks):
            if task.scenario.carbon_price is None:
                keys[position] = key = calibration_key(*task)
                if key not in prices and key not in missing:
                    try:
                        prices[key] = _price(task, _NoComputing(self.cache.folder, 0))
                    except _NotKnown:
                        missing[key] = task
        self._total += len(missing)
        for key, (price, entries) in self._computed(_calibrate, missing):
            prices[key] = price
            for name, entry in entries.items():
                self._keep(name, entry)
            self._advance(1)

        def with_price(position: int, task: Task) -> Task | PlannerError:
            price = prices[keys[position]] if position in keys else task.scenario.carbon_price
            if isinstance(price, PlannerError):
                return price
            return task._replace(scenario=completed(task.scenario.replace(carbon_price=price)))

        return [with_price(position, task) for position, task in enumerate(tasks)]

    def _computed(
        self, function: Callable[[Task], Any], tasks: dict[str, Task]
    ) -> Iterator[tuple[str, Any]]:
        small = sum(task.effort for task in tasks.values()) < _SOLVES_WORTH_WORKERS
        keys = list(tasks)
        results = map_unordered(
            function,
            tasks.values(),
            workers=1 if self.workers is None and small else self.workers,
            scheduler=self.scheduler,
            progress=lambda *_: self._advance(0),
        )
        with closing(results):
            for position, result in results:
                yield keys[position], result

    def _keep(self, key: str, entry: Entry) -> None:
        if not self.cache.store(key, entry) and self.must_keep:
            raise InputError(Message("batch.cache_unwritable", folder=str(self.cache.folder)))

    def _advance(self, steps: int) -> None:
        self._done += steps
        if self.progress is not None:
            self.progress(self._done, self._total)


class _NotKnown(Exception):
    pass


class _NoComputing(Cache):
    """Lets a calibration be looked up, among the shipped ones too, without being started here."""

    def fetch(self, key: str, compute: Callable[[], Entry]) -> dict[str, np.ndarray]:
        if (entry := self.load(key)) is None:
            raise _NotKnown
        return entry


class _Notebook(Cache):
    """Stands in for the cache on a worker, and hands back what would have been kept."""

    def __init__(self) -> None:
        super().__init__(None, 0)
        self.entries: dict[str, Entry] = {}

    def store(self, key: str, entry: Entry) -> bool:
        self.entries[key] = entry
        return True


def _price(task: Task, cache: Cache) -> Any:
    try:
        return with_carbon_price(task.scenario, cache, data=task.sites).carbon_price
    except (InputError, SolveError) as error:
        return error


def _calibrate(task: Task) -> tuple[Any, dict[str, Entry]]:
    notebook = _Notebook()
    return _price(task, notebook), notebook.entries


def _solve(task: Task) -> Entry | PlannerError:
    try:
        run = solve(task.scenario, cache=False, data=task.sites)
    except (InputError, SolveError) as error:
        return error
    return {name: np.asarray(value) for name, value in to_entry(run).items()}
