"""The cattle price as a Markov chain with a low and a high state, and its fit to a series."""

import hashlib
import math
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from model.arrays import Floats, Ints
from model.errors import InputError
from model.parameters import PARAMETERS
from model.prices import estimation
from model.prices.settings import HIGH, LOW, Settings
from model.prices.shipped import shipped_or_cached
from model.scenario import Scenario
from model.sites.bundled import monthly_cattle_prices
from model.sites.source import Data, sites_for
from model.storage.cache import CacheChoice, cache_key
from model.validation import checked_number

Series = Floats | str | PathLike[str] | None  # rows of (year, month, price), or their file

_ROW_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class PriceChain:
    """`prices` is (low, high), in US$ an arroba. `transition[i][j]` is the probability that a
    year in state i is followed by one in state j. Both may be given as comma-separated text.
    """

    prices: tuple[float, ...]
    transition: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "prices", _checked_prices(self.prices))
        object.__setattr__(self, "transition", _checked_transition(self.transition))

    @property
    def stationary_probabilities(self) -> tuple[float, float] | None:
        """The long-run share of low and of high years; None if the price never moves."""
        rises, falls = self.transition[LOW][HIGH], self.transition[HIGH][LOW]
        return (falls / (rises + falls), rises / (rises + falls)) if rises + falls else None

    @property
    def stationary_price(self) -> float | None:
        shares = self.stationary_probabilities
        return None if shares is None else float(np.dot(shares, self.prices))

    def long_run_price(self, start: int) -> float:
        """The mean price of the far future, which `start` decides only if the price never moves."""
        return self.prices[start] if self.stationary_price is None else self.stationary_price

    def draw(self, start: int, years: int, seed: int, path: int) -> tuple[int, ...]:
        """The states along one path. It does not change when more paths or years are asked for."""
        states = [start]
        for chance in np.random.default_rng([seed, path]).random(years - 1):
            states.append(HIGH if chance < self.transition[states[-1]][HIGH] else LOW)
        return tuple(states)

    def to_dict(self) -> dict[str, Any]:
        shares = self.stationary_probabilities
        return {
            "prices": list(self.prices),
            "transition": [list(row) for row in self.transition],
            "stationary_probabilities": shares and list(shares),
            "stationary_price": self.stationary_price,
        }


@dataclass(frozen=True)
class FittedChain(PriceChain):
    """A chain with the series it came from. The quartile rule has no variance or likelihood."""

    rule: str
    variance: str | None
    series: Floats = field(compare=False, repr=False)
    high_probability: Floats = field(compare=False, repr=False)  # smoothed, one a month
    monthly_transition: Floats = field(compare=False, repr=False)
    log_price_sd: tuple[float, ...] | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    bic: float | None = None

    def to_dict(self) -> dict[str, Any]:
        year, month, price = self.series.T
        return super().to_dict() | {
            "rule": self.rule,
            "variance": self.variance,
            "monthly_transition": self.monthly_transition.tolist(),
            "log_price_sd": self.log_price_sd and list(self.log_price_sd),
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "bic": self.bic,
            "history": {
                "year": year.astype(int).tolist(),
                "month": month.astype(int).tolist(),
                "price": price.tolist(),
                "high_probability": self.high_probability.tolist(),
            },
        }


def fit_price_chain(
    variance: str = Settings.variance,
    rule: str = Settings.rule,
    *,
    series: Series = None,
    data: Data = None,
    cache: CacheChoice = True,
) -> FittedChain:
    """Fit the yearly chain to monthly prices: `series`, else those of `data`, else the bundled.

    `rule` is "hmm", a hidden Markov model of the log price with "distinct" or "common"
    `variance`, or "quartile".
    """
    chosen = Settings(rule=rule, variance=variance)
    monthly = monthly_series(series, data)
    prices = monthly[:, 2]
    estimation.require_enough(prices)
    if chosen.rule == "quartile":
        if chosen.variance != Settings.variance:
            raise InputError("the quartile rule has no variance: leave it out, or use the rule hmm")
        fit, details = estimation.quartile_rule(prices), {}
    else:
        fit = shipped_or_cached(
            cache,
            fit_key(prices, chosen.variance),
            lambda: estimation.hidden_markov(prices, chosen.variance),
        )
        details = {name: float(fit[name]) for name in ("log_likelihood", "aic", "bic")}
    return FittedChain(
        prices=fit["prices"],
        transition=np.linalg.matrix_power(fit["monthly_transition"], 12).clip(0, 1).tolist(),
        rule=chosen.rule,
        variance=chosen.variance if details else None,
        series=monthly,
        high_probability=fit["high_probability"],
        monthly_transition=fit["monthly_transition"],
        log_price_sd=tuple(fit["log_price_sd"].tolist()) if details else None,
        **details,
    )


