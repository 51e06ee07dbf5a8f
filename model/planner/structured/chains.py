"""Kernels over the candidate switches, which form one small tree in each site.

`before[e]` is the site's last switch on the way to e, or NONE; `sign[e]` is +1 to clear and −1 to
abandon. Of the land that could switch at e, the share `flow` does and the share `stay` does not.
Arrays of shape 2 × switches hold flow in row 0 and stay in row 1, or the multipliers of each.
"""

import numpy as np

from model.arrays import Flags, Floats, Ints
from model.planner.compiled import kernel

NONE = -1
_EMPTY_SHARE = 1e-13


@kernel
def link(subtree_end: Ints, farmed: Floats, site: Ints, step: Ints) -> tuple[Ints, Ints]:
    """The switches that some land can reach, and `before` among those."""
    kept, before = np.empty(len(site), np.int64), np.empty(len(site), np.int64)
    count = 0
    for switch in range(len(site)):
        last = count - 1 if count and site[kept[count - 1]] == site[switch] else NONE
        while last != NONE and subtree_end[step[kept[last]] >> 1] <= step[switch] >> 1:
            last = before[last]
        share = farmed[site[switch]]
        if last != NONE or (share if step[switch] & 1 else 1 - share) > _EMPTY_SHARE:
            kept[count], before[count] = switch, last
            count += 1
    return kept[:count], before[:count]


@kernel
def shares(before: Ints, sign: Floats, farmed: Floats, taken: Floats) -> Floats:
    """Flow and stay, if each switch takes the part `taken` of the land that reaches it."""
    result, held = np.empty((2, len(before))), np.empty((2, len(before)))
    for switch in range(len(before)):
        last, source = before[switch], int(sign[switch] < 0)
        if last == NONE:
            held[0, switch], held[1, switch] = 1 - farmed[switch], farmed[switch]
        else:
            held[0, switch], held[1, switch] = held[0, last], held[1, last]
        result[0, switch] = held[source, switch] * taken[switch]
        result[1, switch] = held[source, switch] * (1 - taken[switch])
        held[source, switch] = result[1, switch]
        held[1 - source, switch] += result[0, switch]
    return result


@kernel
def multipliers(before: Ints, sign: Floats, net: Floats, softness: Floats) -> Floats:
    """What a hectare loses by switching, and by staying, given the switches' net payoffs.

    This is the dynamic programme over the candidates, with its max rounded off by `softness`.
    """
    result, advantage = np.empty((2, len(before))), np.zeros(len(before))
    for switch in range(len(before) - 1, -1, -1):
        gain, soft = net[switch] + sign[switch] * advantage[switch], softness[switch]
        middle = soft + np.sqrt(gain * gain / 4 + soft * soft)
        result[0, switch] = max(middle - gain / 2, soft)
        result[1, switch] = max(middle + gain / 2, soft)
        if before[switch] != NONE:
            advantage[before[switch]] += advantage[switch] - sign[switch] * result[1, switch]
    return result


@kernel
def even_split(before: Ints) -> Floats:
    """The `taken` that spreads a site's land evenly over its switches."""
    ahead = np.ones(len(before))
    for switch in range(len(before) - 1, -1, -1):
        if before[switch] != NONE:
            ahead[before[switch]] = max(ahead[before[switch]], ahead[switch] + 1)
    return 1 / (ahead + 1)


@kernel
def snapped(before: Ints, sign: Floats, farmed: Floats, primal: Floats, zero: Flags) -> Floats:
    """Feasible flows with exact zeros where an interior point only came near them."""
    count = len(before)
    # A stretch between two switches that stay open has one share: a bound, if it touches one.
    pinned = np.full(count, np.nan)
    for switch in range(count - 1, -1, -1):
        if zero[1, switch]:
            pinned[switch] = (1 + sign[switch]) / 2
        if zero[0, switch] and before[switch] != NONE and not np.isnan(pinned[switch]):
            pinned[before[switch]] = pinned[switch]
    flow, share = np.empty(count), np.empty(count)
    for switch in range(count):
        last = farmed[switch] if before[switch] == NONE else share[before[switch]]
        wanted = 1 - primal[1, switch] if sign[switch] > 0 else primal[1, switch]
        wanted = min(max(wanted if np.isnan(pinned[switch]) else pinned[switch], 0.0), 1.0)
        flow[switch] = 0.0 if zero[0, switch] else max(sign[switch] * (wanted - last), 0.0)
        share[switch] = wanted if flow[switch] > 0 else last
    return flow


