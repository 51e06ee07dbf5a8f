"""The market for hectares with spells. Churn is no ray here: a hectare can do it but once."""

import numpy as np

from model.arrays import Floats, Ints
from model.planner.problem import Problem
from model.planner.structured.market import Market
from model.planner.structured.pricing import NEVER, Land, Switches, Terms
from model.planner.structured.spells.pricing import SpellTerms, price

_ANY_REGRET = 1e100


class SpellMarket(Market):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if self.tree.run[-1] or problem.immature is not None:
            raise ValueError("physical accounting needs mature forest, and years without branches")
        payoff, years = self.payoffs, problem.node_count
        felling, regrowth, growing = (
            np.array(rows)
            for rows in zip(payoff.credited, payoff.credited, payoff.uncredited, strict=True)
        )
        self.spell_terms = SpellTerms(
            self.discount,
            self.terms.cattle,
            self.terms.clearing_cost,
            self.terms.abandoning_cost,
            felling,
            regrowth,
            refund=felling - growing,
            ungrown=(1 - problem.regrowth_rate) ** np.arange(years - 1.0, -1, -1),
            cutoff=problem.cutoff_transfer is not None,
        )

    def step_of(self, state: Ints, year: Ints, end: Ints) -> Ints:
        return (3 * year + state) * (len(self.discount) + 1) + end

    def parts_of(self, step: Ints) -> tuple[Ints, Ints, Ints]:
        """The inverse of `step_of`."""
        place, end = np.divmod(step, len(self.discount) + 1)
        return place % 3, place // 3, end

    def best_churn(self, land: Land) -> Floats:
        return np.zeros(len(self.discount))

    def survey(
        self, land: Land, prices: Floats, margin: float, kept: Switches
    ) -> tuple[Floats, Switches]:
        worth, found = price(self._costing(self.net_terms(prices)), land, margin, 2 * margin)
        if not len(kept.site):
            return worth, found
        size = 3 * (len(self.discount) + 1) ** 2
        keys = np.union1d(kept.site * size + kept.step, found.site * size + found.step)
        return worth, Switches(keys // size, keys % size)

    def switches_in(self, land: Land, years: Ints) -> Switches:
        closed = np.full(len(self.discount), NEVER)
        closed[years] = 0
        terms = self.terms
        net = Terms(*terms[:3], terms.clearing_cost + closed, terms.abandoning_cost + closed)
        return price(self._costing(net), land, _ANY_REGRET, 0.0)[1]

    def _costing(self, terms: Terms) -> SpellTerms:
        return self.spell_terms._replace(
            clearing_cost=terms.clearing_cost, abandoning_cost=terms.abandoning_cost
        )
