"""Model predictive control: solve on the tree, keep the first year's decision, draw, repeat.

The last year stays where the scenario's horizon puts it, so each tree is a year shorter than the
one before. With equal prices the policy therefore follows the deterministic plan.
"""

import dataclasses
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.constants import GAP_TOLERANCE
from model.planner.problem import Plan, Problem, Solution
from model.planner.structured import solve_problem
from model.planner.structured.nearby import solve_nearby
from model.prices.chain import PriceChain
from model.prices.doubt import Game, TreePlan
from model.prices.guess import Guess
from model.prices.tree import price_tree

# Under doubt, most of the certificate's tolerance is left for the gap between plan and adversary.
_GAP, _GAP_UNDER_DOUBT = 0.9 * GAP_TOLERANCE, 0.05 * GAP_TOLERANCE


class Position(NamedTuple):
    """The land at the start of a year, which counts from 0."""

    year: int
    farmland: Floats
    immature: Floats
    guess: Guess | None = None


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
        """The problem faced at `position` when this year's price is in `state`.

        The payments' conditions keep resting on the forest at the deal's start.
        """
        line, chain = self.line, self.chain
        tree = price_tree(chain.odds, state, self.tau, line.node_count - position.year)
        year = position.year + tree.year
        problem = line.at_nodes(
            year,
            farmland=position.farmland,
            immature=position.immature,
            parent=tree.parent,
            discount=line.discount[tree.year],
            cattle_price=line.cattle_price[year] * np.take(chain.levels, tree.state),
        )
        return Game(problem, tree, tree.baseline(chain), self.price_xi, self.discount_rate)

    def decide(self, position: Position, state: int) -> TreePlan:
        game, guess = self.game(position, state), position.guess
        margins = guess and guess.margins_on(game.tree)

        def solver(problem: Problem, congestion: Floats | None) -> Solution:
            if margins is None or congestion is None:
                return solve_problem(problem, congestion=congestion)
            gap = _GAP if self.price_xi == math.inf else _GAP_UNDER_DOUBT
            return solve_nearby(problem, congestion, margins, gap)

        if guess is None or margins is None:
            return game.solve(solver)
        # The tilt depends most on a fork's depth, so it is not shifted by a year.
        tilt = guess.tilt if len(guess.tilt) == len(game.baseline) else None
        return game.solve(solver, guess.congestion_on(game.tree), tilt)

    def advance(self, position: Position, solved: TreePlan) -> Position:
        """Carry out the first year of `solved`."""
        line, now = self.line, first_decision(solved)
        cleared = np.bincount(now.site, now.cleared, line.site_count)
        abandoned = np.bincount(now.site, now.abandoned, line.site_count)
        return Position(
            year=position.year + 1,
            # The clip removes rounding error only.
            farmland=(position.farmland + cleared - abandoned).clip(0, line.usable_land),
            immature=(1 - line.regrowth_rate) * position.immature + abandoned,
            guess=Guess.after(solved, position.guess),
        )


def first_decision(solved: TreePlan, year: int = 0) -> Plan:
    """The root's rows of the plan, dated `year`."""
    plan = solved.solution.plan
    root = plan.rows(plan.node == 0)
    return dataclasses.replace(root, node=root.node + year)
