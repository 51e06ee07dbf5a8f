"""The social cost of carbon, solved or loaded, and a share of it as a transfer."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.arrays import Floats, Ints
from model.climate import economy
from model.climate.choices import DEFAULT_LAMBDA, checked_jump, checked_lambda, checked_refine
from model.climate.ensemble import EnsembleChoice, ensemble_from
from model.climate.paths import yearly_paths
from model.constants import FIRST_YEAR
from model.conveniences import Shown
from model.dated import DatedPrices
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import PARAMETERS
from model.storage.cache import CacheChoice, cache_key, open_cache
from model.validation import checked, checked_number

UNIT_ASSUMPTION = Message("climate.unit", year=FIRST_YEAR)


@dataclass(frozen=True, eq=False, repr=False)
class Climate(Shown):
    """The world's path for 110 years from 2017, if it never learns how steep the damage is.

    Attributes:
        lambda_: How fast warming follows emissions, a year; inf is the one-state model.
        jump: When the steepness of the damage would be revealed: "random" or "threshold".
        ensemble: The name of the climate sensitivities that were weighed.
        emissions: Gt of carbon a year.
        temperature: °C above pre-industrial.
        warming_rate: °C a year.
        residual: The value equation's largest.
        off_grid_from: The first year, counted from 0, in which the state is past the grid.
            From then on, emissions are those at the grid's edge.
        refine: How many times finer than the published one the temperature grid is.
    """

    lambda_: float
    jump: str
    ensemble: str
    emissions: Floats
    temperature: Floats
    warming_rate: Floats
    residual: float
    off_grid_from: int | None
    refine: int = 1

    def __repr__(self) -> str:
        return (
            f"Climate(lambda_={self.lambda_:.4g}, jump={self.jump!r}, refine={self.refine}, "
            f"{self.scc_per_tonne_co2[0]:.1f} US$/t CO2 in {FIRST_YEAR})"
        )

    @property
    def year(self) -> Ints:
        """0 to 110."""
        return np.arange(len(self.emissions))

    @property
    def calendar_year(self) -> Ints:
        """2017 to 2127."""
        return FIRST_YEAR + self.year

    @property
    def scc(self) -> Floats:
        """The social cost of carbon as published, which we read as US$ a tonne of carbon."""
        return economy.social_cost(self.emissions)

    @property
    def scc_per_tonne_co2(self) -> Floats:
        """The social cost of carbon, in US$ a tonne of CO2."""
        return self.scc / economy.CO2_PER_CARBON

    @property
    def warnings(self) -> list[str]:
        """What a reader of these paths should know, each with what to do about it."""
        if self.off_grid_from is None:
            return []
        return [Message("climate.off_grid", year=FIRST_YEAR + self.off_grid_from)]

    def cost_in(self, years: Ints | int) -> Floats:
        """The social cost in calendar `years`, in US$/t CO2. It is level after 2127."""
        return self.scc_per_tonne_co2[np.minimum(years - FIRST_YEAR, economy.LAST_YEAR)]

    def transfer(self, share: float, start_year: int = FIRST_YEAR) -> DatedPrices:
        """`share` (0 to 1) of the social cost, in US$/t CO2e a year: see `scc_transfer`."""
        prices = checked_number("share", share, 0, 1) * self.scc_per_tonne_co2
        if prices.max() > (limit := PARAMETERS["transfer"].high):
            raise InputError(Message("climate.too_dear", price=float(prices.max()), limit=limit))
        # Four digits are finer than the grid's error, and keep a link short.
        rounded = (float(f"{price:.4g}") for price in prices)
        return DatedPrices(rounded, FIRST_YEAR, checked(PARAMETERS["start_year"], start_year))

    def share_paid(self, transfers: Floats, start_year: int = FIRST_YEAR) -> Floats:
        """The share of each year's social cost that `transfers` (US$/t, from `start_year`) pay."""
        first = checked(PARAMETERS["start_year"], start_year)
        return transfers / self.cost_in(first + np.arange(len(transfers)))

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner climate --json` prints."""
        series = ("emissions", "temperature", "warming_rate", "scc", "scc_per_tonne_co2")
        return {
            "lambda": "inf" if self.lambda_ == math.inf else self.lambda_,
            "jump": self.jump,
            "ensemble": self.ensemble,
            "refine": self.refine,
            "residual": self.residual,
            "off_grid_from": self.off_grid_from,
            "unit_assumption": UNIT_ASSUMPTION,
            "warnings": self.warnings,
        } | {name: getattr(self, name).tolist() for name in ("year", "calendar_year", *series)}


def climate(
    lambda_: float = DEFAULT_LAMBDA,
    cache: CacheChoice = True,
    *,
    jump: str = "random",
    ensemble: EnsembleChoice = None,
    refine: int = 1,
    progress: Progress | None = None,
) -> Climate:
    """Solve the climate model of Barnett, Brock and Hansen, and follow it for 110 years.

    Args:
        lambda_: The yearly rate at which warming catches up with emissions. By default half of it
            arrives in six years; inf gives the one-state model, in which it all arrives at once.
        cache: True, False or a folder.
        jump: When the steepness of the damage is revealed: "random", or "threshold" (at 2 °C).
        ensemble: A file or a list of climate sensitivities, in °C per 1000 Gt of carbon.
        refine: Divides the published grid's temperature step, and so its error, by 1 to 16.
        progress: Called with (done, total).

    Returns:
        Yearly emissions, temperature and social cost of carbon.

    Raises:
        SolveError: If the value equation does not converge.
    """
    lambda_, jump, refine = checked_lambda(lambda_), checked_jump(jump), checked_refine(refine)
    members = ensemble_from(ensemble)
    key = cache_key(
        "climate",
        rate=lambda_,
        jump=jump,
        refine=refine,
        sensitivities=members.sensitivities.tolist(),
        weights=members.weights.tolist(),
    )
    entry = open_cache(cache).fetch(
        key, lambda: yearly_paths(lambda_, jump, members, refine, progress)
    )
    off_grid = np.flatnonzero(entry["off_grid"])
    return Climate(
        lambda_=lambda_,
        jump=jump,
        ensemble=members.name,
        emissions=entry["emissions"],
        temperature=entry["temperature"],
        warming_rate=entry["warming_rate"],
        residual=float(entry["residual"]),
        off_grid_from=int(off_grid[0]) if off_grid.size else None,
        refine=refine,
    )


def scc_transfer(
    share: float,
    lambda_: float = DEFAULT_LAMBDA,
    cache: CacheChoice = True,
    *,
    jump: str = "random",
    ensemble: EnsembleChoice = None,
    refine: int = 1,
    start_year: int = FIRST_YEAR,
) -> DatedPrices:
    """A share of the social cost of carbon as a transfer: `Scenario(transfer=scc_transfer(0.5))`.

    Args:
        share: From 0 to 1.
        lambda_, cache, jump, ensemble, refine: As for `climate`.
        start_year: The year of the first price in the tuple.

    Returns:
        A tuple of US$/t CO2e, one a year to 2127 and level after. It stays on the calendar: a
        Scenario that starts in 2027 pays 2027's price first, whatever `start_year` is.
    """
    checked_number("share", share, 0, 1)
    paths = climate(lambda_, cache, jump=jump, ensemble=ensemble, refine=refine)
    return paths.transfer(share, start_year)