def fit_key(prices: Floats, variance: str) -> str:
    digest = hashlib.sha256(np.ascontiguousarray(prices, "<f8").tobytes()).hexdigest()
    return cache_key("price-chain", series=digest, variance=variance)


def monthly_series(series: Series, data: Data) -> Floats:
    """Checked rows of (year, month, price), one for each month in turn."""
    if series is None:
        series = monthly_cattle_prices(None if data is None else sites_for(Scenario(), data))
    elif isinstance(series, str | PathLike):
        from model.sites.series import load_cattle_prices

        series = load_cattle_prices(series)
    try:
        rows = np.array(series, dtype=np.float64)
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 3 or not np.isfinite(rows).all():
        raise InputError("the price series must be rows of three numbers: year, month and price")
    year, month, price = rows.T
    if (year % 1).any() or not np.isin(month, range(1, 13)).all():
        raise InputError("the price series must have whole years, and months from 1 to 12")
    if (price <= 0).any():
        raise InputError(f"the price series must have prices above 0, not {price.min():g}")
    if len(jumps := np.flatnonzero(np.diff(12 * year + month) != 1)):
        raise InputError(
            "the price series must have each month in turn, but does not after "
            f"{year[jumps[0]]:.0f}-{month[jumps[0]]:02.0f}"
        )
    return rows


def observed_states(chain: PriceChain, series: Floats, years: range) -> Ints:
    """The state of each past year: the likelier one over its months for a chain fitted to
    `series`, and for any other the one whose price is nearer to the year's mean.
    """
    if isinstance(chain, FittedChain):
        signal, threshold = chain.high_probability, 0.5
    else:
        signal, threshold = series[:, 2], float(np.mean(chain.prices))
    if absent := [year for year in years if year not in series[:, 0]]:
        raise InputError(
            f"calibrating the carbon price needs cattle prices from {years[0]} to {years[-1]}, "
            f"and the series lacks {absent[0]}: give a carbon price"
        )
    return np.array([signal[series[:, 0] == year].mean() > threshold for year in years], np.int64)


def _checked_prices(given: Any) -> tuple[float, ...]:
    items = _flattened(given)
    if len(items) != 2:
        raise InputError(f"the chain needs two prices, low then high, not {len(items)}")
    highest = PARAMETERS["cattle_price"].high
    low, high = (checked_number("a price of the chain", item, 0, highest) for item in items)
    if low > high:
        raise InputError(f"the chain's low price ({low:g}) is above its high price ({high:g})")
    return low, high


def _checked_transition(given: Any) -> tuple[tuple[float, ...], ...]:
    items = _flattened(given)
    if len(items) != 4 or not (isinstance(given, str) or np.shape(given) in {(4,), (2, 2)}):
        raise InputError(
            "the transition matrix must be 2 × 2: low→low, low→high, high→low, high→high"
        )
    entry = "the transition matrix is not stochastic: each entry"
    chances = [checked_number(entry, item, 0, 1) for item in items]
    rows = {"low": chances[:2], "high": chances[2:]}
    for name, row in rows.items():
        if abs(math.fsum(row) - 1) > _ROW_SUM_TOLERANCE:
            raise InputError(
                f"the transition matrix is not stochastic: the row of the {name} price sums to "
                f"{sum(row):.7g}, not 1"
            )
    # Rows that are right to rounding stay as given, so that a chain equals its copy.
    return tuple(
        tuple(row) if abs(sum(row) - 1) < 1e-12 else tuple(each / sum(row) for each in row)
        for row in rows.values()
    )


def _flattened(given: Any) -> list[Any]:
    if isinstance(given, str):
        return given.replace(";", ",").split(",")
    try:
        return np.array(given, dtype=object).ravel().tolist()
    except ValueError:  # rows of unequal shape
        return []
