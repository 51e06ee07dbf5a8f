"""Kernels over the candidate switches, which form one small network in each site.

Land at a *junction* takes one of its arcs: a switch, or the last arc, which stays. Junctions are
numbered site by site, and every arc leads to a later junction of its site, or out (NONE). Arcs are
sorted by the junction that they leave.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Flags, Floats, Ints
from model.planner.compiled import kernel
from model.planner.problem import FARM, FIRST_FARM, MATURE
from model.planner.structured.chains import NONE

_EMPTY_SHARE = 1e-13
_BLUR_STEPS = 30


class Network(NamedTuple):
    first_junction: Ints  # of each site, and then their number
    first_arc: Ints  # of each junction, and then their number
    head: Ints  # by arc
    supply: Floats  # the share of its site that starts at each junction


@kernel
def link(
    farmed: Floats, site: Ints, number: Ints, years: int, cutoff: bool
) -> tuple[Network, Ints, Flags]:
    """The network of the switches that some land can reach; each arc's switch; and whether the arc
    stays, in which case its switch is the one before it."""
    count = len(site)
    head, switch = np.empty(3 * count, np.int64), np.empty(3 * count, np.int64)
    stays, supply = np.zeros(3 * count, np.bool_), np.zeros(2 * count)
    first_arc = np.empty(2 * count + 1, np.int64)
    first_junction = np.empty(count + 1, np.int64)
    # For each state, the first junction in or after each year; and each arc's state and year.
    following = np.empty((3, years + 2), np.int64)
    aim = np.empty((2, 3 * count), np.int64)
    arcs = junctions = sites = index = 0
    farm = FIRST_FARM if cutoff else FARM
    while index < count:
        here, arcs_before = site[index], arcs
        first_junction[sites] = junctions
        following[:] = NONE
        reached = np.full(3, years)  # the first year with land in each state
        if 1 - farmed[here] > _EMPTY_SHARE:
            reached[MATURE] = 0
        if farmed[here] > _EMPTY_SHARE:
            reached[farm] = 0
        while index < count and site[index] == here:
            place = number[index] // (years + 1)
            year, state, last = place // 3, place % 3, index
            while last + 1 < count and site[last + 1] == here:
                if number[last + 1] // (years + 1) != place:
                    break
                last += 1
            if reached[state] <= year:
                following[state, year], first_arc[junctions] = junctions, arcs
                junctions += 1
                switch[arcs] = switch[arcs + 1] = index
                head[arcs], aim[0, arcs] = junctions if last > index else NONE, NONE
                if state == MATURE:
                    aim[0, arcs], aim[1, arcs] = FARM, year
                    reached[FARM] = min(reached[FARM], year)
                stays[arcs + 1], aim[0, arcs + 1], aim[1, arcs + 1] = True, state, year + 1
                arcs += 2
                if last > index:
                    first_arc[junctions] = arcs
                    junctions += 1
                    for later in range(index + 1, last + 1):
                        end = number[later] % (years + 1)
                        switch[arcs], aim[0, arcs], aim[1, arcs] = later, FARM, end + 1
                        reached[FARM] = min(reached[FARM], end + 1)
                        arcs += 1
                    switch[arcs], stays[arcs], head[arcs], aim[0, arcs] = last, True, NONE, NONE
                    arcs += 1
            index = last + 1
        for state in range(3):
            for year in range(years - 1, -1, -1):
                if following[state, year] == NONE:
                    following[state, year] = following[state, year + 1]
        for arc in range(arcs_before, arcs):
            if aim[0, arc] != NONE:
                head[arc] = following[aim[0, arc], aim[1, arc]]
        for state, share in ((MATURE, 1 - farmed[here]), (farm, farmed[here])):
            if following[state, 0] != NONE and share > _EMPTY_SHARE:
                supply[following[state, 0]] += share
        sites += arcs > arcs_before
    first_junction[sites], first_arc[junctions] = junctions, arcs
    network = Network(
        first_junction[: sites + 1], first_arc[: junctions + 1], head[:arcs], supply[:junctions]
    )
    return network, switch[:arcs], stays[:arcs]


@kernel
def spread(network: Network, weight: Floats) -> Floats:
    """The flows if each junction parts its land in proportion to `weight`, which is not all 0."""
    flow, held = np.empty(len(weight)), np.append(network.supply, 0.0)
    for junction in range(len(network.supply)):
        first, end = network.first_arc[junction], network.first_arc[junction + 1]
        total = 0.0
        for arc in range(first, end):
            total += weight[arc]
        for arc in range(first, end):
            flow[arc] = held[junction] * (weight[arc] / total)
            held[network.head[arc]] += flow[arc]
    return flow


@kernel
def losses(network: Network, net: Floats, blur: Floats) -> Floats:
    """What a hectare loses by each arc, with the best one's 0 rounded off to Σ blur / loss = 1."""
    loss, worth = np.empty(len(net)), np.zeros(len(network.supply) + 1)
    for junction in range(len(network.supply) - 1, -1, -1):
        first, end = network.first_arc[junction], network.first_arc[junction + 1]
        best, lift = -np.inf, 0.0
        for arc in range(first, end):
            loss[arc] = net[arc] + worth[network.head[arc]]
            best = max(best, loss[arc])
        for arc in range(first, end):
            loss[arc] = best - loss[arc]
            lift = max(lift, blur[arc] - loss[arc])
        for _ in range(_BLUR_STEPS if lift > 0 else 0):  # Newton's method on 1 / Σ, from below
            total = slope = 0.0
            for arc in range(first, end):
                share = blur[arc] / (loss[arc] + lift)
                total, slope = total + share, slope + share / (loss[arc] + lift)
            if total < 1.01:
                break
            lift += (total - 1) * total / slope
        for arc in range(first, end):
            loss[arc] += lift
        worth[junction] = best + lift
    return loss


@kernel
def even_weights(network: Network) -> Floats:
    """The weights that spread land evenly over the switches ahead of it in its state."""
    weight, ahead = np.ones(len(network.head)), np.ones(len(network.supply) + 1)
    for junction in range(len(network.supply) - 1, -1, -1):
        stay = network.first_arc[junction + 1] - 1
        weight[stay] = ahead[network.head[stay]]
        ahead[junction] = weight[stay] + stay - network.first_arc[junction]
    return weight


@kernel
def surviving(network: Network, flow: Floats, zero: Flags) -> Floats:
    """`flow` without the arcs in `zero`, though every junction keeps one."""
    weight = flow * ~zero
    for junction in range(len(network.supply)):
        first, end = network.first_arc[junction], network.first_arc[junction + 1]
        largest = first
        for arc in range(first, end):
            if flow[arc] > flow[largest]:
                largest = arc
        weight[largest] = flow[largest]
    return weight


@kernel
def cut_back(network: Network, wanted: Floats) -> Floats:
    """The wanted switches, scaled down to the land that reaches them. The rest stays."""
    flow, held = np.empty(len(wanted)), np.append(network.supply, 0.0)
    for junction in range(len(network.supply)):
        first, stay = network.first_arc[junction], network.first_arc[junction + 1] - 1
        total = 0.0
        for arc in range(first, stay):
            total += wanted[arc]
        share = held[junction] / total if total > held[junction] else 1.0
        flow[stay] = max(held[junction] - total, 0.0)
        held[network.head[stay]] += flow[stay]
        for arc in range(first, stay):
            flow[arc] = share * wanted[arc]
            held[network.head[arc]] += flow[arc]
    return flow
