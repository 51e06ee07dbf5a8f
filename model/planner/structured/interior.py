"""A primal-dual interior-point method on a master problem, with Mehrotra's corrector.

The path followed is share × multiplier = barrier × d. Weighting by the discount factor d makes
far years, which hardly count in the objective, converge together with near ones.

The textbook method moves everything by one step length, which the most awkward site sets. But
sites meet only through prices, and the next step mends any imbalance. So steps are *bold* at
first: prices go all the way, and each site as far as it can. That halves their number but is not
sure to converge, so if it does not, the method starts again with a common length.
"""

import numpy as np

from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.structured.chains import NONE
from model.planner.structured.master import Master
from model.planner.structured.newton import newton_system

_TO_BOUNDARY, _BOLDLY_TO_BOUNDARY = 0.99, 0.9
# A bold step aims at this share of the barrier at least, and at more while imbalance is most of
# the gap: a barrier that fell too soon would hold the sites where they are.
_LEAST_CENTRING, _MOST_CENTRING, _CENTRING_BY_IMBALANCE = 0.03, 2.0, 0.3
_PATIENCE = 6  # bold steps in a row that may fail to halve the gap
# The start mixes in this much of an even spread, and keeps every product above this much of the
# blur. Without them some shares start so near zero that the first ten steps go nowhere.
_EVEN_SHARE = 0.05
_LEAST_PRODUCT = 0.1
# A short first step means that the prices are further off than the softness allows for. Starting
# again, softer, is quicker than creeping on.
_SHORT_STEP, _MAX_RESTARTS = 0.1, 3


