"""The model against history: the planner from 2017, beside the clearing that was observed since.

Nothing here is fitted to those years. The carbon price is calibrated on 1995 to 2008.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from model.analysis.outcome import header
from model.analysis.places.observed import observed_by_site
from model.arrays import Floats
from model.constants import FIRST_YEAR
from model.conveniences import Shown
from model.errors import InputError
from model.messages import Message
from model.parameters import TODAY
from model.planner.run import Run
from model.scenario import Scenario, checked_scenario
from model.sites import geography, recent
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.solving import solve
from model.storage.cache import CacheChoice

OBSERVED, PLANNER, PROTECTED, NAIVE = "observed", "planner", "planner_protected", "naive"
TOTAL_HOLDS_WITHIN = 1.5  # times more, or less, than the observed
MAP_HOLDS_FROM = 0.5  # correlation


@dataclass(frozen=True, eq=False)
class Course:
    """One account of the years since 2017: hectares as years × sites."""

    cleared: Floats
    abandoned: Floats
    carbon_price: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Shown):
    """The years since 2017 as they were observed, and as the planner and a naive rule have them.

    The series are "observed", "planner", "planner_protected" (with protected areas, if the data has
    them) and "naive" (each site repeats its yearly change before 2017, if the data has it).

    Attributes:
        scenario: The planner's, without protected areas.
        sites: The data.
        courses: For each series, the hectares `cleared` and `abandoned`, as years × sites.
        warnings: Those of the data and of the planner's runs.
    """

    scenario: Scenario
    sites: Sites
    courses: dict[str, Course]
    warnings: list[str]

    def __repr__(self) -> str:
        added = self.summary["added_ha"] / 1e6
        return (
            f"Backtest({FIRST_YEAR} to {self.last_year}: {added[PLANNER]:.1f} Mha planned, "
            f"{added[OBSERVED]:.1f} observed, total_holds={self.total_holds}, "
            f"map_holds={self.map_holds})"
        )

    @property
    def last_year(self) -> int:
        """The last year that was observed."""
        return FIRST_YEAR + len(self.courses[OBSERVED].cleared)

    @property
    def by_year(self) -> pd.DataFrame:
        """The farmland added since 2017, in ha: a row a year, and a column a series."""
        added = {
            name: np.append(0, (course.cleared - course.abandoned).sum(axis=1).cumsum())
            for name, course in self.courses.items()
        }
        return pd.DataFrame(added, pd.RangeIndex(FIRST_YEAR, self.last_year + 1, name="year"))

    @property
    def by_site(self) -> pd.DataFrame:
        """All the clearing of those years, in ha: a row a site, and a column a series."""
        cleared = {name: course.cleared.sum(axis=0) for name, course in self.courses.items()}
        return pd.DataFrame(cleared, pd.Index(self.sites.ids, name="id"))

    @property
    def by_state(self) -> pd.DataFrame | None:
        """`by_site`, summed by state; None if the sites have no outlines."""
        if not geography.has_geography(self.sites):
            return None
        return (geography.state_shares(self.sites).T @ self.by_site).rename_axis("state")

    @property
    def summary(self) -> pd.DataFrame:
        """A row a series: `added_ha`, `cleared_ha` and `abandoned_ha`; the `correlation` of its
        clearing with the observed, by site; and the planner's `carbon_price`, in US$/t."""
        observed = self.courses[OBSERVED].cleared.sum(axis=0)
        rows = {
            name: {
                "added_ha": (course.cleared - course.abandoned).sum(),
                "cleared_ha": course.cleared.sum(),
                "abandoned_ha": None if name == OBSERVED else course.abandoned.sum(),
                "correlation": _correlation(course.cleared.sum(axis=0), observed),
                "carbon_price": course.carbon_price,
            }
            for name, course in self.courses.items()
        }
        return pd.DataFrame.from_dict(rows, "index", float).rename_axis("series")

    @property
    def in_protected_land(self) -> float | None:
        """The share of the unprotected planner's clearing that protection would have forbidden."""
        sites, cleared = self.sites, self.courses[PLANNER].cleared.sum(axis=0)
        if PROTECTED not in self.courses or not cleared.any():
            return None
        reserved = recent.protected_forest(sites, sites.land, sites.farmland)
        beyond = cleared - (sites.land - sites.farmland - reserved)
        return float(beyond.clip(0, reserved).sum() / cleared.sum())

    @property
    def total_holds(self) -> bool:
        """Whether the planner adds from two thirds to one and a half times the observed."""
        planned, observed = self.summary.loc[[PLANNER, OBSERVED], "added_ha"]
        return bool(observed / TOTAL_HOLDS_WITHIN <= planned <= observed * TOTAL_HOLDS_WITHIN)

    @property
    def map_holds(self) -> bool | None:
        """Whether its clearing correlates at least 0.5 with the observed; None if undefined."""
        correlation = self.summary["correlation"][PLANNER]
        return None if math.isnan(correlation) else bool(correlation >= MAP_HOLDS_FROM)

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner backtest --json` prints."""
        tables = {"by_year": self.by_year, "by_state": self.by_state, "by_site": self.by_site}
        return header(self.scenario) | {
            "first_year": FIRST_YEAR,
            "last_year": self.last_year,
            "total_holds": self.total_holds,
            "map_holds": self.map_holds,
            "in_protected_land": self.in_protected_land,
            "summary": self.summary.replace(np.nan, None).to_dict("index"),
            **{
                name: None if table is None else table.reset_index().to_dict("list")
                for name, table in tables.items()
            },
            "warnings": self.warnings,
        }


def backtest(
    scenario: Scenario | None = None, *, cache: CacheChoice = True, data: Data = None
) -> Backtest:
    """Set the planner from 2017 beside what was observed since, and beside a naive forecast.

    Args:
        scenario: Gives the grid, the prices, ξ and the like. Its deal, instruments, start year,
            protected areas and calibration period are set aside: the test is of business as usual
            from 2017, calibrated on earlier years.
        cache: True, False or a folder.
        data: Your own sites, or their path. They need `cleared_YEAR` columns from 2018 on.

    Returns:
        A Backtest, with tables by year, state and site in hectares, and the two verdicts.
    """
    scenario = checked_scenario(scenario).business_as_usual().reset(*TODAY)
    sites = sites_for(scenario, data)
    observed = recent.observed_clearing(sites, Message("places.backtest"))
    years = len(observed)
    if scenario.horizon < years:
        raise InputError(Message("places.short_backtest", years=years, horizon=scenario.horizon))
    planned = {PLANNER: scenario}
    if not sites.missing("protected_share"):
        planned[PROTECTED] = scenario.replace(protected_areas=True)
    runs = {name: solve(each, cache, data=sites) for name, each in planned.items()}
    courses = {
        OBSERVED: Course(observed, np.zeros_like(observed)),
        **{name: _planned(run, years) for name, run in runs.items()},
        **_naive(sites, years),
    }
    warnings = dict.fromkeys(warning for run in runs.values() for warning in run.warnings)
    return Backtest(runs[PLANNER].scenario, sites, courses, list(warnings))


def _planned(run: Run, years: int) -> Course:
    cleared, abandoned = run.solution.plan.dense(run.problem)
    return Course(cleared[:years], abandoned[:years], float(run.problem.emission_price[0]))


def _naive(sites: Sites, years: int) -> dict[str, Course]:
    """Each site's farmland goes on changing as it did between its last two maps."""
    mapped, farmland = observed_by_site(sites)
    if len(mapped) < 2:
        return {}
    rate = (farmland[-1] - farmland[-2]) / (mapped[-1] - mapped[-2])
    path = (sites.farmland + np.outer(np.arange(years + 1), rate)).clip(0, sites.land)
    change = np.diff(path, axis=0)
    return {NAIVE: Course(change.clip(0), (-change).clip(0))}


def _correlation(first: Floats, second: Floats) -> float:
    """Two sites always correlate perfectly, so three are the fewest that say anything."""
    if len(first) < 3 or not (np.ptp(first) and np.ptp(second)):
        return math.nan
    return float(np.corrcoef(first, second)[0, 1])
