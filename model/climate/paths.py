"""The climate model's yearly paths, and its social cost of carbon as a transfer."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.arrays import Floats, Ints
from model.climate import economy
from model.climate.choices import DEFAULT_LAMBDA, JUMPS, checked_lambda
from model.climate.ensemble import Ensemble, EnsembleChoice, ensemble_from
from model.climate.jump import ClimateSolution, solve_both_steps
from model.climate.one_state import OneState
from model.climate.two_state import RATES, TwoState
from model.constants import FIRST_YEAR
from model.errors import InputError, Progress
from model.parameters import PARAMETERS
from model.storage.cache import CacheChoice, Entry, cache_key, open_cache
from model.validation import checked_number

CO2_PER_CARBON = 44 / 12
UNIT_ASSUMPTION = (
    "The source names no unit for the social cost. It is read as US$ a tonne of carbon and "
    f"divided by 44/12 for CO2, and its year 0 is taken as {FIRST_YEAR}."
)


@dataclass(frozen=True, eq=False)
class Climate:
    """Years 0 to 110, on the path where the damage curvature is never revealed."""

    lambda_: float  # inf is the one-state model
    jump: str
    ensemble: str
    emissions: Floats  # Gt of carbon a year
    temperature: Floats  # °C above pre-industrial
    warming_rate: Floats  # °C a year
    residual: float  # the value equation's largest
    # From this year the state is past the grid, and emissions are those at the grid's edge.
    off_grid_from: int | None

    @property
    def year(self) -> Ints:
        return np.arange(len(self.emissions))

    @property
    def scc(self) -> Floats:
        """The social cost of carbon in the source's unit, read as US$ a tonne of carbon."""
        return economy.social_cost(self.emissions)

    @property
    def scc_per_tonne_co2(self) -> Floats:
        return self.scc / CO2_PER_CARBON

    def transfer(self, share: float) -> tuple[float, ...]:
        """`share` of the social cost as a Scenario's transfer, which keeps its last value."""
        prices = checked_number("share", share, 0, 1) * self.scc_per_tonne_co2
        if prices.max() > (limit := PARAMETERS["transfer"].high):
            raise InputError(
                f"this share of the social cost reaches {prices.max():,.0f} US$/t, "
                f"but a transfer can be {limit:,.0f} at most"
            )
        # Four digits are finer than the grid's error, and keep a link short.
        return tuple(float(f"{price:.4g}") for price in prices)

    def share_paid(self, transfers: Floats) -> Floats:
        """The share of each year's social cost that yearly `transfers` from 2017 pay."""
        years = np.minimum(np.arange(len(transfers)), economy.LAST_YEAR)
        return transfers / self.scc_per_tonne_co2[years]

    def to_dict(self) -> dict[str, Any]:
        series = ("year", "emissions", "temperature", "warming_rate", "scc", "scc_per_tonne_co2")
        return {
            "lambda": "inf" if self.lambda_ == math.inf else self.lambda_,
            "jump": self.jump,
            "ensemble": self.ensemble,
            "residual": self.residual,
            "off_grid_from": self.off_grid_from,
            "unit_assumption": UNIT_ASSUMPTION,
        } | {name: getattr(self, name).tolist() for name in series}


def climate(
    lambda_: float = DEFAULT_LAMBDA,
    cache: CacheChoice = True,
    *,
    jump: str = "random",
    ensemble: EnsembleChoice = None,
    progress: Progress | None = None,
) -> Climate:
    """Solve the climate model and simulate it. Raises SolveError if it does not converge.

    `lambda_` is the yearly rate at which warming catches up with emissions; inf gives the
    one-state model. `jump` is when the damage curvature is revealed: "random" or "threshold".
    `ensemble` is a file or a list of sensitivities in °C per 1000 Gt of carbon.
    """
    lambda_ = checked_lambda(lambda_)
    if jump not in JUMPS:
        raise InputError(f"jump must be one of {', '.join(JUMPS)}, not {jump!r}")
    members = ensemble_from(ensemble)

    def compute() -> Entry:
        model = OneState(members) if lambda_ == math.inf else TwoState(lambda_, members)
        return simulate(solve_both_steps(model, jump == "threshold", progress), lambda_, members)

    key = cache_key(
        "climate",
        rate=lambda_,
        jump=jump,
        sensitivities=members.sensitivities.tolist(),
        weights=members.weights.tolist(),
    )
    entry = open_cache(cache).fetch(key, compute)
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
    )


def scc_transfer(
    share: float,
    lambda_: float = DEFAULT_LAMBDA,
    cache: CacheChoice = True,
    *,
    jump: str = "random",
    ensemble: EnsembleChoice = None,
) -> tuple[float, ...]:
    """A share of the social cost of carbon, in US$/t CO2e: `Scenario(transfer=scc_transfer(0.5))`.

    The source names no unit; see UNIT_ASSUMPTION. The price is level after the model's last year.
    """
    checked_number("share", share, 0, 1)
    return climate(lambda_, cache, jump=jump, ensemble=ensemble).transfer(share)


def simulate(solution: ClimateSolution, lambda_: float, ensemble: Ensemble) -> Entry:
    """Yearly steps under the unweighted mean sensitivity, with no jump and no noise."""
    catch_up = -math.expm1(-lambda_)
    temperature, rate = economy.FIRST_TEMPERATURE, ensemble.mean
    rows = []
    for _ in range(economy.LAST_YEAR + 1):
        policy = solution.emissions
        if policy.ndim == 2:
            policy = np.array([np.interp(rate, RATES, row) for row in policy])
        emitted = float(np.interp(temperature, solution.temperatures, policy))
        off_grid = temperature > solution.temperatures[-1] or rate > RATES[-1]
        rows.append((emitted, temperature, rate, off_grid))
        rate += catch_up * (ensemble.mean * emitted - rate)
        temperature += rate
    names = ("emissions", "temperature", "warming_rate", "off_grid")
    return dict(zip(names, np.array(rows).T, strict=True)) | {"residual": solution.residual}
