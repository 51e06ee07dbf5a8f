"""The policy followed along price paths, in parallel, each path cached by itself.

A decision and its warm start depend only on the prices seen so far. So paths share their work
until they part, and no result depends on how they were shared out among workers.
"""

import dataclasses
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.constants import BILLION
from model.parallel import map_unordered, worker_count
from model.planner import accounts
from model.planner.problem import Plan, Problem, years_in_line
from model.planner.value import Value
from model.prices.receding import Position, first_decision
from model.prices.setup import Case, price_level, stored_plan
from model.storage.cache import Cache, Entry

History = tuple[int, ...]  # the chain's state in each year

_PATHS_A_TASK = 3
# With fewer decisions than this, starting processes takes longer than it saves.
_FEW_DECISIONS = 150


@dataclass(frozen=True, eq=False, repr=False)
class PricePath:
    """One simulated future.

    `value` covers the whole horizon: what happened in the years simulated, and then what the
    last tree expects under the chain.
    """

    case: Case
    states: History
    plan: Plan  # a node is a year
    value: Value
    gap: float  # the largest of its trees'

    @property
    def cattle_price(self) -> Floats:
        """In each year of decision, before any tax."""
        level = price_level(self.case.scenario)[: len(self.states)]
        return level * np.take(self.case.chain.prices, self.states)

    @cached_property
    def agricultural_share(self) -> Floats:
        """Σ Z / Σ z̄ at the start of each year, to the one after the last decision."""
        line = self._line
        farmland = accounts.totals(line, self.plan).farmland
        return np.append(line.farmland.sum(), farmland) / line.land.sum()

    @cached_property
    def carbon_stock_gt(self) -> Floats:
        line = self._line
        return np.append(line.carbon.sum(), accounts.totals(line, self.plan).carbon) / BILLION

    def site_states(self) -> tuple[Floats, Floats]:
        """Z (ha) and X (t CO2e) as years × sites arrays."""
        return accounts.states(self._line, self.plan)

    @property
    def _line(self) -> Problem:
        """Enough of a problem to follow the land; its prices are not this path's."""
        return self.case.riskless.replace(parent=years_in_line(len(self.states)))


class _Walk(NamedTuple):
    """A path so far."""

    position: Position
    decisions: tuple[Plan, ...] = ()
    value: Floats | float = 0.0
    gap: float = 0.0


def simulate(
    case: Case,
    histories: Sequence[History],
    store: Cache,
    heartbeat: Callable[[], None],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[PricePath, None, None]:
    """Yield each distinct history's path, as they finish."""
    todo = []
    for history in dict.fromkeys(histories):
        kept = store.load(case.key("price-path", history=history))
        if kept is None:
            todo.append(history)
        else:
            yield _from_entry(case, history, kept)
    with closing(_computed(case, todo, heartbeat, workers, scheduler)) as computed:
        for history, entry in computed:
            store.store(case.key("price-path", history=history), entry)
            yield _from_entry(case, history, entry)


def _computed(
    case: Case,
    todo: list[History],
    heartbeat: Callable[[], None],
    workers: int | None,
    scheduler: str | None,
) -> Generator[tuple[History, Entry], None, None]:
    few = workers is None and sum(map(len, todo)) < _FEW_DECISIONS
    if scheduler is None and (few or worker_count(workers) == 1):
        yield from _follow(case, todo, heartbeat)
        return
    # Sorted, neighbours share the most years.
    todo = sorted(todo)
    size = min(_PATHS_A_TASK, 1 + len(todo) // 12)
    tasks = [todo[first : first + size] for first in range(0, len(todo), size)]
    finished = map_unordered(
        partial(_follow_all, case),
        tasks,
        workers=workers,
        scheduler=scheduler,
        progress=lambda done, total: heartbeat(),
    )
    with closing(finished):
        for _, paths in finished:
            yield from paths


def _follow_all(case: Case, histories: list[History]) -> list[tuple[History, Entry]]:
    return list(_follow(case, histories, lambda: None))


def _follow(
    case: Case, histories: list[History], heartbeat: Callable[[], None]
) -> Iterator[tuple[History, Entry]]:
    shared = _shared_beginnings(histories)
    wanted = set(shared)
    walks: dict[History, _Walk] = {(): _Walk(case.policy.start)}
    for history, beginning in zip(histories, shared, strict=True):
        walk = walks[beginning]
        for year in range(len(beginning), len(history)):
            heartbeat()
            walk = _step(case, walk, history[year], last=year == len(history) - 1)
            if history[: year + 1] in wanted:
                walks[history[: year + 1]] = walk
        columns = {
            name: np.concatenate([getattr(decision, name) for decision in walk.decisions])
            for name in vars(walk.decisions[0])
        }
        yield history, columns | {"value": walk.value, "gap": walk.gap}


def _shared_beginnings(histories: list[History]) -> list[History]:
    """For each of these distinct histories, the longest start that an earlier one has too."""
    states = np.array(histories)
    return [
        history[: (states[:row] == history).argmin(axis=1).max(initial=0)]
        for row, history in enumerate(histories)
    ]


def _step(case: Case, walk: _Walk, state: int, last: bool) -> _Walk:
    policy, year = case.policy, walk.position.year
    solved = policy.decide(walk.position, state)
    tree = solved.tree
    counted = tree.probability(tree.baseline(case.chain)) if last else tree.year == 0
    weights = policy.line.discount[year + tree.year] * counted
    value = case.value(solved, weights, year, case.ambiguity_cost if last else 0.0)
    return _Walk(
        policy.advance(walk.position, solved),
        (*walk.decisions, first_decision(solved, year)),
        walk.value + np.array(dataclasses.astuple(value)),
        max(walk.gap, solved.gap),
    )


def _from_entry(case: Case, history: History, entry: Entry) -> PricePath:
    value = Value(*entry["value"].tolist())
    return PricePath(case, history, stored_plan(entry), value, float(entry["gap"]))
