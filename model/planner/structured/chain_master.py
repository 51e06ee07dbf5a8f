"""The master for hectares that are just forest or farm. Its shares are flow and stay."""

import numpy as np

from model.arrays import Flags, Floats
from model.planner.structured import chains
from model.planner.structured.chains import NONE
from model.planner.structured.market import Market
from model.planner.structured.master import Candidates, Master, rays_for
from model.planner.structured.pricing import Land, Switches


class ChainMaster(Master):
    def __init__(self, market: Market, land: Land, switches: Switches, churn: Switches) -> None:
        kept, before = chains.link(market.tree.subtree_end, land.farmed, *switches)
        site, step, terms = switches.site[kept], switches.step[kept], market.terms
        rates = (
            np.column_stack(by_direction).ravel()[step]
            for by_direction in (
                (terms.cattle, -terms.cattle),
                (-terms.felling, terms.regrowth),
                (terms.clearing_cost, terms.abandoning_cost),
            )
        )
        rays = rays_for(market, land, step, churn)
        super().__init__(
            market, land, Candidates(site, step, step >> 1, land.area[site], *rates), rays
        )
        self.before = np.append(before, np.full(len(rays.site), NONE))
        self.groups = np.append(np.flatnonzero(self.before == NONE), len(self))
        self.sign = np.append(1.0 - 2 * (step & 1), np.ones(len(rays.site)))
        self._chain = (self.before, self.sign, np.append(land.farmed[site], 0.0 * rays.site))

    def blurred_response(self, net: Floats, blur: Floats) -> tuple[Floats, Floats]:
        dual = chains.multipliers(self.before, self.sign, net, blur)
        return chains.shares(*self._chain, dual[1] / dual.sum(axis=0)), dual

    def even_shares(self, lightness: Floats) -> Floats:
        return chains.shares(*self._chain, chains.even_split(self.before) * lightness)

    def best_response(self, net: Floats) -> Floats:
        losses = chains.multipliers(self.before, self.sign, net, np.zeros(len(self)))
        return chains.shares(*self._chain, 1.0 * (losses[1] > 0))[0]

    def factorise(self, primal: Floats, dual: Floats) -> tuple[Floats, Floats]:
        factor, slots = chains.eliminate(self.before, primal, dual, 0.0), len(self.rows_of_slot)
        return factor, chains.sensitivities(
            self.before, self.sign, self.area, factor, self.slot, slots
        )

    def respond(self, factor: Floats, paid: Floats) -> Floats:
        return chains.respond(self.before, self.sign, factor, paid[0], paid[1])

    def snapped(self, primal: Floats, zero: Flags) -> Floats:
        return chains.snapped(*self._chain, primal, zero)

    def cut_back(self, wanted: Floats) -> Floats:
        return chains.cut_back(*self._chain, wanted)
