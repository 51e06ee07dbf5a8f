"""From a Scenario and its sites to a Problem."""

import numpy as np

from model.arrays import Flags, Floats
from model.errors import InputError
from model.messages import Message
from model.planner.problem import Problem, years_in_line
from model.scenario import Price, Scenario
from model.sites.geography import main_state
from model.sites.recent import farmland_in, protected_forest
from model.sites.table import Sites


def price_path(price: Price | None, years: int) -> Floats:
    """One price a year; a short path keeps its last value."""
    if price is None:
        raise ValueError("the carbon price has not been calibrated yet")
    path = np.atleast_1d(np.asarray(price, dtype=np.float64))
    return path[np.minimum(np.arange(years), len(path) - 1)]


def transfer_path(scenario: Scenario, years: int | None = None) -> Floats:
    """b in each year from the start, after the table, the growth and the first and last year."""
    calendar = scenario.start_year + np.arange(scenario.horizon if years is None else years)
    path = price_path(scenario.transfer, len(calendar))
    for year, price in scenario.transfer_table:
        path[calendar >= year] = price
    start = scenario.transfer_start or scenario.start_year
    return (
        path * (1 + scenario.transfer_growth) ** (calendar - start) * in_force(scenario, len(path))
    )


def in_force(scenario: Scenario, years: int) -> Flags:
    """The years from the start in which the deal's payments and conditions hold."""
    calendar = scenario.start_year + np.arange(years)
    return (calendar >= (scenario.transfer_start or 0)) & (
        calendar <= (scenario.transfer_end or np.inf)
    )


def has_cutoff(scenario: Scenario) -> bool:
    """As chosen; or else whether the transfer ever rises faster than it is discounted."""
    if scenario.regrowth_cutoff is not None or scenario.accounting == "paper":
        return bool(scenario.regrowth_cutoff)
    return outgrows_discounting(transfer_path(scenario), scenario.discount_rate)


def outgrows_discounting(path: Floats, discount_rate: float) -> bool:
    return bool((path[1:] > path[:-1] * np.exp(discount_rate)).any())


def build_problem(scenario: Scenario, sites: Sites, years: int | None = None) -> Problem:
    """The problem at the baseline γ and θ, over `years` if not over the scenario's horizon."""
    years = scenario.horizon if years is None else years
    farmland = farmland_in(sites, scenario.start_year)
    transfer = transfer_path(scenario, years)

    def while_in_force(payment: float) -> Floats | None:
        return np.where(in_force(scenario, years), payment, 0.0) if payment else None

    return Problem(
        land=sites.land,
        farmland=farmland,
        reserved=protected_forest(sites, sites.land, farmland)
        if scenario.protected_areas
        else None,
        carbon_density=sites.carbon_density,
        productivity=sites.productivity,
        protected=_protected(scenario, sites),
        parent=years_in_line(years),
        discount=np.exp(-scenario.discount_rate * np.arange(years)),
        emission_price=price_path(scenario.carbon_price, years) + transfer,
        cattle_price=price_path(scenario.cattle_price, years) * (1 - scenario.cattle_tax),
        zeta_u=scenario.zeta_u,
        zeta_v=scenario.zeta_v,
        pooled=scenario.pooled_adjustment,
        clearing_fee=scenario.clearing_fee,
        clearing_quota=np.inf if scenario.clearing_quota is None else scenario.clearing_quota,
        physical=scenario.accounting == "physical",
        cutoff_transfer=transfer if has_cutoff(scenario) and transfer.any() else None,
        forest_payment=while_in_force(scenario.forest_payment),
        avoided_payment=while_in_force(scenario.avoided_clearing_payment),
        reference_clearing=scenario.reference_clearing,
        first_forest=float((sites.land - farmland).sum()),
    )


def _protected(scenario: Scenario, sites: Sites) -> Flags | None:
    if not (scenario.protected_sites or scenario.protected_states):
        return None
    if unknown := sorted(set(scenario.protected_sites) - set(sites.ids.tolist())):
        raise InputError(Message("scenario.unknown_site", site=unknown[0]))
    protected = np.isin(sites.ids, scenario.protected_sites)
    if scenario.protected_states:
        protected |= np.isin(main_state(sites), scenario.protected_states)
    return protected
