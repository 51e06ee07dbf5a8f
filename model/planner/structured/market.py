"""The totals through which sites meet: what they cost, and the bound that their prices give.

Each total is a *row* with a price y. A *step* is something a hectare can do, and it pays the
prices of up to three rows. With N nodes, step 2n clears at node n and 2n + 1 abandons; step
2N + n churns, which is to do both at once; step 3N + n leaves a hectare of the cap on clearing
unused, and 4N + n one that would have borne a surcharge. Step 5N does nothing.
"""

import numpy as np

from model.arrays import Floats, Ints
from model.planner.conditions import conditions
from model.planner.payoffs import payoffs
from model.planner.problem import Problem
from model.planner.structured.chains import NONE
from model.planner.structured.pricing import (
    NEVER,
    NO_SWITCHES,
    Land,
    Switches,
    Terms,
    make_tree,
    price,
    worthwhile,
)


class Market:
    """Rows are laid out as clearing's cost, abandonment's (unless pooled), then any cap's.

    At price y, a row supplies `offset + slope × y` hectares.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.payoffs = payoff = payoffs(problem)
        self.discount = discount = np.array(problem.discount, np.float64)
        self.tree = make_tree(np.array(problem.parent, np.int64), discount)
        cap, allowance, surcharge, _ = conditions(problem)
        self.cap, self.allowance, self.surcharge = cap, allowance, discount * surcharge
        farming_cost = payoff.farm_emissions + payoff.forest_rent
        self.fee = payoff.fee + payoff.forfeit + NEVER * (cap == 0)
        self.terms = Terms(
            payoff.cattle, payoff.felling, payoff.regrowth, self.fee + farming_cost, -farming_cost
        )
        count = problem.node_count
        zetas = [problem.zeta_u] if problem.pooled else [problem.zeta_u, problem.zeta_v]
        self.cost_rows = count * len(zetas)
        self.capped = (cap > 0) & (cap < np.inf)  # a cap of zero needs no row
        self.least_cap = float(cap[self.capped].min(initial=np.inf))
        self.has_quota = self.least_cap < np.inf
        self.slope = np.append(1 / np.outer(zetas, discount), np.zeros(count * self.has_quota))
        self.offset = np.zeros(len(self.slope))

        clearing = np.arange(count)
        abandoning = clearing + self.cost_rows - count
        self.idle_step = 5 * count
        rows = self.rows_of_step = np.full((self.idle_step + 1, 3), NONE)
        rows[0 : 2 * count : 2, 0] = rows[2 * count : 3 * count, 0] = clearing
        rows[1 : 2 * count : 2, 0] = rows[2 * count : 3 * count, 1] = abandoning
        if self.has_quota:
            self.offset[self.cost_rows :] = np.where(self.capped, cap, 0)
            rows[0 : 2 * count : 2, 2] = np.where(self.capped, clearing + self.cost_rows, NONE)
            rows[2 * count : -1, 2] = np.tile(rows[0 : 2 * count : 2, 2], 3)
        # The hectares between the allowance and the cap, which bear the surcharge.
        self.dear = np.subtract(cap, allowance, out=np.zeros(count), where=allowance < cap)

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
        return density * (payoff.regrowth - payoff.felling) - self.fee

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
        steep = problem.zeta_u * self.discount
        own = np.clip(steep * self.allowance, clearing - self.surcharge, clearing)
        rows = [abandoning] if problem.pooled else [np.minimum(own, steep * self.cap), abandoning]
        if self.has_quota:
            rows.append(np.maximum(clearing - rows[0], 0) * self.capped)
        return np.concatenate(rows)

    def admissible(self, prices: Floats, land: Land) -> Floats:
        """The nearby prices that give a finite bound: none negative, and churn never paying."""
        prices = np.maximum(prices, 0)
        clearing, abandoning = self.step_prices(prices)
        shortfall = np.maximum(self.best_churn(land) - clearing - abandoning, 0)
        # Raised as churn itself would raise them: in proportion, until clearing meets its quota.
        problem, count = self.problem, len(shortfall)
        zetas = (problem.zeta_u, problem.zeta_u if problem.pooled else problem.zeta_v)
        hectares = np.minimum(shortfall / self.discount / sum(zetas), self.cap)
        prices[:count] += zetas[0] * self.discount * hectares
        if not problem.pooled:
            prices[count : 2 * count] += zetas[1] * self.discount * hectares
        if self.has_quota:
            prices[self.cost_rows :] += self.capped * np.maximum(
                shortfall - sum(zetas) * self.discount * hectares, 0
            )
        return prices

    def surplus(self, prices: Floats) -> float:
        """The most that y·w − cost(w) can be, for admissible prices."""
        surplus = (self.offset + self.slope * prices / 2) @ prices
        if self.has_quota:
            surplus -= self.dear @ np.minimum(prices[self.cost_rows :], self.surcharge)
        return float(surplus)

    def net_terms(self, prices: Floats) -> Terms:
        clearing, abandoning = self.step_prices(prices)
        terms = self.terms
        return Terms(*terms[:3], terms.clearing_cost + clearing, terms.abandoning_cost + abandoning)

    def survey(
        self, land: Land, prices: Floats, margin: float, kept: Switches
    ) -> tuple[Floats, Switches]:
        """`pricing.price`, net of `prices`."""
        return price(self.tree, self.net_terms(prices), land, margin, kept)

    def switches_in(self, land: Land, years: Ints) -> Switches:
        """Every switch that could be worth making in `years`, on a problem without branches."""
        return worthwhile(self.terms, land, years)

    def bound(self, land: Land, prices: Floats, worth: Floats) -> float:
        """The most that any plan can add to doing nothing, from a survey at admissible prices."""
        by_site = worth[0] * (1 - land.farmed) + worth[1] * land.farmed
        return float(land.area @ by_site) + self.surplus(prices)
