"""The farmland that was observed before the projection starts."""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats, Ints
from model.sites.table import Sites

OBSERVED_YEARS = (1995, 2008, 2017)


@dataclass(frozen=True, eq=False)
class Observed:
    years: Ints
    farmland: Floats  # ha
    agricultural_share: Floats  # of the land of 2017, as in the projection


def observed_by_site(sites: Sites) -> tuple[Ints, Floats]:
    """The years that the data covers in every site, and years × sites of farmland in ha."""
    columns = {year: sites.columns.get(f"z_{year}") for year in OBSERVED_YEARS}
    known = {year: z for year, z in columns.items() if z is not None and np.isfinite(z).all()}
    return np.array(list(known)), np.array(list(known.values()))


def observed_totals(sites: Sites) -> Observed:
    years, farmland = observed_by_site(sites)
    total = farmland.sum(axis=1)
    return Observed(years, total, total / sites.land.sum())
