"""The cattle price as a Markov chain with a low and a high state, and its fit to a series."""

import hashlib
import math
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from model.arrays import Floats
from model.conveniences import Shown
from model.errors import InputError
from model.messages import Message
from model.origin import doubts_of
from model.parameters import PARAMETERS
from model.prices.hidden_markov import hidden_markov
from model.prices.quartiles import quartile_rule
from model.prices.settings import HIGH, LOW, STATE_NAMES, UNSEEN, Settings
from model.prices.shipped import shipped_or_cached
from model.scenario import Scenario
from model.sites.bundled import monthly_cattle_prices
from model.sites.series import load_cattle_prices
from model.sites.source import Data, sites_for
from model.storage.cache import CacheChoice, cache_key
from model.validation import checked_number

Series = Floats | str | PathLike[str] | None  # rows of (year, month, price), or their file

_ROW_SUM_TOLERANCE = 1e-6
_FEWEST_MONTHS, _MOST_MONTHS = 24, 6000


@dataclass(frozen=True)
class PriceChain(Shown):
    """The cattle price as a low and a high state, and the odds of moving between them.

    Args:
        prices: (low, high), in US$ an arroba.
        transition: `transition[i][j]` is the probability that a year in state i is followed by
            one in state j. Both arguments may be given as comma-separated text.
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

    @property
    def levels(self) -> tuple[float, ...]:
        """The price in each state. In an unseen year it is the long-run mean."""
        return (*self.prices, float(np.dot(self.odds[UNSEEN], self.prices)))

    @property
    def odds(self) -> tuple[tuple[float, ...], ...]:
        """`transition`, and a row for an unseen year, which tells nothing about the next."""
        return (*self.transition, self.stationary_probabilities or (0.5, 0.5))

    @property
    def warnings(self) -> list[str]:
        """Doubts about the series that the chain was fitted to."""
        return []

    @property
    def rounded(self) -> list[float]:
        """For cache keys: a fitted chain's last digits differ between machines."""
        return np.append(self.prices, self.transition).round(8).tolist()

    def long_run_price(self, start: int) -> float:
        """The mean price of the far future, which `start` decides only if the price never moves."""
        return self.levels[start] if self.stationary_price is None else self.stationary_price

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
            "warnings": self.warnings,
        }


@dataclass(frozen=True, repr=False)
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
    doubts: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        low, high = self.prices
        return f"FittedChain({self.rule!r}, prices=({low:.2f}, {high:.2f}))"

    @property
    def warnings(self) -> list[str]:
        return list(self.doubts)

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
    """Fit the two-state yearly chain to monthly cattle prices.

    Args:
        variance: "distinct" or "common", for the two states of the hidden Markov model.
        rule: "hmm", a hidden Markov model of the log price, or "quartile".
        series: Rows of (year, month, US$ an arroba), or their file. By default, those of `data`.
        data: Your own sites, or their path. Without prices of their own, the bundled ones serve.
        cache: True, False or a folder.

    Returns:
        The chain, with each month's chance of the high state and the fit's likelihood.
    """
    chosen = Settings(rule=rule, variance=variance)
    monthly, doubts = monthly_series(series, data)
    prices = monthly[:, 2]
    _require_enough(prices)
    if chosen.rule == "quartile":
        if chosen.variance != Settings.variance:
            raise InputError(Message("prices.quartile_variance"))
        fit, details = quartile_rule(prices), {}
    else:
        fit = shipped_or_cached(
            cache,
            fit_key(prices, chosen.variance),
            lambda: hidden_markov(prices, chosen.variance),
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
        doubts=doubts,
        **details,
    )


def _require_enough(prices: Floats) -> None:
    if not _FEWEST_MONTHS <= len(prices) <= _MOST_MONTHS:
        limits = {"fewest": _FEWEST_MONTHS, "most": _MOST_MONTHS}
        raise InputError(Message("prices.month_count", count=len(prices), **limits))
    if np.ptp(prices) == 0:
        raise InputError(Message("prices.never_changes"))


def fit_key(prices: Floats, variance: str) -> str:
    digest = hashlib.sha256(np.ascontiguousarray(prices, "<f8").tobytes()).hexdigest()
    return cache_key("price-chain", series=digest, variance=variance)


def monthly_series(series: Series, data: Data) -> tuple[Floats, tuple[str, ...]]:
    """Checked rows of (year, month, price), one for each month in turn, and doubts about them."""
    doubts: tuple[str, ...] = ()
    if series is None:
        sites = None if data is None else sites_for(Scenario(), data)
        series, doubts = monthly_cattle_prices(sites), tuple(sites.warnings if sites else ())
    elif isinstance(series, str | PathLike):
        series = load_cattle_prices(series)
    doubts += tuple(doubts_of(series))
    try:
        rows = np.array(series, dtype=np.float64)
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 3 or not np.isfinite(rows).all():
        raise InputError(Message("prices.not_rows"))
    year, month, price = rows.T
    if (year % 1).any() or not np.isin(month, range(1, 13)).all():
        raise InputError(Message("prices.not_months"))
    if (price <= 0).any():
        raise InputError(Message("prices.not_positive", price=float(price.min())))
    if len(jumps := np.flatnonzero(np.diff(12 * year + month) != 1)):
        last = f"{year[jumps[0]]:.0f}-{month[jumps[0]]:02.0f}"
        raise InputError(Message("prices.gap", month=last))
    return rows, doubts


def observed_states(chain: PriceChain, series: Floats, years: range) -> list[int]:
    """The state of each past year: the likelier one over its months for a chain fitted to
    `series`, and for any other the one whose price is nearer to the year's mean.
    """
    if isinstance(chain, FittedChain):
        signal, threshold = chain.high_probability, 0.5
    else:
        signal, threshold = series[:, 2], float(np.mean(chain.prices))
    months = (signal[series[:, 0] == year] for year in years)
    return [int(each.mean() > threshold) if len(each) else UNSEEN for each in months]


def _checked_prices(given: Any) -> tuple[float, ...]:
    items = _flattened(given)
    if len(items) != 2:
        raise InputError(Message("prices.not_two", count=len(items)))
    highest = PARAMETERS["cattle_price"].high
    low, high = (checked_number(Message("prices.a_price"), item, 0, highest) for item in items)
    if low > high:
        raise InputError(Message("prices.low_above_high", low=low, high=high))
    return low, high


def _checked_transition(given: Any) -> tuple[tuple[float, ...], ...]:
    items = _flattened(given)
    if len(items) != 4 or not (isinstance(given, str) or np.shape(given) in {(4,), (2, 2)}):
        raise InputError(Message("prices.not_square"))
    entry = Message("prices.an_entry")
    chances = [checked_number(entry, item, 0, 1) for item in items]
    rows = dict(zip(STATE_NAMES, (chances[:2], chances[2:]), strict=True))
    for name, row in rows.items():
        if abs(math.fsum(row) - 1) > _ROW_SUM_TOLERANCE:
            state = Message(f"prices.{name}")
            raise InputError(Message("prices.row_sum", state=state, total=sum(row)))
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
