"""Prices that remember the file they came from, so that its doubts reach every result.

They are equal to plain values and hash alike: a doubt changes no answer and no cache key.
"""

from dataclasses import dataclass
from statistics import fmean
from typing import Any

from model.constants import MEAN_CATTLE_PRICE
from model.messages import Message

USUAL_CATTLE_PRICES = (20, 85)  # US$/arroba: about half and twice the long-run mean
JUDGED_YEARS = 10  # a path may rightly drift far away later on


@dataclass(frozen=True)
class Origin:
    """`prices` are by calendar year from `first_year`, if the file is a path of prices."""

    file: str
    warnings: tuple[str, ...] = ()
    first_year: int = 0
    prices: tuple[float, ...] = ()


class FromFile:
    origin = Origin("")

    @property
    def warnings(self) -> list[str]:
        return list(self.origin.warnings)


class _Number(FromFile, float): ...


class _Sequence(FromFile, tuple): ...


def with_origin(value: Any, origin: Origin | None) -> Any:
    """`value`, a number or a tuple, with `origin` and `warnings` as attributes."""
    if origin is None:
        return value
    marked = _Sequence(value) if isinstance(value, tuple) else _Number(value)
    marked.origin = origin
    return marked


def origin_of(value: object) -> Origin | None:
    return value.origin if isinstance(value, FromFile) else None


def doubts_of(value: object) -> list[str]:
    """The doubts about the file that `value` was read from; none if it came from no file."""
    return list(origin.warnings) if (origin := origin_of(value)) else []


def from_year(value: Any, start_year: int) -> Any:
    """A file's path of prices, from `start_year` on. Any other value stays as it is."""
    if not ((origin := origin_of(value)) and origin.prices):
        return value
    prices, skipped = origin.prices, start_year - origin.first_year
    return prices[:1] * -skipped + prices[min(max(skipped, 0), len(prices) - 1) :]


def price_doubts(cattle_price: Any, transfer_table: Any, start_year: int) -> list[str]:
    """The doubts about a scenario's prices. A link holds no origin, so its level is judged anew."""
    doubts = doubts_of(cattle_price) + doubts_of(transfer_table)
    if (origin := origin_of(cattle_price)) is None:
        path = cattle_price if isinstance(cattle_price, tuple) else (cattle_price,)
        level = fmean(path[:JUDGED_YEARS])
        if not USUAL_CATTLE_PRICES[0] <= level <= USUAL_CATTLE_PRICES[1]:
            doubts.append(Message("land.far_price", level=level, usual=MEAN_CATTLE_PRICE))
    elif origin.first_year > start_year:
        values = {"file": origin.file, "first": origin.first_year, "start": start_year}
        doubts.append(Message("land.late_prices", **values))
    elif origin.prices and (last := origin.first_year + len(origin.prices) - 1) < start_year:
        doubts.append(Message("land.early_prices", file=origin.file, last=last, start=start_year))
    return doubts
