"""Will the deal hold? Brazil defects in the first year t with W[t] − B[t] > V[t].

V and W are the values of staying and of walking away (defection.py), and B is the
balance of the fund that walking away forfeits (fund.py).
"""

import dataclasses
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from model.analysis.commitment.defection import YEARS_CHECKED, yearly_values
from model.analysis.commitment.fund import Fund
from model.analysis.gain import is_worse_off
from model.analysis.outcome import header
from model.analysis.warnings import offered
from model.arrays import Floats, Ints
from model.constants import GAP_TOLERANCE
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import MAX_HORIZON
from model.planner.general import require_solver
from model.planner.setup import outgrows_discounting, transfer_path
from model.scenario import INSTRUMENT_FIELDS, Scenario, checked_scenario
from model.sites.source import Data, sites_for
from model.solving import DEFAULT_TIME_LIMIT, solve, with_carbon_price
from model.storage.cache import CacheChoice, cache_key, open_cache
from model.validation import checked_integer, checked_number

if TYPE_CHECKING:
    import pandas

DEFAULT_INTEREST_YEARS = 15


@dataclass(frozen=True, eq=False, repr=False)
class Commitment(Shown):
    """The value of `staying` in a deal and of `walking_away`, and what a fund does about it.

    Arrays hold the start of each of `years`; money is in US$ billion, discounted to that year.
    """

    scenario: Scenario
    fund: float  # US$ of each tonne's transfer held in the fund
    interest_years: int
    staying: Floats
    walking_away: Floats  # before the fund is forfeited
    net_capture_gt: Floats  # in the year
    gap: float  # the largest certified gap among the solves
    credited_capture_gt: Floats | None = None  # what the transfer pays for, if not all of it
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return (
            f"Commitment(fund={self.fund:g}, defection_year={self.defection_year}, "
            f"smallest_fund={self.smallest_fund})"
        )

    @property
    def years(self) -> Ints:
        return self.scenario.start_year + np.arange(YEARS_CHECKED)

    @property
    def fund_balance(self) -> Floats:
        return self._fund().balance(self.fund)

    @property
    def defects_after_years(self) -> int | None:
        """None if the deal holds for 100 years, or to its end."""
        (tempted,) = np.nonzero(self._temptation() > self.fund_balance)
        return int(tempted[0]) if len(tempted) else None

    @property
    def defection_year(self) -> int | None:
        after = self.defects_after_years
        return None if after is None else self.scenario.start_year + after

    @property
    def smallest_fund(self) -> float | None:
        """The least US$/t that prevents defection; None if no part of the transfer does."""
        return self._fund().smallest_covering(self._temptation())

    @property
    def years_in_force(self) -> int:
        """In how many of `years` there is still a payment or an instrument to walk away from."""
        return years_in_force(self.scenario)

    def with_fund(self, fund: float, interest_years: int | None = None) -> "Commitment":
        """The same deal with another `fund` (US$/t) or years of interest. Solves nothing."""
        years = self.interest_years if interest_years is None else interest_years
        fund, years = _checked_fund(self.scenario, fund, years)
        return dataclasses.replace(self, fund=fund, interest_years=years)

    def table(self) -> "pandas.DataFrame":
        """Staying, walking away and the fund's balance, a row for each year."""
        import pandas

        return pandas.DataFrame(self.to_dict()["trajectory"]).set_index("year")

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner commitment --json` prints."""
        return header(self.scenario) | {
            "fund": self.fund,
            "interest_years": self.interest_years,
            "defects_after_years": self.defects_after_years,
            "defection_year": self.defection_year,
            "smallest_fund": self.smallest_fund,
            "years_in_force": self.years_in_force,
            "gap": self.gap,
            "warnings": self.warnings,
            "trajectory": {
                "year": self.years.tolist(),
                "staying": self.staying.tolist(),
                "walking_away": self.walking_away.tolist(),
                "fund_balance": self.fund_balance.tolist(),
            },
        }

    def _fund(self) -> Fund:
        transfer = transfer_path(self.scenario, YEARS_CHECKED)
        paid_for = (
            self.net_capture_gt if self.credited_capture_gt is None else self.credited_capture_gt
        )
        return Fund(transfer, paid_for, self.scenario.discount_rate, self.interest_years)

    def _temptation(self) -> Floats:
        """W − V, less what the solvers cannot tell apart."""
        temptation = self.walking_away - self.staying - GAP_TOLERANCE * np.abs(self.walking_away)
        # Once the deal is over, W beats V only because W's plan is cut to the years that count.
        temptation[self.years_in_force :] = -np.inf
        return temptation


def commitment(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    fund: float = 0.0,
    interest_years: int = DEFAULT_INTEREST_YEARS,
    data: Data = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> Commitment:
    """Find whether, and when, Brazil would walk away from a deal.

    Walking away forfeits the fund, and ends every payment and every instrument.

    Args:
        scenario: The deal.
        cache: True, False or a folder.
        fund: US$ of each tonne's transfer that are held back in a fund.
        interest_years: For how many years the fund earns the discount rate.
        data: Your own sites, or their path.
        time_limit: The most seconds for each solve by a Pyomo solver.
        progress: Called with (done, total).

    Returns:
        Both values for each of 101 years in US$ billion, the year of defection and the smallest
        fund that prevents it.
    """
    scenario = checked_scenario(scenario)
    fund, interest_years = _checked_fund(scenario, fund, interest_years)
    time_limit = checked_number("time_limit", time_limit, 0.001, 1e7)
    if scenario.engine == "stan" and scenario.xi != math.inf:
        raise InputError(Message("analysis.no_stan"))
    if scenario.solver != "fast":
        require_solver(scenario.solver)
    sites = sites_for(scenario, data)
    deal = _with_cutoff(with_carbon_price(scenario, cache, data=sites))
    values = open_cache(cache).fetch(
        cache_key("commitment", scenario=deal.reset("engine", "seed").to_dict(), data=sites.digest),
        lambda: yearly_values(deal, sites, time_limit, progress),
    )
    gap = float(values.pop("gap").max())
    run = solve(deal.reset("solver"), cache, data=sites)
    result = Commitment(deal, fund, interest_years, gap=gap, warnings=list(run.warnings), **values)
    if result.defects_after_years == 0 and not is_worse_off(run, run.usual):
        result.warnings.append(Message("warning.cut_short", horizon=deal.horizon))
    return result


def _with_cutoff(scenario: Scenario) -> Scenario:
    """Left unset, the cut-off follows the transfer over all the years that are solved."""
    if scenario.regrowth_cutoff is not None:
        return scenario
    path = transfer_path(scenario, scenario.horizon + YEARS_CHECKED)
    is_steep = outgrows_discounting(path, scenario.discount_rate)
    return scenario.replace(regrowth_cutoff=is_steep and scenario.accounting == "physical")


def years_in_force(scenario: Scenario) -> int:
    if scenario.reset(*INSTRUMENT_FIELDS) != scenario:
        return YEARS_CHECKED
    (paying,) = np.nonzero(offered(scenario, scenario.horizon + YEARS_CHECKED))
    return min(int(paying[-1]) + 1, YEARS_CHECKED) if len(paying) else 0


def largest_fund(scenario: Scenario) -> float:
    """The whole of the highest transfer in the years that are checked."""
    return float(transfer_path(scenario, YEARS_CHECKED).max())


def _checked_fund(scenario: Scenario, fund: Any, interest_years: Any) -> tuple[float, int]:
    fund, most = checked_number("fund", fund, 0), largest_fund(scenario)
    if fund > most:
        raise InputError(Message("analysis.fund_too_large", fund=fund, most=most))
    return fund, checked_integer("interest_years", interest_years, 0, MAX_HORIZON)
