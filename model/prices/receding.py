"""Model predictive control: solve on the tree, keep the first year's decision, draw, repeat.

The last year stays where the scenario's horizon puts it, so each tree is a year shorter than the
one before. With equal prices the policy therefore follows the deterministic plan.
"""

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


class Position(NamedTuple):
    """The land at the start of a year, which counts from 0."""

    year: int
    farmland: Floats
    immature: Floats
    guess: Guess | None = None

    def knowing(self, solved: TreePlan) -> "Position":
        guess = Guess(solved.tree, solved.solution.congestion, solved.tilt, self.year)
        return self._replace(guess=guess)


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
        alike = game.tree.counterparts(guess.tree, position.year - guess.year)
        # The tilt depends most on a fork's depth, so it is not shifted by a year.
        tilt = guess.tilt if len(guess.tilt) == len(game.baseline) else None
        return game.solve(_structured, guess.congestion[:, alike], tilt)

    def advance(self, position: Position, solved: TreePlan) -> Position:
        """Carry out the first year of `solved`."""
        line, now = self.line, first_decision(solved)
        cleared = np.bincount(now.site, now.cleared, line.site_count)
        abandoned = np.bincount(now.site, now.abandoned, line.site_count)
        return position.knowing(solved)._replace(
            year=position.year + 1,
            # The clip removes rounding error only.
            farmland=(position.farmland + cleared - abandoned).clip(0, line.land),
            immature=(1 - line.regrowth_rate) * position.immature + abandoned,
        )


def first_decision(solved: TreePlan, year: int = 0) -> Plan:
    """The root's rows of the plan, dated `year`."""
    plan = solved.solution.plan
    root = plan.node == 0
    return Plan(plan.site[root], plan.node[root] + year, plan.cleared[root], plan.abandoned[root])


def _structured(problem: Problem, congestion: Floats | None) -> Solution:
    return solve_problem(problem, congestion=congestion)
