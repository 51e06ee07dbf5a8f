"""Farmland as it was observed, and as it is assumed between the last observation and the start."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from model.arrays import Floats, Ints
from model.constants import FIRST_YEAR
from model.planner.run import Run
from model.sites import recent
from model.sites.table import Sites

OBSERVED_YEARS = (1995, 2008, 2017)  # when farmland itself was mapped; after them, only clearing


class Phase(StrEnum):
    OBSERVED = "observed"
    ASSUMED = "assumed"  # the last observed year's clearing, repeated up to the start
    PLANNED = "planned"


@dataclass(frozen=True, eq=False)
class Observed:
    years: Ints
    farmland: Floats  # ha
    agricultural_share: Floats  # of the land of 2017, as in the projection


@dataclass(frozen=True, eq=False)
class Stretch:
    """Farmland over some years, outside any plan."""

    sites: Sites
    years: Ints
    farmland: Floats  # years × sites, ha

    @property
    def agricultural_share(self) -> Floats:
        return self.farmland.sum(axis=1) / self.sites.land.sum()


def observed_by_site(sites: Sites) -> tuple[Ints, Floats]:
    """The years that the data covers in every site, and years × sites of farmland in ha."""
    columns = {year: sites.columns.get(f"z_{year}") for year in OBSERVED_YEARS}
    known = {year: z for year, z in columns.items() if z is not None and np.isfinite(z).all()}
    return np.array(list(known)), np.array(list(known.values()))


def observed_totals(sites: Sites) -> Observed:
    years, farmland = observed_by_site(sites)
    total = farmland.sum(axis=1)
    return Observed(years, total, total / sites.land.sum())


def phase(run: Run, year: int) -> Phase:
    """Where the run's farmland in `year` comes from."""
    if year > run.scenario.start_year:
        return Phase.PLANNED
    return Phase.OBSERVED if year <= recent.last_observed_year(run.sites) else Phase.ASSUMED


def unplanned(sites: Sites, start_year: int) -> dict[str, Stretch]:
    """What a plan is drawn beside, as far as the data has it: "observed" and "assumed" farmland."""
    last = recent.last_observed_year(sites)
    spans = {Phase.OBSERVED: (FIRST_YEAR, last), Phase.ASSUMED: (last, start_year)}
    return {
        name: _stretch(sites, np.arange(first, end + 1))
        for name, (first, end) in spans.items()
        if end > first
    }


def trend(sites: Sites, start_year: int, last_year: int) -> Stretch | None:
    """The recent trend, from the start or from the end of the record if that is later."""
    observed = recent.last_observed_year(sites)
    first = max(start_year, observed)
    if observed == FIRST_YEAR or last_year <= first:
        return None
    farmland = recent.trend_farmland(sites, first, last_year - first)
    return Stretch(sites, np.arange(first, last_year + 1), farmland)


def _stretch(sites: Sites, years: Ints) -> Stretch:
    return Stretch(sites, years, np.array([recent.farmland_in(sites, year) for year in years]))
