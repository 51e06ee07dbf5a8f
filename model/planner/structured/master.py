"""The master problem: the planner's problem with only the candidate switches allowed."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from model.arrays import Flags, Floats, Ints, sum_by
from model.planner.problem import Plan
from model.planner.structured.chains import NONE
from model.planner.structured.market import Market
from model.planner.structured.pricing import Land, Switches


class Candidates(NamedTuple):
    """A hectare that takes one earns θ per_productivity + γ per_density − cost."""

    site: Ints
    step: Ints
    node: Ints
    area: Floats
    per_productivity: Floats
    per_density: Floats
    cost: Floats


def rays_for(market: Market, land: Land, steps: Ints, churn: Switches) -> Candidates:
    """Churn, and the unused part of the cap wherever that or one of `steps` clears.

    Each is posed as a site of its own. Where nothing limits it, it is larger than any optimum
    could use.
    """
    count, none = len(market.discount), np.empty(0, np.int64)
    if not (market.has_quota or len(churn.site)):
        return Candidates(none, none, none, *np.empty((4, 0)))
    capped = none
    if market.has_quota:
        capped = np.union1d(steps[(steps & 1 == 0) & (steps < 2 * count)] >> 1, churn.step)
        capped = capped[market.capped[capped]]
    dear = capped[market.dear[capped] > 0]
    node, slack = np.concatenate([churn.step, capped, dear]), np.zeros(len(capped) + len(dear))
    most_churned = (market.best_churn(land) * market.slope[:count])[churn.step]
    unlimited = np.append(
        np.minimum(4 * most_churned, 2 * market.cap[churn.step]), 2 * market.cap[capped]
    )
    return Candidates(
        site=np.append(churn.site, slack.astype(np.int64)),
        step=np.concatenate([2 * count + churn.step, 3 * count + capped, 4 * count + dear]),
        node=node,
        # A ray much smaller than the sites would block the interior point's steps.
        area=np.append(np.maximum(unlimited, _site_area(land)), market.dear[dear]),
        per_productivity=np.zeros(len(node)),
        per_density=np.append((market.terms.regrowth - market.terms.felling)[churn.step], slack),
        cost=np.concatenate([market.fee[churn.step], 0.0 * capped, -market.surcharge[dear]]),
    )


class Master(ABC):
    """Arrays hold one value a candidate: first the sites' own, then the `rays`.

    Only the steps and rows that some candidate touches are kept; `slot` numbers those steps. A
    subclass says how a site's candidates share its land. Its *shares* have a row of flows, and
    whatever other rows it needs.
    """

    groups: Ints  # where each run of candidates that share land begins, and then their number

    def __init__(self, market: Market, land: Land, own: Candidates, rays: Candidates) -> None:
        self.market, self.rays = market, slice(len(own.site), None)
        every = Candidates._make(map(np.concatenate, zip(own, rays, strict=True)))
        self.site, self.step, self.node, self.area = every[:4]
        self.per_productivity, self.per_density, self._cost = every[4:]
        self.site_area, self.discount = _site_area(land), market.discount[self.node]
        count = len(market.discount)
        churns = self.step // count == 2
        self.clears = churns | ((self.step < 2 * count) & (self.step & 1 == 0))
        self.abandons = churns | ((self.step < 2 * count) & (self.step & 1 == 1))

        steps, self.slot = _numbered(self.step, len(market.rows_of_step))
        touched = market.rows_of_step[steps]
        rows, places = _numbered(touched[touched != NONE], len(market.slope))
        # In time order, like the slots: often each slot is then simply its row.
        order = np.argsort(rows % count, kind="stable")
        self.rows, places = rows[order], np.argsort(order)[places]
        self.rows_of_slot = np.full(touched.shape, NONE)
        self.rows_of_slot[touched != NONE] = places
        self.slope, self.offset = market.slope[self.rows], market.offset[self.rows]
        self.reprice(land)

    @abstractmethod
    def blurred_response(self, net: Floats, blur: Floats) -> tuple[Floats, Floats]:
        """The shares and their multipliers, if each choice is rounded off by `blur`."""

    @abstractmethod
    def even_shares(self, lightness: Floats) -> Floats:
        """Each site's land spread evenly over its candidates, and this part of a ray's."""

    @abstractmethod
    def best_response(self, net: Floats) -> Floats:
        """The flows of each hectare's best use of the candidates."""

    @abstractmethod
    def factorise(self, primal: Floats, dual: Floats) -> tuple[Any, Floats]:
        """A factor for `respond`, and the lower triangle of its hectares' matrix over slots."""

    @abstractmethod
    def respond(self, factor: Any, paid: Floats) -> Floats:
        """How the shares move when each is paid this much more a hectare."""

    @abstractmethod
    def snapped(self, primal: Floats, zero: Flags) -> Floats:
        """Feasible flows with exact zeros where an interior point only came near them."""

    @abstractmethod
    def cut_back(self, wanted: Floats) -> Floats:
        """The wanted flows, each limited to the land that is there."""

    def __len__(self) -> int:
        return len(self.site)

    def reprice(self, land: Land) -> None:
        """Sets `payoff`, a hectare and before congestion, from the land's θ and γ."""
        self.payoff = (
            land.productivity[self.site] * self.per_productivity
            + land.carbon_density[self.site] * self.per_density
            - self._cost
        )

    def charges(self, prices: Floats) -> Floats:
        """What each candidate pays a hectare, given the prices of `rows`."""
        return np.append(prices, 0.0)[self.rows_of_slot].sum(axis=1)[self.slot]

    def totals(self, hectares: Floats) -> Floats:
        """By row."""
        by_slot = sum_by(self.slot, hectares, len(self.rows_of_slot))
        return sum_by(self.rows_of_slot.ravel() + 1, by_slot.repeat(3), len(self.rows) + 1)[1:]

    def all_prices(self, prices: Floats) -> Floats:
        """The market's prices: zero for a row that no candidate touches."""
        result = np.zeros(len(self.market.slope))
        result[self.rows] = prices
        return result

    def best_flows(self, all_prices: Floats) -> Floats:
        """Each hectare's best switches at these prices."""
        return self._switching(self.best_response(self._net(all_prices)))

    def bound(self, all_prices: Floats) -> float:
        """What the market's bound would be if there were no other switches."""
        net = self._net(all_prices)
        hectares = self.area * self._switching(self.best_response(net))
        return float(hectares @ net) + self.market.surplus(all_prices)

    def within_quota(self, flow: Floats) -> Floats:
        """`flow` with no slack, and with any node's clearing scaled down to the cap."""
        market = self.market
        if not market.has_quota:
            return flow
        cleared = self._cleared(flow)
        share = np.divide(
            market.cap, cleared, out=np.ones(len(cleared)), where=cleared > market.cap
        )
        return self._switching(self.cut_back(flow * np.where(self.clears, share[self.node], 1.0)))

    def worth(self, flow: Floats) -> float:
        """What feasible flows, with no slack, add to doing nothing."""
        market, hectares, costly = self.market, flow * self.area, self.slope > 0
        totals = self.totals(hectares)[costly]
        worth = self.payoff @ hectares - (totals / self.slope[costly]) @ totals / 2
        if market.has_quota:
            worth -= market.surcharge @ np.maximum(self._cleared(flow) - market.allowance, 0)
        return float(worth)

    def plan(self, flow: Floats) -> Plan:
        used = np.flatnonzero(self._switching(flow) * self.area > 0)
        hectares = (flow * self.area)[used]
        cleared, abandoned = hectares * self.clears[used], hectares * self.abandons[used]
        return self._plan(used, Plan(self.site[used], self.node[used], cleared, abandoned))

    def _plan(self, used: Ints, rows: Plan) -> Plan:
        """For a subclass that has more to say of the candidates `used`."""
        return rows

    def _net(self, all_prices: Floats) -> Floats:
        return self.payoff - self.charges(all_prices[self.rows])

    def _switching(self, flow: Floats) -> Floats:
        return flow * (self.clears | self.abandons)

    def _cleared(self, flow: Floats) -> Floats:
        return sum_by(self.node, flow * self.area * self.clears, len(self.market.discount))


def _site_area(land: Land) -> float:
    return float(land.area.mean()) or 1.0


def _numbered(values: Ints, size: int) -> tuple[Ints, Ints]:
    """np.unique with its inverse, without sorting."""
    present = np.zeros(size, bool)
    present[values] = True
    return np.flatnonzero(present), (np.cumsum(present) - 1)[values]
