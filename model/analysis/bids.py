"""One scenario, solved at whatever amounts of one payment are offered."""

from model.analysis.outcome import Outcome, outcome
from model.planner.run import Run
from model.scenario import Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.solving import solve, with_carbon_price
from model.storage.cache import CacheChoice

# The field of a Scenario that sets each payment, and the field of Payments that holds it.
PAYMENTS = {
    "transfer": "transfer",
    "forest_payment": "forest",
    "avoided_clearing_payment": "avoided_clearing",
}


def without_amount(scenario: Scenario, payment: str = "transfer") -> Scenario:
    """What an offer keeps: its first and last year and growth, other payments, any instruments."""
    return scenario.reset(payment, *["transfer_table"] * (payment == "transfer"))


class Offers:
    """Each run is solved once, starting from its nearest neighbour."""

    def __init__(
        self, scenario: Scenario | None, cache: CacheChoice, data: Data, payment: str = "transfer"
    ) -> None:
        scenario = without_amount(checked_scenario(scenario), payment)
        self.payment = payment
        self.sites = sites_for(scenario, data)
        self.scenario = with_carbon_price(scenario, cache, data=self.sites)
        usual = self.scenario.business_as_usual()
        self.usual = solve(usual, cache, data=self.sites)
        self._cache = cache
        self._runs = {0.0: self.usual} if self.scenario == usual else {}

    def __len__(self) -> int:
        """How many offers have been solved."""
        return len(self._runs)

    def run(self, amount: float) -> Run:
        if amount not in self._runs:
            nearest = min(self._runs, key=lambda known: abs(known - amount), default=None)
            start = self.usual if nearest is None else self._runs[nearest]
            offer = self.scenario.replace(**{self.payment: amount})
            self._runs[amount] = solve(offer, self._cache, data=self.sites, start=start)
        return self._runs[amount]

    def outcome(self, amount: float, years: int) -> Outcome:
        return outcome(self.run(amount), self.usual, years)

    def paid(self, amount: float) -> float:
        """The present value of this payment alone over the horizon, in US$."""
        run = self.run(amount)
        return float(run.problem.discount @ getattr(run.payments, PAYMENTS[self.payment]))
