"""What ambiguity changes: a cautious planner beside a trusting one, on the land and in value.

They are compared at a common carbon price, or each at the price calibrated for its own ξ. A
cautious planner values cattle less, so it takes a lower price to explain the same past clearing.
"""

import math
from dataclasses import dataclass

import numpy as np

from model.analysis.gain import gain
from model.analysis.places.layers import first_year_of_change
from model.analysis.uncertainty.doubt import worst_case_of
from model.analysis.warnings import gathered
from model.arrays import Floats
from model.errors import Progress
from model.messages import Message
from model.planner.run import Run
from model.scenario import TRANSFER_FIELDS, Scenario
from model.solving import cached_run, completed, solve, with_carbon_price
from model.storage.cache import CacheChoice

TRANSFERS = (0.0, 10.0, 15.0, 20.0, 25.0)


@dataclass(frozen=True, eq=False)
class Pair:
    neutral: Run  # ξ = ∞
    averse: Run

    @property
    def last_year(self) -> int:
        """Half-way to the horizon. Later switches answer the horizon's end, not the scenario."""
        scenario = self.averse.scenario
        return scenario.start_year + (scenario.horizon + 1) // 2

    @property
    def sides(self) -> dict[str, Run]:
        return {Message("doubt.trusting"): self.neutral, Message("doubt.cautious"): self.averse}

    @property
    def warnings(self) -> list[str]:
        return gathered({side: run.warnings for side, run in self.sides.items()})

    def first_years(self, direction: int) -> Floats:
        """When each site's farmland first grows (+1) or shrinks (−1), with trust and with caution.

        NaN where that is not before `last_year`.
        """
        runs = (self.neutral, self.averse)
        first = np.array([first_year_of_change(run, direction) for run in runs])
        return np.where(first < self.last_year, first, np.nan)

    def reforestation_delay(self) -> Floats:
        """Years by which caution delays each site's first reforestation; negative is earlier.

        ±inf where only one planner starts before `last_year`, and NaN where neither does.
        """
        neutral, averse = np.nan_to_num(self.first_years(-1), nan=np.inf)
        with np.errstate(invalid="ignore"):
            return averse - neutral

    def timing_counts(self) -> dict[str, int]:
        delay = self.reforestation_delay()
        kinds = {
            "earlier": np.isfinite(delay) & (delay < 0),
            "same": delay == 0,
            "later": np.isfinite(delay) & (delay > 0),
            "only_averse": delay == -np.inf,
            "only_neutral": delay == np.inf,
            "never": np.isnan(delay),
        }
        return {kind: int(sites.sum()) for kind, sites in kinds.items()}


def pair(
    averse: Run,
    own_prices: bool = False,
    cache: CacheChoice = True,
    *,
    progress: Progress | None = None,
) -> Pair:
    """`averse` and its trusting twin. Own prices need the data that a calibration needs."""
    return _pairs(averse, [averse.scenario], own_prices, cache, progress)[0]


def pairs_by_transfer(
    averse: Run,
    own_prices: bool = False,
    cache: CacheChoice = True,
    *,
    progress: Progress | None = None,
) -> list[Pair]:
    """At each constant transfer of TRANSFERS, and at the run's own if that is one number."""
    own = averse.scenario.transfer
    transfers = sorted({*TRANSFERS, *([own] if isinstance(own, float) else [])})
    plain = averse.scenario.reset(*TRANSFER_FIELDS)
    scenarios = [plain.replace(transfer=each) for each in transfers]
    return _pairs(averse, scenarios, own_prices, cache, progress)


def warnings_by_transfer(pairs: list[Pair]) -> list[str]:
    return gathered(
        {
            Message("doubt.at_transfer", side=side, transfer=run.transfer_path[0]): run.warnings
            for both in pairs
            for side, run in both.sides.items()
        }
    )


def gain_of(run: Run) -> float | None:
    """Over business as usual by the same engine; None if that would take a new Stan run."""
    if run.worst_case is None or run.worst_case.engine != "stan":
        return gain(run, run.usual)
    usual = cached_run(run.scenario.business_as_usual(), run.cache, data=run.sites)
    return None if usual is None else gain(run, usual)


def _pairs(
    averse: Run,
    scenarios: list[Scenario],
    own_prices: bool,
    cache: CacheChoice,
    progress: Progress | None,
) -> list[Pair]:
    worst_case_of(averse)
    report = progress or (lambda done, total: None)
    sides: list[list[Run]] = []
    for xi in (math.inf, averse.scenario.xi):
        runs: list[Run] = []
        price = averse.scenario.carbon_price
        if own_prices:
            report(len(sides) * len(scenarios), 2 * len(scenarios))
            unpriced = averse.scenario.reset("carbon_price", "engine", "solver").replace(xi=xi)
            price = with_carbon_price(unpriced, cache, data=averse.sites).carbon_price
        for scenario in scenarios:
            report(len(sides) * len(scenarios) + len(runs), 2 * len(scenarios))
            wanted = scenario.replace(xi=xi, carbon_price=price)
            runs.append(_solved(wanted, averse, runs[-1] if runs else None, cache))
        sides.append(runs)
    return list(map(Pair, *sides))


def _solved(wanted: Scenario, known: Run, near: Run | None, cache: CacheChoice) -> Run:
    """A Stan run only if the cache holds it, since sampling is slow."""
    if completed(wanted) == known.scenario:
        return known
    wanted = wanted.reset("solver")
    kept = cached_run(wanted, cache, data=known.sites) if wanted.engine == "stan" else None
    return kept or solve(wanted.reset("engine"), cache, data=known.sites, start=near)
