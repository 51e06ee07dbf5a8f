"""One scenario, solved at whatever transfers are offered."""

from model.analysis.outcome import Outcome, outcome
from model.planner.run import Run
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.solving import solve, with_carbon_price
from model.storage.cache import CacheChoice


def without_amount(scenario: Scenario) -> Scenario:
    """What an offer keeps: the transfer's first and last year and growth, and any instruments."""
    return scenario.reset("transfer", "transfer_table")


class Offers:
    """Each run is solved once, starting from its nearest neighbour."""

    def __init__(self, scenario: Scenario | None, cache: CacheChoice, data: Data) -> None:
        scenario = without_amount(checked_scenario(scenario))
        self.sites = sites_for(scenario, data)
        self.scenario = with_carbon_price(scenario, cache, data=self.sites)
        self.usual = solve(self.scenario.business_as_usual(), cache, data=self.sites)
        self._cache = cache
        self._runs = {0.0: self.usual} if self.scenario == self.usual.scenario else {}

    def __len__(self) -> int:
        """How many offers have been solved."""
        return len(self._runs)

    def run(self, transfer: float) -> Run:
        if transfer not in self._runs:
            nearest = min(self._runs, key=lambda known: abs(known - transfer), default=None)
            start = self.usual if nearest is None else self._runs[nearest]
            offer = self.scenario.replace(transfer=transfer)
            self._runs[transfer] = solve(offer, self._cache, data=self.sites, start=start)
        return self._runs[transfer]

    def outcome(self, transfer: float, years: int) -> Outcome:
        return outcome(self.run(transfer), self.usual, years)
