"""The tree of price histories: it branches for τ years, and then each price stays put.

A node is a year with the prices seen up to it, so a decision made there cannot depend on a later
price. Branches that the chain cannot take are left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.arrays import Floats, Ints
from model.prices.chain import PriceChain


@dataclass(frozen=True, eq=False)
class PriceTree:
    # One value a node, in depth-first order.
    parent: Ints
    year: Ints  # 0 at the root
    state: Ints
    # The nodes after which the price is drawn, parents first, and the child that each has in the
    # low and the high state (−1 where that cannot happen).
    forks: Ints
    children: Ints
    lines: Ints  # the nodes from the root to each leaf: leaves × years

    def baseline(self, chain: PriceChain) -> Floats:
        """The chain's probabilities of the low and the high child: forks × 2."""
        return np.array(chain.odds)[self.state[self.forks]]

    def probability(self, branching: Floats) -> Floats:
        """Each node's probability, given those of each fork's children."""
        step = np.ones(len(self.parent) + 1)  # the spare last entry takes the missing children
        step[self.children] = branching
        probability = np.empty(len(self.parent))
        probability[self.lines] = step[self.lines].cumprod(axis=1)
        return probability

    def history(self, node: int) -> Ints:
        """The states from the root to `node`."""
        year = self.year[node]
        return self.state[self.lines[np.argmax(self.lines[:, year] == node), : year + 1]]

    def counterparts(self, earlier: "PriceTree", years_ago: int) -> Ints:
        """For each node, the node of `earlier` in the same year whose prices are most alike."""
        years = np.minimum(np.arange(self.lines.shape[1]) + years_ago, earlier.lines.shape[1] - 1)
        compared = max(self.depth, earlier.depth) + 1
        ours = self.state[self.lines[:, :compared]]
        theirs = earlier.state[earlier.lines[:, years[:compared]]]
        # The last price lasts for ever, so it counts most; then come the earliest.
        weight = 0.5 ** np.arange(ours.shape[1])
        weight[-1] = 2
        closest = ((ours[:, None] == theirs) @ weight).argmax(axis=1)
        nodes = np.empty(len(self.parent), np.int64)
        # A node that lines share takes the line on which its own price lasts longest.
        for line in np.argsort(-(np.diff(ours) != 0).sum(axis=1), kind="stable"):
            nodes[self.lines[line]] = earlier.lines[closest[line], years]
        return nodes

    @property
    def depth(self) -> int:
        """The last year to which the price branches."""
        return int(self.year[self.forks].max(initial=-1)) + 1


@lru_cache(maxsize=32)
def price_tree(odds: tuple[tuple[float, ...], ...], start: int, tau: int, years: int) -> PriceTree:
    """The tree over `years` from the state `start`."""
    parent: list[int] = []
    year: list[int] = []
    state: list[int] = []
    children: dict[int, list[int]] = {}
    lines = []

    def grow(line: list[int], now: int) -> int:
        node, depth = len(parent), len(line)
        branches = depth < min(tau, years - 1)
        length = 1 if branches else years - depth
        parent.extend([line[-1] if line else -1, *range(node, node + length - 1)])
        year.extend(range(depth, depth + length))
        state.extend([now] * length)
        line = [*line, *range(node, node + length)]
        if branches:
            children[node] = [
                grow(line, then) if chance > 0 else -1 for then, chance in enumerate(odds[now])
            ]
        else:
            lines.append(line)
        return node

    grow([], start)
    forks = sorted(children)
    return PriceTree(
        parent=np.array(parent, np.int64),
        year=np.array(year, np.int64),
        state=np.array(state, np.int64),
        forks=np.array(forks, np.int64),
        children=np.array([children[fork] for fork in forks], np.int64).reshape(-1, 2),
        lines=np.array(lines, np.int64),
    )
