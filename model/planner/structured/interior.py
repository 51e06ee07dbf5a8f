"""Mehrotra's primal-dual interior-point method on a master problem.

The path followed is share × multiplier = barrier × d. Weighting by the discount factor d makes
far years, which hardly count in the objective, converge together with near ones.
"""

import numpy as np

from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.structured.chains import NONE
from model.planner.structured.master import Master
from model.planner.structured.newton import newton_system

_TO_BOUNDARY = 0.99
# The start mixes in this much of an even spread, and keeps every product above this much of the
# blur. Without them some shares start so near zero that the first ten steps go nowhere.
_EVEN_SHARE = 0.05
_LEAST_PRODUCT = 0.1


class InteriorPoint:
    """`primal` holds the candidates' shares, with flows in row 0, and `dual` their multipliers."""

    def __init__(self, master: Master, all_prices: Floats, softness: float) -> None:
        """Starts from each site's response to `all_prices`, blurred by `softness` $/ha."""
        self.master, self.system = master, newton_system(master)
        self.prices = all_prices[master.rows]
        net = master.payoff - master.charges(self.prices)
        # Rays are posed far larger than sites. Their barrier should weigh no more for that.
        lightness = np.ones(len(master))
        lightness[master.rays] = np.minimum(master.site_area / master.area[master.rays], 1)
        self.weight = master.discount * lightness
        blur = softness * self.weight
        response, dual = master.blurred_response(net, blur)
        even = master.even_shares(lightness)
        self.primal = response + _EVEN_SHARE * (even - response)
        self.dual = np.maximum(dual, _LEAST_PRODUCT * blur / self.primal)
        self.barrier = float((self.primal * self.dual / self.weight).sum() / max(dual.size, 1))
        self.vanishing = self.primal < 0  # the shares that were falling faster than multipliers
        self.gap = np.inf  # US$; the duality gap once the totals balance
        self.imbalance = 1.0  # the part of the starting point's infeasibility that is left
        self.iterations = 0

    def converge(self, gap: float, max_iterations: int) -> bool:
        """Advances until the gap is under `gap`, by one step at least. False if it got stuck."""
        # The start may move all the land at once, so a small quota needs a closer balance.
        market = self.master.market
        cap = market.cap[market.capped].min(initial=np.inf)
        balanced = 0.01 * min(cap / (market.problem.land.sum() or 1.0), 1.0)
        while len(self.master) and self.iterations < max_iterations and self.barrier > 1e-16:
            try:
                self.advance()
            except np.linalg.LinAlgError:
                return False
            if self.gap <= gap and self.imbalance < balanced:
                return True
        return False

    def advance(self) -> None:
        """One predictor and corrector."""
        primal, dual, weight = self.primal, self.dual, self.weight
        self.factorise()
        aim = np.zeros(primal.shape)
        change, _ = self.direction(aim)
        _aim(primal, dual, weight, change, self.barrier, aim)
        change, price_change = self.direction(aim)
        if not np.isfinite(price_change).all():
            raise np.linalg.LinAlgError("the Newton step is not finite")
        length, self.barrier, self.gap = _step(
            primal, dual, weight, self.master.area, change, aim, self.longest_step()
        )
        self.move(length, price_change)
        self.vanishing = change < aim  # both now hold relative changes
        self.imbalance *= 1 - length
        self.iterations += 1

    def longest_step(self) -> float:
        return 1.0

    def factorise(self) -> None:
        self.factor = self.system.factorise(self.primal, self.dual)

    def direction(self, aim: Floats) -> tuple[Floats, Floats]:
        """The Newton step in shares and in prices that takes each multiplier to
        aim − multiplier × (change of share) / share."""
        master = self.master
        paid = _paid(master.slot, master.rows_of_slot, master.payoff, self.prices, aim)
        change = master.respond(self.factor, paid)
        flows = (master.slot, master.rows_of_slot, master.area, self.primal[0], change[0])
        price_change = np.zeros(len(self.prices))
        # A quota must be met exactly, so its step is refined once.
        for _ in range(1 + master.market.has_quota):
            supply = master.offset + master.slope * (self.prices + price_change)
            further = self.system.solve(_excess(*flows, supply))
            self.add_reaction(further, change)
            price_change += further
        return change, price_change

    def add_reaction(self, price_change: Floats, change: Floats) -> None:
        """Adds to `change` how the shares answer `price_change`."""
        master = self.master
        nothing = np.zeros(change.shape)
        paid = _paid(master.slot, master.rows_of_slot, nothing[0], price_change, nothing)
        change += master.respond(self.factor, paid)

    def move(self, length: float, price_change: Floats) -> None:
        self.prices = self.prices + length * price_change

    def flows(self) -> Floats:
        """The feasible flows that this point is heading for."""
        return self.master.within_quota(self.master.snapped(self.primal, self.vanishing))


