"""The master for hectares with spells. A candidate is an arc, and its one share is its flow."""

import dataclasses

import numpy as np

from model.arrays import Flags, Floats, Ints
from model.planner.problem import FARM, MATURE, Plan
from model.planner.structured.chains import NONE
from model.planner.structured.master import Candidates, Master, rays_for
from model.planner.structured.pricing import NO_SWITCHES, Land, Switches
from model.planner.structured.spells import network, springs
from model.planner.structured.spells.market import SpellMarket
from model.planner.structured.spells.network import Network
from model.planner.structured.spells.springs import Factor


class SpellMaster(Master):
    def __init__(self, market: SpellMarket, land: Land, switches: Switches) -> None:
        terms, years = market.spell_terms, len(market.discount)
        linked, self.switch, stays = network.link(land.farmed, *switches, years, terms.cutoff)
        site = switches.site[self.switch]
        state, since, end = market.parts_of(switches.step[self.switch])
        year, clears, moves = np.maximum(since, end), (state == MATURE) | (end > 0), ~stays
        self._ungrown = (end > 0) * terms.ungrown[years + since - np.maximum(end, since + 1)]
        self._uncredited = (state == FARM) & terms.cutoff
        releasing = self._ungrown * terms.refund[state, year] - terms.felling[state, year]
        own = Candidates(
            site,
            np.where(moves, 2 * year + ~clears, market.idle_step),
            year,
            land.area[site],
            np.where(moves, np.where(clears, 1, -1) * terms.cattle[year], 0.0),
            np.where(moves, np.where(clears, releasing, terms.regrowth[state, year]), 0.0),
            np.where(
                moves, np.where(clears, terms.clearing_cost[year], terms.abandoning_cost[year]), 0.0
            ),
        )
        rays = rays_for(market, land, own.step, NO_SWITCHES)
        super().__init__(market, land, own, _with_stays(rays, market.idle_step))
        self._network = _with_rays(linked, len(rays.site))
        self.groups = self._network.first_arc[self._network.first_junction]
        self._pattern = springs.pattern_of(self._network)
        self._paying_slot = np.where(self.step == market.idle_step, NONE, self.slot)

    def blurred_response(self, net: Floats, blur: Floats) -> tuple[Floats, Floats]:
        loss = network.losses(self._network, net, blur)
        return network.spread(self._network, blur / loss)[None], loss[None]

    def even_shares(self, lightness: Floats) -> Floats:
        weights = network.even_weights(self._network)
        weights *= np.where(self._paying_slot == NONE, 1, lightness)
        return network.spread(self._network, weights)[None]

    def best_response(self, net: Floats) -> Floats:
        loss = network.losses(self._network, net, np.zeros(len(self)))
        return network.spread(self._network, 1.0 * (loss == 0))

    def factorise(self, primal: Floats, dual: Floats) -> tuple[Factor, Floats]:
        shape = self._network, self._pattern
        factor, slots = springs.eliminate(*shape, primal[0] / dual[0]), len(self.rows_of_slot)
        return factor, springs.sensitivities(*shape, factor, self.area, self._paying_slot, slots)

    def respond(self, factor: Factor, paid: Floats) -> Floats:
        return springs.respond(self._network, self._pattern, factor, paid[0])[None]

    def snapped(self, primal: Floats, zero: Flags) -> Floats:
        return network.spread(self._network, network.surviving(self._network, primal[0], zero[0]))

    def cut_back(self, wanted: Floats) -> Floats:
        return network.cut_back(self._network, wanted)

    def _plan(self, used: Ints, rows: Plan) -> Plan:
        ungrown = rows.cleared * self._ungrown[used]
        return dataclasses.replace(rows, ungrown=ungrown, uncredited=self._uncredited[used])


def _with_stays(rays: Candidates, idle_step: int) -> Candidates:
    """Each ray, followed by the arc that leaves it unused."""
    doubled = Candidates._make(values.repeat(2) for values in rays)
    doubled.step[1::2], doubled.cost[1::2] = idle_step, 0
    return doubled


def _with_rays(sites: Network, rays: int) -> Network:
    more = np.arange(1, rays + 1)
    return Network(
        np.append(sites.first_junction, sites.first_junction[-1] + more),
        np.append(sites.first_arc, sites.first_arc[-1] + 2 * more),
        np.append(sites.head, np.full(2 * rays, NONE)),
        np.append(sites.supply, np.ones(rays)),
    )
