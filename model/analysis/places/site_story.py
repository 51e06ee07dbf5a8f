"""Why one site goes the way it does, in dollars a hectare.

Sites meet only in the yearly totals cleared and abandoned, and the solution prices those. At these
prices each hectare decides alone, and switches use in the year where this gain, discounted to
2017, is largest (never, if it is nowhere above zero):

    clearing forest:      cattle income − carbon value − fee − adjustment cost + switching back
    abandoning farmland:  carbon value − cattle income − adjustment cost + switching back

Each term is a present value over the rest of the horizon, seen from the year of the switch.
"""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from model.analysis.places.layers import first_year_of_change
from model.analysis.places.observed import observed_by_site
from model.arrays import Floats, Ints
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.planner.payoffs import Payoffs, payoffs
from model.planner.run import Run
from model.scenario import Scenario
from model.sites import geography
from model.validation import checked_integer


class Reason(StrEnum):
    SWITCHES = "switches"
    WORTH_MORE_AS_IS = "worth_more_as_is"
    GAIN_TOO_SMALL = "gain_too_small"  # the other use earns more, but not the cost of switching
    FORBIDDEN = "forbidden"  # protection, or a moratorium
    NO_SUCH_LAND = "no_such_land"


@dataclass(frozen=True)
class Hectare:
    """The accounts of switching use, in US$/ha, in `switch_year` or else in 2017."""

    hectares: float  # of this use in 2017
    reason: Reason
    switch_year: int | None
    # In the horizon's second half. A young forest grows fastest, so even good pasture is given up
    # as the end draws near.
    near_horizon: bool
    cattle_income: float  # after any tax
    carbon_value: float  # felled or regrown carbon, and the herd's emissions
    clearing_fee: float
    adjustment_cost: float  # of one more hectare in that year; includes the price of a quota
    switching_back: float  # what a later switch back adds, if it switches at all
    gain: float
    # The constant carbon price, transfer included, that makes the first two equal; US$/t CO2e.
    break_even_price: float | None
    cattle_income_2017: float  # had the switch been made at once
    carbon_value_2017: float


@dataclass(frozen=True, eq=False)
class SiteStory:
    scenario: Scenario
    site: int
    state: str | None  # the code of the state that holds most of it
    land: float
    carbon_density: float
    productivity: float
    forest: Hectare  # is it cleared?
    farmland: Hectare  # is it left to regrow?
    churned_hectares: float  # cleared and abandoned in one year, to be paid for the regrowth
    years: Ints
    farmland_path: Floats  # ha
    carbon_path: Floats  # t CO2e
    observed_years: Ints
    observed_farmland: Floats

    def share(self, hectares: Floats) -> Floats:
        """As a fraction of the site's land."""
        return hectares / self.land if self.land else np.zeros_like(hectares)

    def to_dict(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario.to_dict(),
            "site": self.site,
            "state": self.state,
            "land_ha": self.land,
            "gamma": self.carbon_density,
            "theta": self.productivity,
            "forest": asdict(self.forest),
            "farmland": asdict(self.farmland),
            "churned_ha": self.churned_hectares,
            "observed": {
                "year": self.observed_years.tolist(),
                "farmland_ha": self.observed_farmland.tolist(),
            },
            "trajectory": {
                "year": self.years.tolist(),
                "farmland_ha": self.farmland_path.tolist(),
                "agricultural_share": self.share(self.farmland_path).tolist(),
                "carbon_stock_t": self.carbon_path.tolist(),
            },
        }


def site_position(run: Run, site: int) -> int:
    """The row of the site whose id is `site`."""
    found = np.flatnonzero(run.sites.ids == checked_integer("site", site, 0, 2**63 - 1))
    if not len(found):
        ids = run.sites.ids
        raise InputError(f"there is no site {site}: ids run from {ids.min()} to {ids.max()}")
    return int(found[0])


