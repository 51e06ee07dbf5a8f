"""The interior point's linear algebra on a site's network.

An arc is a spring of compliance w = share / multiplier. Paid c more, its flow moves by
w (c + π[head] − π[tail]), where the potentials π keep every junction in balance. Their matrix is
the network's Laplacian, grounded at the way out. It is eliminated in the junctions' own order,
each pivot being a sum of weights, so no step subtracts.
"""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.structured.chains import NONE
from model.planner.structured.spells.network import Network


class Pattern(NamedTuple):
    """The later junctions that each one is tied to when its turn comes."""

    first: Ints
    later: Ints
    widest: int  # the most junctions in a site


class Factor(NamedTuple):
    compliance: Floats  # by arc
    pivot: Floats  # by junction
    part: Floats  # of the pivot, for each entry of the pattern


@kernel
def pattern_of(network: Network) -> Pattern:
    widest, count = 0, len(network.supply)
    for site in range(len(network.first_junction) - 1):
        widest = max(widest, network.first_junction[site + 1] - network.first_junction[site])
    tied = np.zeros((widest, widest), np.bool_)
    first, later, size = np.zeros(count + 1, np.int64), np.empty(count + widest, np.int64), 0
    for site in range(len(network.first_junction) - 1):
        base, end = network.first_junction[site], network.first_junction[site + 1]
        for junction in range(base, end):
            if size + widest > len(later):
                later = np.concatenate((later, later))
            row = tied[junction - base]
            for arc in range(network.first_arc[junction], network.first_arc[junction + 1]):
                if network.head[arc] != NONE:
                    row[network.head[arc] - base] = True
            for other in range(junction + 1, end):
                if row[other - base]:
                    later[size], row[other - base] = other, False
                    size += 1
            first[junction + 1] = size
            for entry in range(first[junction] + 1, size):  # the nearest inherits the others
                tied[later[first[junction]] - base, later[entry] - base] = True
    return Pattern(first, later[:size], widest)


@kernel
def eliminate(network: Network, pattern: Pattern, compliance: Floats) -> Factor:
    first, later = pattern.first, pattern.later
    pivot, part = np.empty(len(network.supply)), np.empty(len(later))
    tie, ground = np.zeros((pattern.widest, pattern.widest)), np.zeros(len(pivot))
    for site in range(len(network.first_junction) - 1):
        base = network.first_junction[site]
        for junction in range(base, network.first_junction[site + 1]):
            row = tie[junction - base]
            for arc in range(network.first_arc[junction], network.first_arc[junction + 1]):
                if network.head[arc] == NONE:
                    ground[junction] += compliance[arc]
                else:
                    row[network.head[arc] - base] += compliance[arc]
            total = ground[junction]
            for entry in range(first[junction], first[junction + 1]):
                total += row[later[entry] - base]
            pivot[junction] = total
            for entry in range(first[junction], first[junction + 1]):
                part[entry], row[later[entry] - base] = row[later[entry] - base] / total, 0.0
            for entry in range(first[junction], first[junction + 1]):
                ground[later[entry]] += part[entry] * ground[junction]
                theirs, weight = tie[later[entry] - base], part[entry] * total
                for other in range(entry + 1, first[junction + 1]):
                    theirs[later[other] - base] += weight * part[other]
    return Factor(compliance, pivot, part)


@kernel
def respond(network: Network, pattern: Pattern, factor: Factor, paid: Floats) -> Floats:
    """How each arc's flow moves when it is paid this much more a hectare."""
    first, later, head, compliance = pattern.first, pattern.later, network.head, factor.compliance
    count = len(factor.pivot)
    # Payments are first measured against each junction's softest arc. Otherwise their rounding
    # errors, times its huge compliance, would put the junctions out of balance.
    change, worth, pull = np.empty(len(paid)), np.zeros(count + 1), np.zeros(count + 1)
    for junction in range(count - 1, -1, -1):
        start, end = network.first_arc[junction], network.first_arc[junction + 1]
        softest = start
        for arc in range(start, end):
            change[arc] = paid[arc] + worth[head[arc]]
            if compliance[arc] > compliance[softest]:
                softest = arc
        worth[junction] = change[softest]
        for arc in range(start, end):
            change[arc] -= worth[junction]
            pull[junction] += compliance[arc] * change[arc]
            pull[head[arc]] -= compliance[arc] * change[arc]
    for junction in range(count):
        for entry in range(first[junction], first[junction + 1]):
            pull[later[entry]] += factor.part[entry] * pull[junction]
    pull[count] = 0.0
    for junction in range(count - 1, -1, -1):  # `pull` turns into the potential
        potential = pull[junction] / factor.pivot[junction]
        for entry in range(first[junction], first[junction + 1]):
            potential += factor.part[entry] * pull[later[entry]]
        pull[junction] = potential
        for arc in range(network.first_arc[junction], network.first_arc[junction + 1]):
            change[arc] = compliance[arc] * (change[arc] + pull[head[arc]] - potential)
    return change


@kernel
def sensitivities(
    network: Network, pattern: Pattern, factor: Factor, area: Floats, slot: Ints, size: int
) -> Floats:
    """The matrix of `respond`'s hectares, summed by slot. Arcs in slot NONE are left out."""
    matrix, column, own = np.zeros((size, size)), np.full(size, NONE), np.empty(size, np.int64)
    for site in range(len(network.first_junction) - 1):
        base, end = network.first_junction[site], network.first_junction[site + 1]
        hectares, width = area[network.first_arc[base]], 0
        for arc in range(network.first_arc[base], network.first_arc[end]):
            if slot[arc] != NONE and column[slot[arc]] == NONE:
                column[slot[arc]], own[width] = width, slot[arc]
                width += 1
        pulls, reach = np.zeros((end - base, width)), 0
        for junction in range(base, end):
            row = pulls[junction - base]
            for arc in range(network.first_arc[junction], network.first_arc[junction + 1]):
                if slot[arc] != NONE:
                    place, weight = column[slot[arc]], factor.compliance[arc]
                    matrix[slot[arc], slot[arc]] += hectares * weight
                    row[place] += weight
                    reach = max(reach, place + 1)
                    if network.head[arc] != NONE:
                        pulls[network.head[arc] - base, place] -= weight
            for entry in range(pattern.first[junction], pattern.first[junction + 1]):
                theirs, part = pulls[pattern.later[entry] - base], factor.part[entry]
                for place in range(reach):
                    theirs[place] += part * row[place]
            scale = np.sqrt(hectares / factor.pivot[junction])
            for place in range(reach):
                # Far below rounding error, a product only risks slow subnormal arithmetic.
                row[place] = row[place] * scale if abs(row[place]) > 1e-100 else 0.0
        held_back = np.dot(pulls.T, pulls)
        for place in range(width):
            for other in range(width):
                matrix[own[place], own[other]] -= held_back[place, other]
            column[own[place]] = NONE
    return matrix