@kernel
def cut_back(before: Ints, sign: Floats, farmed: Floats, wanted: Floats) -> Floats:
    """The wanted flows, each limited to the land that is there."""
    flow, share = np.empty(len(before)), np.empty(len(before))
    for switch in range(len(before)):
        last = farmed[switch] if before[switch] == NONE else share[before[switch]]
        flow[switch] = max(min(wanted[switch], 1 - last if sign[switch] > 0 else last), 0.0)
        share[switch] = last + sign[switch] * flow[switch]
    return flow


@kernel
def eliminate(before: Ints, primal: Floats, dual: Floats, damping: float) -> Floats:
    """Factors each site's barrier Hessian, a tree of springs: one from each switch to the one
    before it, and one to the ground. Returns 1 / pivot, and the parts of the pivot that are the
    spring above and everything below. No step subtracts, so none loses accuracy."""
    count = len(before)
    factor = np.empty((3, count))
    for switch in range(count):
        factor[1, switch] = dual[0, switch] / primal[0, switch]
        factor[2, switch] = dual[1, switch] / primal[1, switch] + damping * factor[1, switch]
    for switch in range(count - 1, -1, -1):
        above, below = factor[1, switch], factor[2, switch]
        inverse = 1 / (above + below)
        factor[0, switch] = inverse
        factor[1, switch], factor[2, switch] = above * inverse, below * inverse
        if before[switch] != NONE:
            factor[2, before[switch]] += above * (below * inverse + damping)
    return factor


@kernel
def respond(before: Ints, sign: Floats, factor: Floats, on_flow: Floats, on_stay: Floats) -> Floats:
    """How flow and stay move when each is paid this much more a hectare."""
    count = len(before)
    change = np.empty((2, count))
    for switch in range(count):
        change[1, switch] = -sign[switch] * on_stay[switch]
    # Most switches follow their neighbour. What passes between those stays in a register.
    passed = 0.0
    for index in range(count - 1, -1, -1):
        at = np.uint64(index)
        pull, push, last = change[1, at] + passed, sign[at] * on_flow[at], before[at]
        change[0, at] = (pull + push) * factor[0, at]
        follows = 1.0 * (last == index - 1)
        passed = follows * factor[1, at] * pull - follows * factor[2, at] * push
        if np.uint64(last) < np.uint64(max(index - 1, 0)):  # further back, and not NONE
            change[1, last] += factor[1, at] * pull - factor[2, at] * push
    passed = 0.0
    for switch in range(count):
        last, own = before[switch], change[0, switch]
        above = passed * (last == switch - 1)
        if np.uint64(last) < np.uint64(max(switch - 1, 0)):
            above = -sign[last] * change[1, last]
        passed = own + factor[1, switch] * above
        change[0, switch] = sign[switch] * (own - factor[2, switch] * above)
        change[1, switch] = -sign[switch] * passed
    return change


@kernel
def sensitivities(
    before: Ints, sign: Floats, area: Floats, factor: Floats, slot: Ints, size: int
) -> Floats:
    """The matrix of `respond`'s hectares, summed by slot, for sites without branches.

    Slots rise along a site, and the lower triangle is filled. The inverse of a tridiagonal matrix
    is a product of ratios, so a site with m switches takes m² / 2 multiplications.
    """
    matrix, reach = np.zeros((size, size)), np.empty(size)
    first, variance = 0, 0.0
    for switch in range(len(before)):
        if before[switch] == NONE:
            first, variance = switch, 0.0
        inverse, kept, lost = factor[0, switch], factor[1, switch], factor[2, switch]
        row, scale = np.uint64(slot[switch]), -sign[switch] * lost
        for earlier in range(switch - first):
            matrix[row, np.uint64(slot[np.uint64(first + earlier)])] += scale * reach[earlier]
            # Far below rounding error, a product only risks slow subnormal arithmetic.
            reach[earlier] = reach[earlier] * kept if abs(reach[earlier]) > 1e-100 else 0.0
        matrix[row, row] += area[switch] * (lost * lost * variance + inverse)
        reach[switch - first] = area[switch] * sign[switch] * (inverse - lost * kept * variance)
        variance = kept * kept * variance + inverse
    return matrix
