"""The master problem: the planner's problem with only the candidate switches allowed."""

import numpy as np

from model.arrays import Floats, Ints, sum_by
from model.planner.problem import Plan
from model.planner.structured import chains
from model.planner.structured.chains import NONE
from model.planner.structured.market import Market
from model.planner.structured.pricing import Land, Switches


class Master:
    """Arrays hold one value a candidate: first the sites' switches, then the *rays*.

    A ray is churn or unused quota. Nothing limits those, so each is posed as a site of its own,
    larger than any optimum could use. Only the steps and rows that some candidate touches are
    kept; `slot` numbers those steps.
    """

    def __init__(self, market: Market, land: Land, switches: Switches, churn: Switches) -> None:
        self.market = market
        count = len(market.discount)
        kept, before = chains.link(market.tree.subtree_end, land.farmed, *switches)
        site, step = switches.site[kept], switches.step[kept]
        self.switches, self.churn = Switches(site, step), churn
        capped = np.empty(0, np.int64)
        if market.has_quota:
            capped = np.union1d(step[step & 1 == 0] >> 1, churn.step)
        rays = len(churn.site) + len(capped)

        self.site = np.concatenate([site, churn.site, np.zeros(len(capped), np.int64)])
        self.step = np.concatenate([step, 2 * count + churn.step, 3 * count + capped])
        self.node = np.concatenate([step >> 1, churn.step, capped])
        self.before = np.append(before, np.full(rays, NONE))
        self.sign = np.append(1.0 - 2 * (step & 1), np.ones(rays))
        self.farmed = np.append(land.farmed[site], np.zeros(rays))
        most_churned = (market.best_churn(land) * market.slope[:count])[churn.step]
        most_churned = np.minimum(4 * most_churned, 2 * market.problem.clearing_quota)
        ray_area = np.append(most_churned, 2 * market.offset[market.cost_rows + capped])
        # A ray much smaller than the sites would block the interior point's steps.
        self.site_area = float(land.area.mean()) or 1.0
        self.area = np.append(land.area[site], np.maximum(ray_area, self.site_area))
        self.discount = market.discount[self.node]

        steps, self.slot = _numbered(self.step, 4 * count)
        touched = market.rows_of_step[steps]
        rows, places = _numbered(touched[touched != NONE], len(market.slope))
        # In time order, like the slots: often each slot is then simply its row.
        order = np.argsort(rows % count, kind="stable")
        self.rows, places = rows[order], np.argsort(order)[places]
        self.rows_of_slot = np.full(touched.shape, NONE)
        self.rows_of_slot[touched != NONE] = places
        self.slope, self.offset = market.slope[self.rows], market.offset[self.rows]

        # payoff = θ per_productivity + γ per_density − cost
        terms, none = market.terms, np.zeros(count)
        churning = terms.regrowth - terms.felling
        self.per_productivity, self.per_density, self._cost = (
            np.concatenate([np.column_stack([clear, abandon]).ravel(), both, none])[self.step]
            for clear, abandon, both in (
                (terms.cattle, -terms.cattle, none),
                (-terms.felling, terms.regrowth, churning),
                (terms.clearing_cost, terms.abandoning_cost, market.payoffs.fee),
            )
        )
        self.reprice(land)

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

    def best_flows(self, all_prices: Floats) -> tuple[Floats, Floats]:
        """Each hectare's best use of the candidates at these prices, and their net payoffs."""
        net = self.payoff - self.charges(all_prices[self.rows])
        losses = chains.multipliers(self.before, self.sign, net, np.zeros(len(self)))
        return chains.shares(self.before, self.sign, self.farmed, 1.0 * (losses[1] > 0))[0], net

    def bound(self, all_prices: Floats) -> float:
        """What the market's bound would be if there were no other switches."""
        flow, net = self.best_flows(all_prices)
        return float((self.area * flow) @ net) + self.market.surplus(all_prices)

    def within_quota(self, flow: Floats) -> Floats:
        """`flow` with no slack, and with any node's clearing scaled down to the quota."""
        if not self.market.has_quota:
            return flow
        count, quota = len(self.market.discount), self.market.problem.clearing_quota
        flow = flow * (self.step < 3 * count)
        cleared = sum_by(self.node, flow * self.area * (self.sign > 0), count)
        allowed = np.where(self.sign > 0, (quota / np.maximum(cleared, quota))[self.node], 1.0)
        return chains.cut_back(self.before, self.sign, self.farmed, flow * allowed)

    def worth(self, flow: Floats) -> float:
        """What feasible flows add to doing nothing."""
        hectares, costly = flow * self.area, self.slope > 0
        totals = self.totals(hectares)[costly]
        return float(self.payoff @ hectares - (totals / self.slope[costly]) @ totals / 2)

    def plan(self, flow: Floats) -> Plan:
        used = np.flatnonzero(flow * self.area > 0)
        hectares, clears = (flow * self.area)[used], self.sign[used] > 0
        abandons = ~clears | (used >= len(self.switches.site))
        return Plan(self.site[used], self.node[used], hectares * clears, hectares * abandons)


def _numbered(values: Ints, size: int) -> tuple[Ints, Ints]:
    """np.unique with its inverse, without sorting."""
    present = np.zeros(size, bool)
    present[values] = True
    return np.flatnonzero(present), (np.cumsum(present) - 1)[values]