class InteriorPoint:
    """`primal` holds the candidates' shares, with flows in row 0, and `dual` their multipliers."""

    def __init__(self, master: Master, all_prices: Floats, softness: float) -> None:
        """Starts from each site's response to `all_prices`, blurred by `softness` $/ha."""
        self.master, self.system = master, newton_system(master)
        self._first_prices, self._softness = all_prices[master.rows], softness
        # Rays are posed far larger than sites. Their barrier should weigh no more for that.
        self._lightness = np.ones(len(master))
        self._lightness[master.rays] = np.minimum(master.site_area / master.area[master.rays], 1)
        self.weight = master.discount * self._lightness
        self.bold, self.iterations = True, 0
        self._least_gap, self._idle_steps = np.inf, 0
        self._begin()

    def _begin(self) -> None:
        master, blur = self.master, self._softness * self.weight
        self.prices = self._first_prices
        response, dual = master.blurred_response(master.payoff - master.charges(self.prices), blur)
        self.primal = response + _EVEN_SHARE * (master.even_shares(self._lightness) - response)
        self.dual = np.maximum(dual, _LEAST_PRODUCT * blur / self.primal)
        self.barrier = float((self.primal * self.dual / self.weight).sum() / max(dual.size, 1))
        self.vanishing = self.primal < 0  # the shares that were falling faster than multipliers
        self.gap = np.inf  # US$; an estimate of the duality gap
        self._centring = _LEAST_CENTRING
        self.imbalance = 1.0  # the part of the starting point's infeasibility that is left

    def start_again(self) -> None:
        self._begin()

    def turn_cautious(self) -> None:
        """Starts again with a common step length."""
        self.bold, self.iterations = False, 0
        for restarts in range(_MAX_RESTARTS + 1):
            self._softness *= 10 if restarts else 1
            self.start_again()
            self.converge(0.0, self.iterations + 1)
            if self.imbalance < 1 - _SHORT_STEP or not len(self.master):
                break

    def converge(self, gap: float, max_iterations: int) -> bool:
        """Advances until the gap is under `gap`, by one step at least. False if it got stuck."""
        if self.bold:
            if self._advance_until(gap, max_iterations):
                return True
            self.turn_cautious()
        return self._advance_until(gap, max_iterations)

    def _advance_until(self, gap: float, max_iterations: int) -> bool:
        # The start may move all the land at once, so a small quota needs a closer balance.
        market = self.master.market
        balanced = 0.01 * min(market.least_cap / (market.problem.land.sum() or 1.0), 1.0)
        while len(self.master) and self.iterations < max_iterations and self.barrier > 1e-16:
            try:
                self.advance()
            except np.linalg.LinAlgError:
                return False
            if self.gap <= gap and (self.bold or self.imbalance < balanced):
                return True
            self._idle_steps += 1
            if self.gap < self._least_gap / 2:
                self._least_gap, self._idle_steps = self.gap, 0
            if self.bold and self._idle_steps >= _PATIENCE:
                return False
        return False

    def advance(self) -> None:
        """One predictor and corrector."""
        master, primal, dual, weight = self.master, self.primal, self.dual, self.weight
        groups = master.groups if self.bold else np.array([0, len(master)])
        self.factorise()
        aim = np.zeros(primal.shape)
        change, _ = self.direction(aim)
        _aim(primal, dual, weight, groups, self.bold, change, self.barrier, self._centring, aim)
        change, price_change = self.direction(aim)
        if not np.isfinite(price_change).all():
            raise np.linalg.LinAlgError("the Newton step is not finite")
        length, self.barrier, self.gap = _step(
            primal, dual, weight, groups, self.bold, master.area, change, aim, self.longest_step()
        )
        self.move(length, price_change)
        self.vanishing = change < aim  # both now hold relative changes
        self.imbalance *= 1 - length
        self.iterations += 1
        if self.bold:
            owed = self.imbalance_cost()
            wanted = _CENTRING_BY_IMBALANCE * owed / self.gap
            self._centring = min(max(wanted, _LEAST_CENTRING), _MOST_CENTRING)
            self.gap += owed

    def imbalance_cost(self) -> float:
        """US$ that the gap owes to totals which differ from what their prices supply."""
        master = self.master
        supply = master.offset + master.slope * self.prices
        excess = _excess(master.slot, master.rows_of_slot, master.area, self.primal[0], supply)
        return _imbalance_cost(excess, master.slope, self.prices)

    def longest_step(self) -> float:
        return 1.0

    def factorise(self) -> None:
        self.factor = self.system.factorise(self.primal, self.dual)

    def direction(self, aim: Floats) -> tuple[Floats, Floats]:
        """The Newton step in shares and in prices that takes each multiplier to
        aim − multiplier × (change of share) / share."""
        change = self.unpriced_change(aim)
        return change, self.refined(change, self._balanced(change, np.zeros(len(self.prices))))

    def refined(self, change: Floats, price_change: Floats) -> Floats:
        """A quota must be met exactly, so its step is balanced once more."""
        return (
            self._balanced(change, price_change) if self.master.market.has_quota else price_change
        )

    def _balanced(self, change: Floats, price_change: Floats) -> Floats:
        """The change of prices that clears the excess. `change` gains the shares' answer to it."""
        further = self.system.solve(self.excess(change, price_change))
        self.add_reaction(further, change)
        return price_change + further

    def unpriced_change(self, aim: Floats) -> Floats:
        """The sites' step if prices stood still."""
        master = self.master
        paid = _paid(master.slot, master.rows_of_slot, master.payoff, self.prices, aim)
        return master.respond(self.factor, paid)

    def excess(self, change: Floats, price_change: Floats) -> Floats:
        """Each row's hectares less its supply, after these changes."""
        master = self.master
        supply = master.offset + master.slope * (self.prices + price_change)
        flow = self.primal[0] + change[0]
        return _excess(master.slot, master.rows_of_slot, master.area, flow, supply)

    def add_reaction(self, price_change: Floats, change: Floats) -> None:
        """Adds to `change` how the shares answer `price_change`."""
        master = self.master
        charged = _charged(master.slot, master.rows_of_slot, price_change, len(change))
        change += master.respond(self.factor, charged)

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
        paid[0, switch] += payoff[switch] - charge[np.uint64(slot[switch])]
    return paid


@kernel
def _charged(slot: Ints, rows_of_slot: Ints, prices: Floats, sides: int) -> Floats:
    charge, paid = _by_slot(rows_of_slot, prices), np.zeros((sides, len(slot)))
    for switch in range(len(slot)):
        paid[0, switch] = -charge[np.uint64(slot[switch])]
    return paid