def site_story(run: Run, site: int) -> SiteStory:
    row, sites = site_position(run, site), run.sites
    observed_years, observed = observed_by_site(sites)
    forest, farmland = _hectares(run, row)
    return SiteStory(
        scenario=run.scenario,
        site=int(sites.ids[row]),
        state=str(geography.main_state(sites)[row]) if geography.has_geography(sites) else None,
        land=float(sites.land[row]),
        carbon_density=float(run.problem.carbon_density[row]),
        productivity=float(run.problem.productivity[row]),
        forest=forest,
        farmland=farmland,
        churned_hectares=_churned(run, row),
        years=run.years,
        farmland_path=run.states[0][:, row].copy(),
        carbon_path=run.states[1][:, row].copy(),
        observed_years=observed_years,
        observed_farmland=observed[:, row],
    )


def _churned(run: Run, row: int) -> float:
    plan = run.solution.plan
    here = plan.site == row
    by_year = (np.bincount(plan.node[here], flow[here]) for flow in (plan.cleared, plan.abandoned))
    return float(np.minimum(*by_year).sum())


def _hectares(run: Run, row: int) -> tuple[Hectare, Hectare]:
    """The forest's accounts and the farmland's. Arrays below are use × year, discounted."""
    problem, discount = run.problem, run.problem.discount
    payoff = payoffs(problem)
    at_one_dollar = payoffs(problem.replace(emission_price=np.ones_like(discount)))
    forbidden = problem.clearing_quota == 0 or (
        problem.protected is not None and problem.protected[row]
    )

    def carbon_value(prices: Payoffs) -> Floats:
        stock = np.array([prices.felling, prices.regrowth])
        return problem.carbon_density[row] * stock + prices.farm_emissions

    cattle = problem.productivity[row] * payoff.cattle
    carbon, tonnes = carbon_value(payoff), carbon_value(at_one_dollar)
    fee = np.array([payoff.fee, np.zeros_like(discount)])
    adjustment = run.solution.congestion * discount
    if problem.clearing_quota == 0:
        adjustment[0] = 0  # a moratorium has no price: it is given as the reason
    edge = np.array([cattle - carbon[0], carbon[1] - cattle])
    once = edge - fee - adjustment
    back = _switching_back(np.where([[forbidden], [False]], -np.inf, once))
    hectares = (problem.land[row] - problem.farmland[row], problem.farmland[row])

    def accounts(use: int, direction: int) -> Hectare:
        first = first_year_of_change(run, direction)[row]
        switches = hectares[use] > 0 and not np.isnan(first)
        at = int(first) - FIRST_YEAR if switches else 0
        if switches:
            reason = Reason.SWITCHES
        elif hectares[use] <= 0:
            reason = Reason.NO_SUCH_LAND
        elif forbidden and use == 0 and edge[use].max() > 0:
            reason = Reason.FORBIDDEN
        else:
            reason = Reason.GAIN_TOO_SMALL if edge[use, at] > 0 else Reason.WORTH_MORE_AS_IS
        later = back[use, at] if switches else 0.0
        return Hectare(
            hectares=float(hectares[use]),
            reason=reason,
            switch_year=int(first) if switches else None,
            near_horizon=at > len(discount) / 2,
            cattle_income=float(cattle[at] / discount[at]),
            carbon_value=float(carbon[use, at] / discount[at]),
            clearing_fee=float(fee[use, at] / discount[at]),
            adjustment_cost=float(adjustment[use, at] / discount[at]),
            switching_back=float(later / discount[at]),
            gain=float((once[use, at] + later) / discount[at]),
            break_even_price=float(cattle[at] / tonnes[use, at]) if tonnes[use, at] else None,
            cattle_income_2017=float(cattle[0]),
            carbon_value_2017=float(carbon[use, 0]),
        )

    return accounts(0, +1), accounts(1, -1)


def _switching_back(once: Floats) -> Floats:
    """For a switch in each year, the most that all later switches can add."""
    back = np.zeros_like(once)
    as_forest = as_farmland = 0.0
    for year in reversed(range(once.shape[1])):
        back[:, year] = as_farmland, as_forest
        as_forest, as_farmland = (
            max(as_forest, once[0, year] + as_farmland),
            max(as_farmland, once[1, year] + as_forest),
        )
    return back
