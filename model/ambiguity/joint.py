"""The interior-point step that moves plan, prices and shifts together.

The shifts are eliminated last: their Hessian gains the planner's reaction to them.
"""

from typing import Protocol

import numpy as np
from scipy.linalg import blas

from model.ambiguity.adversary import LONGEST_LOG_STEP, factor_definite, solve_definite
from model.ambiguity.rows import Rows, cross, times, weighted_sum
from model.ambiguity.tilt import Tilt
from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.structured.chains import NONE
from model.planner.structured.interior import InteriorPoint
from model.planner.structured.master import Master
from model.planner.structured.newton import PathSystem
from model.planner.structured.pricing import Land

Pair = tuple[Floats, Floats]  # for θ, then γ


class Shifting(Protocol):
    """Land whose θ and γ follow the shifts."""

    tilts: tuple[Tilt, Tilt]
    precision: Floats  # of both shifts
    shifts: Pair
    land: Land
    idle_exposures: Pair
    dollars_a_nat: float

    def shift_to(self, shifts: Pair) -> None: ...

    def largest_log_change(self, steps: list[Floats]) -> float: ...


class JointPoint(InteriorPoint):
    """For problems without branches."""

    system: PathSystem

    def __init__(self, state: Shifting, master: Master, prices: Floats, softness: float) -> None:
        super().__init__(master, prices, softness)
        self.state, self._first_shifts = state, state.shifts
        self._rises = np.zeros((2, *self.primal.shape))
        self._rises[:, 0] = rates = np.array([master.per_productivity, master.per_density])
        self._stakes = rates * (master.area / state.dollars_a_nat)
        self._idle = np.array(state.idle_exposures) / state.dollars_a_nat
        self._split = state.tilts[0].size

    def start_again(self) -> None:
        self.state.shift_to(self._first_shifts)
        self.master.reprice(self.state.land)
        super().start_again()

    def factorise(self) -> None:
        super().factorise()
        state, master = self.state, self.master
        exposed = self._exposures(self.primal[0]) + self._idle
        theta, gamma = map(Tilt.expansion, state.tilts, state.shifts, exposed)
        self._jacobians = by_theta, by_gamma = theta.jacobian, gamma.jacobian
        self._gradient = np.concatenate([theta.gradient, gamma.gradient])

        # How the flows answer a unit rise in every site's θ, and in every γ, at fixed prices.
        self._answers = to_theta, to_gamma = [
            master.respond(self.factor, paid) for paid in self._rises
        ]
        (theta_theta, theta_gamma), (_, gamma_gamma) = map(
            self._exposures, (to_theta[0], to_gamma[0])
        )
        split, size = self._split, len(self._gradient)
        hessian = np.zeros((size, size), order="F")  # only its lower triangle is read
        hessian[:split, :split] = theta.hessian + cross(by_theta, theta_theta, by_theta)
        hessian[split:, :split] = cross(by_gamma, theta_gamma, by_theta)
        hessian[split:, split:] = gamma.hessian + cross(by_gamma, gamma_gamma, by_gamma)

        totals = np.zeros((len(master.rows), size))
        places = (master.site, master.slot, master.rows_of_slot, master.area)
        _add_totals(*places, to_theta[0], by_theta, totals, 0)
        _add_totals(*places, to_gamma[0], by_gamma, totals, split)
        self._halfway = self.system.forward(totals)
        hessian = blas.dsyrk(
            -1 / state.dollars_a_nat, self._halfway.T, 1.0, hessian, lower=True, overwrite_c=True
        )
        self._hessian = factor_definite(hessian, state.precision)

    def direction(self, aim: Floats) -> Pair:
        change = self.unpriced_change(aim)
        halfway = self.system.forward(self.excess(change, np.zeros(len(self.prices))))
        moved = np.concatenate(list(map(weighted_sum, self._exposures(change[0]), self._jacobians)))
        moved -= halfway @ self._halfway / self.state.dollars_a_nat
        step = -solve_definite(self._hessian, self._gradient + moved)
        self._shift_steps = [step[: self._split], step[self._split :]]
        price_change = self.system.backward(halfway + self._halfway @ step)
        self.add_reaction(price_change, change)
        for answer, rows, part in zip(
            self._answers, self._jacobians, self._shift_steps, strict=True
        ):
            _add_answer(self.master.site, times(rows, part), answer, change)
        return change, self.refined(change, price_change)

    def longest_step(self) -> float:
        largest = self.state.largest_log_change(self._shift_steps)
        return LONGEST_LOG_STEP / max(largest, LONGEST_LOG_STEP)

    def move(self, length: float, price_change: Floats) -> None:
        super().move(length, price_change)
        (theta, gamma), (theta_step, gamma_step) = self.state.shifts, self._shift_steps
        self.state.shift_to((theta + length * theta_step, gamma + length * gamma_step))
        self.master.reprice(self.state.land)

    def _exposures(self, flow: Floats) -> Floats:
        """What `flow` stakes on each site's θ and γ, in nats: 2 × sites."""
        return _by_site(self.master.site, self._stakes, flow, self._idle.shape[1])


@kernel
def _by_site(site: Ints, stakes: Floats, flow: Floats, sites: int) -> Floats:
    result = np.zeros((2, sites))
    own, on_theta, on_gamma = 0, 0.0, 0.0
    for switch in range(len(site)):
        if site[switch] != own:
            result[0, own], result[1, own] = on_theta, on_gamma
            own = site[switch]
            on_theta, on_gamma = result[0, own], result[1, own]
        on_theta += stakes[0, switch] * flow[switch]
        on_gamma += stakes[1, switch] * flow[switch]
    result[0, own], result[1, own] = on_theta, on_gamma
    return result


@kernel
def _add_totals(
    site: Ints,
    slot: Ints,
    rows_of_slot: Ints,
    area: Floats,
    answer: Floats,
    jacobian: Rows,
    totals: Floats,
    first: int,
) -> None:
    """How each row's hectares answer each coordinate of a shift, from column `first` on."""
    for switch in range(len(site)):
        own, hectares = np.uint64(site[switch]), area[switch] * answer[switch]
        for place in range(3):
            row = rows_of_slot[np.uint64(slot[switch]), place]
            if row != NONE:
                for entry in range(jacobian.columns.shape[1]):
                    column = np.uint64(first + jacobian.columns[own, entry])
                    totals[np.uint64(row), column] += hectares * jacobian.values[own, entry]


@kernel
def _add_answer(site: Ints, rise: Floats, answer: Floats, change: Floats) -> None:
    for side in range(len(change)):
        for switch in range(len(site)):
            change[side, switch] += rise[np.uint64(site[switch])] * answer[side, switch]