@kernel
def _by_slot(rows_of_slot: Ints, prices: Floats) -> Floats:
    charge = np.zeros(len(rows_of_slot))
    for slot in range(len(rows_of_slot)):
        for place in range(3):
            if rows_of_slot[slot, place] != NONE:
                charge[slot] += prices[rows_of_slot[slot, place]]
    return charge


@kernel
def _paid(slot: Ints, rows_of_slot: Ints, payoff: Floats, prices: Floats, aim: Floats) -> Floats:
    """`aim`, with each flow's payoff net of `prices` added."""
    charge, paid = _by_slot(rows_of_slot, prices), aim.copy()
    for switch in range(len(slot)):
        paid[0, switch] += payoff[switch] - charge[slot[switch]]
    return paid


@kernel
def _excess(
    slot: Ints, rows_of_slot: Ints, area: Floats, flow: Floats, change: Floats, supply: Floats
) -> Floats:
    hectares, excess = np.zeros(len(rows_of_slot)), -supply
    for switch in range(len(slot)):
        hectares[slot[switch]] += area[switch] * (flow[switch] + change[switch])
    for index in range(len(rows_of_slot)):
        for place in range(3):
            if rows_of_slot[index, place] != NONE:
                excess[rows_of_slot[index, place]] += hectares[index]
    return excess


@kernel
def _aim(
    primal: Floats, dual: Floats, weight: Floats, change: Floats, barrier: float, aim: Floats
) -> None:
    """Fills `aim` for the corrector, from the predictor's `change`, which it overwrites."""
    fastest, reached = 1.0, 0.0
    for side in range(len(primal)):
        for switch in range(len(weight)):
            change[side, switch] /= primal[side, switch]
        for switch in range(len(weight)):
            fastest = max(fastest, abs(change[side, switch] + 0.5) + 0.5)
    length = 1 / fastest
    for side in range(len(primal)):
        for switch in range(len(weight)):
            rate = change[side, switch]
            product = primal[side, switch] * dual[side, switch] / weight[switch]
            reached += product * (1 + length * rate) * (1 - length * (1 + rate))
    target = barrier * min((reached / primal.size / barrier) ** 3, 0.5)
    trust = min(1.0, 2 * length) ** 2  # after a short predictor, its second-order term misleads
    for side in range(len(primal)):
        for switch in range(len(weight)):
            rate = change[side, switch]
            second_order = dual[side, switch] * rate * (1 + rate)
            aim[side, switch] = (
                target * weight[switch] / primal[side, switch] + trust * second_order
            )


@kernel
def _step(
    primal: Floats,
    dual: Floats,
    weight: Floats,
    area: Floats,
    change: Floats,
    aim: Floats,
    longest: float,
) -> tuple[float, float, float]:
    """Moves as far as the signs allow. Returns the length, the new barrier and the gap."""
    fastest = barrier = gap = 0.0
    for side in range(len(primal)):
        for switch in range(len(weight)):
            change[side, switch] /= primal[side, switch]
            aim[side, switch] = aim[side, switch] / dual[side, switch] - 1 - change[side, switch]
        for switch in range(len(weight)):
            fastest = max(fastest, -min(change[side, switch], aim[side, switch]))
    length = min(longest, _TO_BOUNDARY / fastest)
    for side in range(len(primal)):
        for switch in range(len(weight)):
            primal[side, switch] *= 1 + length * change[side, switch]
            dual[side, switch] *= 1 + length * aim[side, switch]
            product = primal[side, switch] * dual[side, switch]
            barrier += product / weight[switch]
            gap += product * area[switch]
    return length, barrier / primal.size, gap
