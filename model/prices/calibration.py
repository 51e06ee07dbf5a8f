"""The shadow price under price risk.

As without risk, the planner should reach the farmland observed at the end of the calibration
period. Here it gets there by the receding-horizon policy, along the states that the cattle price
was in. The bundled series ends in 2017. In a later year that a series does not reach, the price is
its long-run mean, as it is without risk, and the planner still faces the chain's risk ahead.
"""

import itertools
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.ambiguity.fast import solve_robust
from model.arrays import Floats
from model.calibration import (
    Calibration,
    History,
    calibration_key,
    find_price,
    history,
    known_calibration,
)
from model.constants import FIRST_YEAR
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import PARAMETERS
from model.prices.chain import PriceChain, observed_states
from model.prices.receding import Policy
from model.prices.settings import UNSEEN, Settings
from model.prices.shipped import shipped_entries, shipped_or_cached
from model.scenario import Scenario
from model.sites.table import Sites
from model.storage.cache import Cache, Entry, cache_key, open_cache

_USUAL_FALL = 0.01  # of the miss, for a tenth of a dollar; it only sizes the first step
_USUAL_TRIES = 3
_SECANT_STEPS = 6  # then bisection, since the miss can be flat


@dataclass(frozen=True, eq=False)
class Past:
    """The years to repeat. Of `scenario`, only what the price without risk depends on counts."""

    scenario: Scenario
    sites: Sites
    chain: PriceChain
    settings: Settings
    series: Floats

    @cached_property
    def _history(self) -> History:
        return history(self.scenario, self.sites, 0.0)

    @cached_property
    def states(self) -> list[int]:
        years = self._history.years
        states = observed_states(self.chain, self.series, years)
        if UNSEEN in states and years[0] < FIRST_YEAR:
            year = years[states.index(UNSEEN)]
            raise InputError(Message("prices.no_past", first=years[0], last=years[-1], year=year))
        return states

    @property
    def unseen_years(self) -> tuple[int, ...]:
        """Those in which the price is taken to have been at its long-run mean."""
        by_year = zip(self._history.years, self.states, strict=True)
        return tuple(year for year, state in by_year if state == UNSEEN)

    @property
    def key(self) -> str:
        return cache_key(
            "price-risk-calibration",
            without_risk=calibration_key(self.scenario, self.sites),
            chain=self.chain.rounded,
            states=self.states,
            tree=[self.settings.tau, self.settings.price_xi],
        )

    def is_known(self, store: Cache) -> bool:
        return self.key in shipped_entries() or self.key in store

    def calibration(self, store: Cache, progress: Progress) -> Calibration:
        entry = shipped_or_cached(store, self.key, lambda: self.search(progress))
        return Calibration(**json.loads(str(entry["json"])))

    def search(self, progress: Progress = lambda done, total: None) -> Entry:
        """`progress` counts trees, out of as many as the search is likely to take."""
        past, trees = self._history, itertools.count()

        def miss(price: float) -> float:
            policy = self._policy(price)
            position = policy.start
            for state in self.states:
                done, years = next(trees), len(self.states)
                progress(done, years * max(_USUAL_TRIES, done // years + 1))
                position = policy.advance(position, policy.decide(position, state))
            return past.miss(position.farmland.sum())

        guess = known_calibration(self.scenario, self.sites, open_cache(False)).carbon_price
        return {"json": json.dumps(search_tenths(miss, guess, past.years.stop).to_dict())}

    def _policy(self, carbon_price: float) -> Policy:
        scenario = self.scenario
        line = history(scenario, self.sites, carbon_price).problem
        line = line.replace(cattle_price=np.ones(line.node_count))
        if scenario.xi < math.inf:
            constant = line.cattle_price * self.chain.long_run_price(self.states[0])
            _, worst = solve_robust(line.replace(cattle_price=constant), self.sites, scenario.xi)
            line = worst.applied_to(line)
        settings = self.settings
        return Policy(line, self.chain, settings.tau, settings.price_xi, scenario.discount_rate)


def search_tenths(miss: Callable[[float], float], guess: float, year: int) -> Calibration:
    """As `find_price`, for a costly `miss`: it tries multiples of 0.1 alone, by secant steps, and
    interpolates the root between the last two."""
    top = round(10 * PARAMETERS["carbon_price"].high)
    below, above = -1, top + 1  # the miss is positive up to `below`, and not from `above` on
    misses: dict[int, float] = {}
    aim, fall, tenths = 10 * guess, _USUAL_FALL, None
    while above - below > 1:
        before, tenths = tenths, min(max(round(aim), below + 1), above - 1)
        misses[tenths] = miss(tenths / 10)
        below, above = (tenths, above) if misses[tenths] > 0 else (below, tenths)
        if before is not None:
            secant = (misses[before] - misses[tenths]) / (tenths - before)
            fall = max(secant, fall / 4)
        aim = tenths + misses[tenths] / fall
        if len(misses) > _SECANT_STEPS:
            aim = (below + above) / 2
    if below < 0 or above > top:
        return find_price(miss, min(above, top) / 10, year)
    root = below + misses[below] / (misses[below] - misses[above])
    best = min(below, above, key=lambda each: abs(misses[each]))
    return Calibration(best / 10, root / 10, misses[best], year)
