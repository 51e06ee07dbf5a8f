"""The totals through which sites meet: what they cost, and the bound that their prices give.

Each total is a *row* with a price y. A *step* is something a hectare can do, and it pays the
prices of up to three rows. With N nodes, step 2n clears at node n and 2n + 1 abandons; step
2N + n churns, which is to do both at once; and step 3N + n leaves a hectare of quota unused.
"""

import numpy as np

from model.arrays import Floats
from model.planner.payoffs import payoffs
from model.planner.problem import Problem
from model.planner.structured.chains import NONE
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches, Terms, make_tree, price


class Market:
    """Rows are laid out as clearing's cost, abandonment's (unless pooled), then any quota's.

    At price y, a row supplies `offset + slope × y` hectares.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.payoffs = payoff = payoffs(problem)
        self.discount = discount = np.array(problem.discount, np.float64)
        self.tree = make_tree(np.array(problem.parent, np.int64), discount)
        self.terms = Terms(
            payoff.cattle,
            payoff.felling,
            payoff.regrowth,
            payoff.fee + payoff.farm_emissions,
            -payoff.farm_emissions,
        )
        count = problem.node_count
        zetas = [problem.zeta_u] if problem.pooled else [problem.zeta_u, problem.zeta_v]
        self.cost_rows = count * len(zetas)
        # A quota of zero needs no row: no site may be cleared.
        self.has_quota = 0 < problem.clearing_quota < np.inf
        quota_rows = count * self.has_quota
        self.slope = np.append(1 / np.outer(zetas, discount), np.zeros(quota_rows))
        self.offset = np.zeros(len(self.slope))
        self.offset[self.cost_rows :] = problem.clearing_quota

        clearing = np.arange(count)
        abandoning = clearing + self.cost_rows - count
        rows = self.rows_of_step = np.full((4 * count, 3), NONE)
        rows[0 : 2 * count : 2, 0] = rows[2 * count : 3 * count, 0] = clearing
        rows[1 : 2 * count : 2, 0] = rows[2 * count : 3 * count, 1] = abandoning
        if self.has_quota:
            rows[0 : 2 * count : 2, 2] = clearing + self.cost_rows
            rows[2 * count :, 2] = np.tile(clearing + self.cost_rows, 2)

    def land(self) -> Land:
        problem = self.problem
        area = np.array(problem.usable_land, np.float64)
        clearable = np.full(len(area), problem.clearing_quota > 0)
        if problem.protected is not None:
            clearable &= ~problem.protected
        return Land(
            area,
            np.minimum(problem.farmland / np.where(area > 0, area, 1.0), 1.0),
            np.array(problem.carbon_density, np.float64),
            np.array(problem.productivity, np.float64),
            clearable,
        )

    def best_churn(self, land: Land) -> Floats:
        """What churning a hectare earns at each node, before congestion, in the densest forest."""
        if not land.clearable.any():
            return np.zeros(len(self.discount))
        payoff, density = self.payoffs, land.carbon_density[land.clearable].max()
        return density * (payoff.regrowth - payoff.felling) - payoff.fee

    def churn(self, land: Land, rivals: int, kept: Switches) -> Switches:
        """`kept`, and the densest `rivals` sites wherever churn pays. Its steps are nodes."""
        count = len(self.discount)
        paying = np.flatnonzero(self.best_churn(land) > 0)
        if not len(paying):
            return NO_SWITCHES
        clearable = np.flatnonzero(land.clearable)
        densest = clearable[np.argsort(-land.carbon_density[clearable], kind="stable")[:rivals]]
        keys = np.union1d(kept.site * count + kept.step, np.add.outer(densest * count, paying))
        keys = keys[np.isin(keys % count, paying)]
        return Switches(keys // count, keys % count)

    def price_scale(self, prices: Floats, land: Land) -> float:
        """The size of the congestion in current US$/ha, apart from churn's; at least a cent."""
        congestion = self.congestion(prices)
        churning = self.best_churn(land) / self.discount > 0.5 * congestion.sum(axis=0)
        return float(congestion[:, ~churning].max(initial=0.01))

    def step_prices(self, prices: Floats) -> tuple[Floats, Floats]:
        """The whole price on clearing, and on abandoning, at each node."""
        count, cost_rows = len(self.discount), self.cost_rows
        clearing = prices[:count] + prices[cost_rows:] if self.has_quota else prices[:count]
        return clearing, prices[cost_rows - count : cost_rows]

    def congestion(self, prices: Floats) -> Floats:
        return np.array(self.step_prices(prices)) / self.discount

    def prices_from(self, congestion: Floats) -> Floats:
        """The inverse of `congestion`."""
        problem = self.problem
        clearing, abandoning = congestion * self.discount
        most = problem.zeta_u * problem.clearing_quota * self.discount
        rows = [abandoning] if problem.pooled else [np.minimum(clearing, most), abandoning]
        if self.has_quota:
            rows.append(np.maximum(clearing - rows[0], 0))
        return np.concatenate(rows)

    def admissible(self, prices: Floats, land: Land) -> Floats:
        """The nearby prices that give a finite bound: none negative, and churn never paying."""
        prices = np.maximum(prices, 0)
        clearing, abandoning = self.step_prices(prices)
        shortfall = np.maximum(self.best_churn(land) - clearing - abandoning, 0)
        # Raised as churn itself would raise them: in proportion, until clearing meets its quota.
        problem, count = self.problem, len(shortfall)
        zetas = (problem.zeta_u, problem.zeta_u if problem.pooled else problem.zeta_v)
        hectares = np.minimum(shortfall / self.discount / sum(zetas), problem.clearing_quota)
        prices[:count] += zetas[0] * self.discount * hectares
        if not problem.pooled:
            prices[count : 2 * count] += zetas[1] * self.discount * hectares
        if self.has_quota:
            prices[self.cost_rows :] += np.maximum(
                shortfall - sum(zetas) * self.discount * hectares, 0
            )
        return prices

    def surplus(self, prices: Floats) -> float:
        """The most that y·w − cost(w) can be, for admissible prices."""
        return float((self.offset + self.slope * prices / 2) @ prices)

    def survey(
        self, land: Land, prices: Floats, margin: float, kept: Switches
    ) -> tuple[Floats, Switches]:
        """`pricing.price`, net of `prices`."""
        clearing, abandoning = self.step_prices(prices)
        terms = self.terms
        net = Terms(*terms[:3], terms.clearing_cost + clearing, terms.abandoning_cost + abandoning)
        return price(self.tree, net, land, margin, kept)

    def bound(self, land: Land, prices: Floats, worth: Floats) -> float:
        """The most that any plan can add to doing nothing, from a survey at admissible prices."""
        by_site = worth[0] * (1 - land.farmed) + worth[1] * land.farmed
        return float(land.area @ by_site) + self.surplus(prices)
