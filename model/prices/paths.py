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

from model.arrays import Floats, sum_by
from model.constants import BILLION
from model.parallel import map_unordered, worker_count
from model.planner import accounts
from model.planner.problem import Plan, Problem, years_in_line
from model.planner.value import Value
from model.prices.doubt import TreePlan
from model.prices.first_year import FirstYear
from model.prices.receding import Position, first_decision
from model.prices.setup import Case, Course, plan_entry, price_level, stored_plan
from model.prices.shipped import shipped_paths
from model.storage.cache import Cache, Entry

History = tuple[int, ...]  # the chain's state in each year

_PATHS_A_TASK = 3
# With fewer decisions than this, starting processes takes longer than it saves.
_FEW_DECISIONS = 300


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
    judged_value: Value  # see Case
    gap: float  # the largest of its trees'

    @property
    def cattle_price(self) -> Floats:
        """In each year of decision, before any tax."""
        level = price_level(self.case.scenario)[: len(self.states)]
        return level * np.take(self.case.chain.prices, self.states)

    @cached_property
    def agricultural_share(self) -> Floats:
        """Σ Z / Σ z̄ at the start of each year, to the one after the last decision."""
        line = self.line
        return np.append(line.farmland.sum(), self._totals.farmland) / line.land.sum()

    @cached_property
    def carbon_stock_gt(self) -> Floats:
        return np.append(self.line.carbon.sum(), self._totals.carbon) / BILLION

    @property
    def course(self) -> Course:
        return self.case.course(self.line, self._totals, np.arange(len(self.states)))

    def farmland_after(self, years: int) -> Floats:
        """Z by site, in ha."""
        done, line = self.plan.rows(self.plan.node < years), self.line
        added = sum_by(done.site, done.cleared - done.abandoned, line.site_count)
        return (line.farmland + added).clip(0, line.land)

    def site_states(self) -> tuple[Floats, Floats]:
        """Z (ha) and X (t CO2e) as years × sites arrays."""
        return accounts.states(self.line, self.plan)

    @cached_property
    def line(self) -> Problem:
        """The years simulated, at the constant cattle price."""
        count, whole = len(self.states), self.case.planned.problem
        parent, discount = years_in_line(count), whole.discount[:count]
        return whole.at_nodes(slice(count), parent=parent, discount=discount)

    @cached_property
    def _totals(self) -> accounts.Totals:
        return accounts.totals(self.line, self.plan)


class _Walk(NamedTuple):
    """A path so far."""

    position: Position
    decisions: tuple[Plan, ...] = ()
    values: Floats | float = 0.0  # the parts of the value, as planned and as judged
    gap: float = 0.0


def simulate(
    first: FirstYear,
    histories: Sequence[History],
    store: Cache,
    heartbeat: Callable[[], None],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[PricePath, None, None]:
    """Yield each distinct history's path, as they finish."""
    case, todo = first.case, []
    shipped = {} if store.folder is None else shipped_paths()
    for history in dict.fromkeys(histories):
        key = path_key(case, history)
        kept = shipped.get(key) or store.load(key)
        if kept is None:
            todo.append(history)
        else:
            yield _from_entry(case, history, kept)
    with closing(_computed(first, todo, heartbeat, workers, scheduler)) as computed:
        for history, entry in computed:
            store.store(path_key(case, history), entry)
            yield _from_entry(case, history, entry)


def path_key(case: Case, history: History) -> str:
    return case.key("price-path", history=history)


def _computed(
    first: FirstYear,
    todo: list[History],
    heartbeat: Callable[[], None],
    workers: int | None,
    scheduler: str | None,
) -> Generator[tuple[History, Entry], None, None]:
    few = workers is None and sum(map(len, todo)) < _FEW_DECISIONS
    if scheduler is None and (few or worker_count(workers) == 1):
        yield from _follow(first, todo, heartbeat)
        return
    # Sorted, neighbours share the most years.
    todo = sorted(todo)
    size = min(_PATHS_A_TASK, 1 + len(todo) // 12)
    tasks = [todo[start : start + size] for start in range(0, len(todo), size)]
    finished = map_unordered(
        partial(follow_all, first),
        tasks,
        workers=workers,
        scheduler=scheduler,
        progress=lambda done, total: heartbeat(),
    )
    with closing(finished):
        for _, paths in finished:
            yield from paths


def follow_all(first: FirstYear, histories: list[History]) -> list[tuple[History, Entry]]:
    return list(_follow(first, histories, lambda: None))


def _follow(
    first: FirstYear, histories: list[History], heartbeat: Callable[[], None]
) -> Iterator[tuple[History, Entry]]:
    case, shared = first.case, _shared_beginnings(histories)
    wanted = set(shared)
    walks: dict[History, _Walk] = {(): _Walk(case.policy.start)}
    for history, beginning in zip(histories, shared, strict=True):
        walk = walks[beginning]
        for year in range(len(beginning), len(history)):
            heartbeat()
            solved = case.policy.decide(walk.position, history[year]) if year else first.solved
            walk = _step(case, walk, solved, last=year == len(history) - 1)
            if history[: year + 1] in wanted:
                walks[history[: year + 1]] = walk
        yield history, {**plan_entry(*walk.decisions), "values": walk.values, "gap": walk.gap}


def _shared_beginnings(histories: list[History]) -> list[History]:
    """For each of these distinct histories, the longest start that an earlier one has too."""
    states = np.array(histories)
    return [
        history[: (states[:row] == history).argmin(axis=1).max(initial=0)]
        for row, history in enumerate(histories)
    ]


def _step(case: Case, walk: _Walk, solved: TreePlan, last: bool) -> _Walk:
    policy, year, tree = case.policy, walk.position.year, solved.tree
    counted = tree.probability(tree.baseline(case.chain)) if last else tree.year == 0
    weights = policy.line.discount[year + tree.year] * counted
    values = [
        dataclasses.astuple(case.value(solved, beliefs, weights, year, beliefs.cost * last))
        for beliefs in (case.planned, case.judged)
    ]
    return _Walk(
        policy.advance(walk.position, solved),
        (*walk.decisions, first_decision(solved, year)),
        walk.values + np.array(values),
        max(walk.gap, solved.gap),
    )


def _from_entry(case: Case, history: History, entry: Entry) -> PricePath:
    value, judged = (Value(*parts) for parts in entry["values"].tolist())
    return PricePath(case, history, stored_plan(entry), value, judged, float(entry["gap"]))
