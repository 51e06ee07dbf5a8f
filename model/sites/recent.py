"""The land since 2017: clearing as it was observed, protected forest, and the recent trend.

All of it comes from the optional columns `cleared_YEAR` and `protected_share`.
"""

import numpy as np

from model.arrays import Floats
from model.constants import FIRST_YEAR
from model.messages import Message
from model.sites.table import Sites

TREND_YEARS = 3


def cleared_columns(last: int) -> list[str]:
    """The columns that hold the clearing up to the year `last`."""
    return [f"cleared_{year}" for year in range(FIRST_YEAR + 1, last + 1)]


def last_observed_year(sites: Sites) -> int:
    """The latest year with a column of clearing; 2017 if there is none."""
    years = (name.removeprefix("cleared_") for name in sites.columns if name.startswith("cleared_"))
    return max((FIRST_YEAR, *(int(year) for year in years if year.isdecimal())))


def observed_clearing(sites: Sites, feature: str | None = None) -> Floats:
    """Hectares cleared, as (2018 to the last observed year) × sites. Refuses data without any."""
    columns = cleared_columns(max(last_observed_year(sites), FIRST_YEAR + 1))
    sites.require(feature or Message("land.recent"), *columns)
    return np.array([sites.columns[name] for name in columns])


def farmland_in(sites: Sites, year: int) -> Floats:
    """Z in `year`: 2017's, plus the clearing since. A year past the data repeats the last one."""
    if year == FIRST_YEAR:
        return sites.farmland
    cleared = observed_clearing(sites, Message("land.starting", year=year))
    rows = np.minimum(np.arange(year - FIRST_YEAR), len(cleared) - 1)
    return np.minimum(sites.land, sites.farmland + cleared[rows].sum(axis=0))


def protected_forest(sites: Sites, land: Floats, farmland: Floats) -> Floats:
    """The hectares of each site's forest that are never cleared."""
    sites.require(Message("land.protecting"), "protected_share")
    return np.minimum(land - farmland, sites.columns["protected_share"] * land)


def trend_farmland(sites: Sites, start_year: int, years: int) -> Floats:
    """Z as (years + 1) × sites, if each site keeps clearing at its recent mean while it can."""
    rate = observed_clearing(sites)[-TREND_YEARS:].mean(axis=0)
    cleared = np.outer(np.arange(years + 1), rate)
    return np.minimum(sites.land, farmland_in(sites, start_year) + cleared)
