"""What one year's solved tree tells the next: its congestion prices, and how far to trust them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.prices.doubt import TreePlan
from model.prices.tree import PriceTree

# A guess is off in proportion to how far a move of the cattle price moves the congestion. These
# are the shares of that to allow for at some years after the last branching, for a move that has
# been met before and for a new one. They decide only the time taken.
_YEARS_AFTER = (-1, 0, 7, 27, 57)
_KNOWN_MOVE = (0.2, 0.025, 0.02, 0.015, 0.005)
_NEW_MOVE = (0.3, 0.06, 0.05, 0.02, 0.005)
_RECURRING_YEARS = 50  # later errors follow the horizon, and repeating them would compound them
_LEAST_REACTION = 0.15  # of the highest congestion


class Guess(NamedTuple):
    tree: PriceTree
    congestion: Floats
    tilt: Floats
    # For each move of the price met so far, the last tree it led to and how far off its guess
    # was. The tree has the same shape every year, so those errors recur.
    errors: Mapping[tuple[int, int], tuple[PriceTree, Floats]]

    @classmethod
    def after(cls, solved: TreePlan, last: "Guess | None") -> "Guess":
        """`last` is the guess that `solved` began from."""
        tree, congestion, errors = solved.tree, solved.solution.congestion, {}
        if last is not None:
            errors = {**last.errors, last._move_to(tree): (tree, congestion - last._shifted(tree))}
        return cls(tree, congestion, solved.tilt, errors)

    def congestion_on(self, tree: PriceTree) -> Floats:
        congestion = self._shifted(tree)
        if (known := self.errors.get(self._move_to(tree))) is not None:
            errors = known[1][:, tree.counterparts(known[0], 0)]
            congestion += errors * (tree.year < _RECURRING_YEARS)
        return np.maximum(congestion, 0)

    def margins_on(self, tree: PriceTree) -> Floats | None:
        """US$/ha by node. None where the last tree did not foresee this price."""
        if not len(self.tree.forks) and self.tree.state[0] != tree.state[0]:
            return None
        low, high = self.congestion[:, self.tree.children[self.tree.children.min(axis=1) >= 0]].T
        reaction = np.abs(high - low).sum(axis=1).max(initial=1.0)
        shares = _KNOWN_MOVE if self._move_to(tree) in self.errors else _NEW_MOVE
        by_node = np.interp(tree.year - tree.depth, _YEARS_AFTER, shares)
        return max(reaction, _LEAST_REACTION * self.congestion.max()) * by_node

    def _move_to(self, tree: PriceTree) -> tuple[int, int]:
        return int(self.tree.state[0]), int(tree.state[0])

    def _shifted(self, tree: PriceTree) -> Floats:
        return self.congestion[:, tree.counterparts(self.tree, 1)]
