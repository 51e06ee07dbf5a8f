"""Model predictive control: solve on the tree, keep the first year's decision, draw, repeat.

The last year stays where the scenario's horizon puts it, so each tree is a year shorter than the
one before. With equal prices the policy therefore follows the deterministic plan.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.planner.problem import Plan, Problem, Solution
from model.planner.structured import solve_problem
from model.prices.chain import PriceChain
from model.prices.doubt import Game, TreePlan
from model.prices.tree import PriceTree, price_tree


class Guess(NamedTuple):
    """What one solved tree tells the next."""

    tree: PriceTree
    congestion: Floats
    tilt: Floats
    year: int
    # For each move of the price met so far, the last tree it led to and how far off its guess
    # was. The tree has the same shape every year, so those errors recur.
    errors: Mapping[tuple[int, int], tuple[PriceTree, Floats]]

    def move_to(self, tree: PriceTree) -> tuple[int, int]:
        return int(self.tree.state[0]), int(tree.state[0])

    def shifted(self, tree: PriceTree, year: int) -> Floats:
        return self.congestion[:, tree.counterparts(self.tree, year - self.year)]

    def congestion_on(self, tree: PriceTree, year: int) -> Floats:
        congestion = self.shifted(tree, year)
        if (known := self.errors.get(self.move_to(tree))) is not None:
            congestion += known[1][:, tree.counterparts(known[0], 0)]
        return np.maximum(congestion, 0)


class Position(NamedTuple):
    """The land at the start of a year, which counts from 0."""

    year: int
    farmland: Floats
    immature: Floats
    guess: Guess | None = None

    def next_guess(self, solved: TreePlan) -> Guess:
        tree, congestion, last = solved.tree, solved.solution.congestion, self.guess
        errors = {}
        if last is not None:
            error = congestion - last.shifted(tree, self.year)
            errors = {**last.errors, last.move_to(tree): (tree, error)}
        return Guess(tree, congestion, solved.tilt, self.year, errors)


@dataclass(frozen=True, eq=False)
class Policy:
    # The problem without branches. Its `cattle_price` is what multiplies the chain's prices.
    line: Problem
    chain: PriceChain
    tau: int
    price_xi: float
    discount_rate: float

    @property
    def start(self) -> Position:
        return Position(0, self.line.farmland, np.zeros(self.line.site_count))

    def game(self, position: Position, state: int) -> Game:
        """The problem faced at `position` when this year's price is in `state`."""
        line, chain = self.line, self.chain
        tree = price_tree(chain.transition, state, self.tau, line.node_count - position.year)
        year = position.year + tree.year
        problem = line.replace(
            farmland=position.farmland,
            immature=position.immature,
            parent=tree.parent,
            discount=line.discount[tree.year],
            emission_price=line.emission_price[year],
            cattle_price=line.cattle_price[year] * np.take(chain.prices, tree.state),
        )
        return Game(problem, tree, tree.baseline(chain), self.price_xi, self.discount_rate)

    def decide(self, position: Position, state: int) -> TreePlan:
        game, guess = self.game(position, state), position.guess
        if guess is None:
            return game.solve(_structured)
        # The tilt depends most on a fork's depth, so it is not shifted by a year.
        tilt = guess.tilt if len(guess.tilt) == len(game.baseline) else None
        return game.solve(_structured, guess.congestion_on(game.tree, position.year), tilt)

    def advance(self, position: Position, solved: TreePlan) -> Position:
        """Carry out the first year of `solved`."""
        line, now = self.line, first_decision(solved)
        cleared = np.bincount(now.site, now.cleared, line.site_count)
        abandoned = np.bincount(now.site, now.abandoned, line.site_count)
        return Position(
            year=position.year + 1,
            # The clip removes rounding error only.
            farmland=(position.farmland + cleared - abandoned).clip(0, line.land),
            immature=(1 - line.regrowth_rate) * position.immature + abandoned,
            guess=position.next_guess(solved),
        )


def first_decision(solved: TreePlan, year: int = 0) -> Plan:
    """The root's rows of the plan, dated `year`."""
    plan = solved.solution.plan
    root = plan.node == 0
    return Plan(plan.site[root], plan.node[root] + year, plan.cleared[root], plan.abandoned[root])


def _structured(problem: Problem, congestion: Floats | None) -> Solution:
    return solve_problem(problem, congestion=congestion)
