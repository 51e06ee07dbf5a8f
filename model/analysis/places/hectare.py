"""The accounts of one hectare, which explain why its site goes the way it does.

Sites meet only in the yearly totals cleared and abandoned, and the solution prices those. At these
prices each hectare decides alone, and switches use in the year where this gain, discounted to the
start, is largest (never, if it is nowhere above zero):

    clearing forest:      cattle income − carbon − payments − fee − adjustment + switching back
    abandoning farmland:  carbon + payments − cattle income − adjustment + switching back

Each term is a present value over the rest of the horizon, seen from the year of the switch.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from model.analysis.places.layers import NOTICEABLE_SHARE
from model.arrays import Floats, Ints
from model.planner.payoffs import CarbonPayoffs, Payoffs, payoffs
from model.planner.problem import Problem
from model.planner.run import Run

_FOREST, _FARMLAND = 0, 1


class Reason(StrEnum):
    SWITCHES = "switches"
    WORTH_MORE_AS_IS = "worth_more_as_is"
    GAIN_TOO_SMALL = "gain_too_small"  # the other use earns more, but not the cost of switching
    FORBIDDEN = "forbidden"  # protection, or a moratorium
    NO_SUCH_LAND = "no_such_land"


@dataclass(frozen=True)
class Hectare:
    """The accounts of switching use, in US$/ha, in `switch_year` or else in the start year."""

    hectares: float  # of this use at the start
    reason: Reason
    switch_year: int | None
    # In the horizon's second half. A young forest grows fastest, so even good pasture is given up
    # as the end draws near.
    near_horizon: bool
    cattle_income: float  # after any tax
    carbon_value: float  # felled or regrown carbon, and the herd's emissions
    clearing_fee: float
    adjustment_cost: float  # of one more hectare in that year, with the price of any limit
    switching_back: float  # what a later switch back adds, if it switches at all
    gain: float
    # The constant carbon price, transfer included, that makes the two uses equal; US$/t CO2e.
    break_even_price: float | None
    cattle_income_2017: float  # had the switch been made in the start year
    carbon_value_2017: float
    payments: float = 0.0  # for standing forest and avoided clearing, which the forest earns
    back_year: int | None = None  # when switching back pays best


def hectares(run: Run, row: int) -> tuple[Hectare, Hectare]:
    """The forest's accounts and the farmland's. Arrays below are use × year, discounted."""
    problem, discount = run.problem, run.problem.discount
    payoff = payoffs(problem)
    at_one_dollar = payoffs(problem.replace(emission_price=np.ones_like(discount)))
    barred = problem.clearing_quota == 0 or (
        problem.protected is not None and problem.protected[row]
    )
    noticeable = NOTICEABLE_SHARE * problem.land[row]
    all_reserved = problem.usable_land[row] - problem.farmland[row] <= noticeable

    def carbon_value(prices: Payoffs) -> Floats:
        stock = np.array([prices.felling, prices.regrowth])
        return problem.carbon_density[row] * stock + prices.farm_emissions

    cattle = problem.productivity[row] * payoff.cattle
    carbon, tonnes = carbon_value(payoff), carbon_value(at_one_dollar)
    paid = np.array([payoff.forest_rent + payoff.forfeit, payoff.forest_rent])
    fee = np.array([payoff.fee, np.zeros_like(discount)])
    adjustment = run.solution.congestion * discount
    if problem.clearing_quota == 0:
        adjustment[_FOREST] = 0  # a moratorium has no price: it is given as the reason
    edge = np.array([[1], [-1]]) * (cattle - carbon - paid)
    once = edge - fee - adjustment
    allowed = np.where([[barred], [False]], -np.inf, once)
    back, back_at = _switching_back(problem, payoff, problem.carbon_density[row], allowed)
    areas = (problem.land[row] - problem.farmland[row], problem.farmland[row])
    moved = _first_moves(run, row) > noticeable

    def accounts(use: int) -> Hectare:
        switches = areas[use] > 0 and moved[use].any()
        at = int(moved[use].argmax()) if switches else 0
        if switches:
            reason = Reason.SWITCHES
        elif areas[use] <= 0:
            reason = Reason.NO_SUCH_LAND
        elif use == _FOREST and (barred or all_reserved) and edge[use].max() > 0:
            reason = Reason.FORBIDDEN
        else:
            reason = Reason.GAIN_TOO_SMALL if edge[use, at] > 0 else Reason.WORTH_MORE_AS_IS
        later = back[use, at] if switches else 0.0
        even = (cattle[at] - paid[use, at]) / tonnes[use, at] if tonnes[use, at] else None
        return Hectare(
            hectares=float(areas[use]),
            reason=reason,
            switch_year=int(run.years[at]) if switches else None,
            near_horizon=at > len(discount) / 2,
            cattle_income=float(cattle[at] / discount[at]),
            carbon_value=float(carbon[use, at] / discount[at]),
            clearing_fee=float(fee[use, at] / discount[at]),
            adjustment_cost=float(adjustment[use, at] / discount[at]),
            switching_back=float(later / discount[at]),
            gain=float((once[use, at] + later) / discount[at]),
            break_even_price=None if even is None else float(even),
            cattle_income_2017=float(cattle[0]),
            carbon_value_2017=float(carbon[use, 0]),
            payments=float(paid[use, at] / discount[at]),
            back_year=int(run.years[back_at[use, at]]) if later > 0 else None,
        )

    return accounts(_FOREST), accounts(_FARMLAND)


def _first_moves(run: Run, row: int) -> Floats:
    """The site's mature forest cleared, and its land abandoned, in each year."""
    plan = run.solution.plan.rows(run.solution.plan.site == row)
    flows = (np.where(plan.ungrown > 0, 0, plan.cleared), plan.abandoned)
    return np.array([np.bincount(plan.node, flow, run.problem.node_count) for flow in flows])


def _switching_back(
    problem: Problem, payoff: Payoffs, density: float, once: Floats
) -> tuple[Floats, Ints]:
    """For a first switch in each year: the most that all later ones add, and when the next is.

    `once` values every switch as if on mature forest, or on the farmland of the start.
    """
    years, first, later = problem.node_count, payoff.credited, payoff.uncredited
    ungrown = problem.physical * (1 - problem.regrowth_rate) ** np.arange(years)
    as_farmland = np.zeros(years + 1)  # cleared land that is free to be abandoned from each year
    abandoned_in = np.zeros(years + 1, np.int64)

    def ending(prices: CarbonPayoffs, start: int) -> tuple[float, int]:
        """The most that clearing adds to regrowth begun in `start`, and its year."""
        ends = slice(start + 1, years)
        spared = ungrown[: years - start - 1] * (prices.felling - prices.growing)[ends]
        carbon = density * ((first.felling - prices.felling)[ends] + spared)
        gains = np.append(0, once[_FOREST, ends] + carbon + as_farmland[start + 2 :])
        return float(gains.max()), start + int(gains.argmax())

    for year in reversed(range(years)):
        unpaid = density * (first.regrowth[year] - later.regrowth[year])
        now = once[_FARMLAND, year] - unpaid + ending(later, year)[0]
        as_farmland[year], abandoned_in[year] = max(
            (now, year), (as_farmland[year + 1], abandoned_in[year + 1])
        )
    ends, end_years = zip(*(ending(first, year) for year in range(years)), strict=True)
    return np.array([as_farmland[:-1], ends]), np.array([abandoned_in[:-1], end_years])
