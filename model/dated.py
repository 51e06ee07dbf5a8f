"""Yearly prices that belong to calendar years, whichever year a scenario starts in."""

from collections.abc import Iterable
from typing import Any


class DatedPrices(tuple[float, ...]):
    """The prices from `start_year` on, as a tuple that remembers all of them from `first_year`."""

    _whole: tuple[float, ...]
    _first_year: int
    start_year: int

    def __new__(cls, prices: Iterable[float], first_year: int, start_year: int) -> "DatedPrices":
        whole = tuple(prices)
        dated = super().__new__(cls, whole[start_year - first_year :])
        dated._whole, dated._first_year, dated.start_year = whole, first_year, start_year
        return dated

    def __reduce__(self) -> tuple[Any, ...]:
        return DatedPrices, (self._whole, self._first_year, self.start_year)

    def starting(self, year: int) -> "DatedPrices":
        return DatedPrices(self._whole, self._first_year, year)

    def as_table(self) -> tuple[tuple[int, float], ...]:
        """Every (year, price), as a Scenario's `transfer_table` takes them."""
        return tuple(enumerate(self._whole, self._first_year))