@kernel
def _excess(slot: Ints, rows_of_slot: Ints, area: Floats, flow: Floats, supply: Floats) -> Floats:
    hectares, excess = np.zeros(len(rows_of_slot)), -supply
    for switch in range(len(slot)):
        hectares[np.uint64(slot[switch])] += area[switch] * flow[switch]
    for index in range(len(rows_of_slot)):
        for place in range(3):
            if rows_of_slot[index, place] != NONE:
                excess[rows_of_slot[index, place]] += hectares[index]
    return excess


@kernel
def _imbalance_cost(excess: Floats, slope: Floats, prices: Floats) -> float:
    cost = 0.0
    for row in range(len(excess)):
        costly = slope[row] > 0
        cost += excess[row] ** 2 / (2 * slope[row]) if costly else abs(excess[row] * prices[row])
    return cost


@kernel
def _aim(
    primal: Floats,
    dual: Floats,
    weight: Floats,
    groups: Ints,
    bold: bool,
    change: Floats,
    barrier: float,
    centring: float,
    aim: Floats,
) -> None:
    """Fills `aim` for the corrector, from the predictor's `change`, which it overwrites."""
    sides, count = primal.shape
    lengths, reached = np.empty(count), 0.0
    for side in range(sides):
        for switch in range(count):
            change[side, switch] /= primal[side, switch]
    for group in range(len(groups) - 1):
        fastest = 1.0
        for side in range(sides):
            for switch in range(groups[group], groups[group + 1]):
                rate = change[side, np.uint64(switch)]
                fastest = max(fastest, -rate if bold else abs(rate + 0.5) + 0.5)
        for switch in range(groups[group], groups[group + 1]):
            lengths[np.uint64(switch)] = 1 / fastest
    for side in range(sides):
        for switch in range(count):
            rate, length = change[side, switch], lengths[switch]
            product = primal[side, switch] * dual[side, switch] / weight[switch]
            left = max(-rate, 0.0) if bold else 1 - length * (1 + rate)
            reached += product * (1 + length * rate) * left
    fall = reached / primal.size / barrier
    target = barrier * (max(min(fall**2, 0.5), centring) if bold else min(fall**3, 0.5))
    for side in range(sides):
        for switch in range(count):
            rate = change[side, switch]
            # After a short predictor, its second-order term misleads.
            length = 1.5 / (abs(rate + 0.5) + 0.5) if bold else lengths[switch]
            second_order = dual[side, switch] * rate * (1 + rate) * min(1.0, 2 * length) ** 2
            aim[side, switch] = target * weight[switch] / primal[side, switch] + second_order


@kernel
def _step(
    primal: Floats,
    dual: Floats,
    weight: Floats,
    groups: Ints,
    bold: bool,
    area: Floats,
    change: Floats,
    aim: Floats,
    longest: float,
) -> tuple[float, float, float]:
    """Moves as far as the signs allow. Returns the prices' length, the barrier and the gap."""
    sides, count = primal.shape
    lengths, barrier, gap = np.empty(count), 0.0, 0.0
    reach = _BOLDLY_TO_BOUNDARY if bold else _TO_BOUNDARY
    for side in range(sides):
        for switch in range(count):
            change[side, switch] /= primal[side, switch]
            aim[side, switch] = aim[side, switch] / dual[side, switch] - 1 - change[side, switch]
    for group in range(len(groups) - 1):
        fastest = reach / longest
        for side in range(sides):
            for switch in range(groups[group], groups[group + 1]):
                rate = change[side, np.uint64(switch)]
                fastest = max(fastest, -(rate if bold else min(rate, aim[side, switch])))
        for switch in range(groups[group], groups[group + 1]):
            lengths[np.uint64(switch)] = reach / fastest
    common = longest if bold else lengths[0]
    for side in range(sides):
        for switch in range(count):
            primal[side, switch] *= 1 + lengths[switch] * change[side, switch]
            dual[side, switch] *= max(1 + common * aim[side, switch], 1 - reach)
    for switch in range(count):
        product = 0.0
        for side in range(sides):
            product += primal[side, switch] * dual[side, switch]
        barrier += product / weight[switch]
        gap += product * area[switch]
    return common, barrier / primal.size, gap
