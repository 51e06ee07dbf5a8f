"""Cattle prices, transfer paths and lists of numbers from a user's CSV or Excel files."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from model.arrays import Floats
from model.constants import FIRST_YEAR
from model.parameters import LAST_YEAR, PARAMETERS
from model.sites.reading.dates import Month, month_number, read_months
from model.sites.reading.files import AnyPath, File, on_disk
from model.sites.reading.findings import Findings, Unreadable, quoted
from model.sites.reading.limits import MAX_YEARS
from model.sites.reading.lists import read_list
from model.sites.reading.numbers import is_empty, read_numbers, readings, report_duplicates
from model.sites.reading.tables import SKIPPED, Column, Layout, Table, read_table

Result = TypeVar("Result")

_PRICE_WORDS = ("price", "prices", "preco", "value", "valor")
_WHEN = (
    Column("year", aliases=("ano", "years")),
    Column("month", aliases=("mes",)),
    Column("date", aliases=("data", "period", "periodo", "time", "year_month", "mes_ano")),
)
_CATTLE_PRICE = Column(
    "price",
    0,
    PARAMETERS["cattle_price"].high,
    required=True,
    aliases=("cattle_price", "pa", *_PRICE_WORDS),
    preferred="price_real_mon_cattle",  # the authors' series may have other prices beside it
)
_TRANSFER = Column(
    "transfer",
    0,
    PARAMETERS["transfer_table"].high,
    required=True,
    aliases=("b", "transfers", "transferencia", *_PRICE_WORDS),
)
CATTLE_PRICES = Layout((*_WHEN, _CATTLE_PRICE), 12 * MAX_YEARS)
TRANSFERS = Layout((*_WHEN, _TRANSFER), MAX_YEARS + 1)


def load_cattle_prices(path: AnyPath) -> Floats:
    """A monthly series as rows of (year, month, price), in order and with no month left out."""
    return _loaded(read_cattle_prices, path)


def load_cattle_price_path(path: AnyPath) -> tuple[float, ...]:
    """One price a year from 2017. Monthly prices give yearly means; earlier years are unused."""
    return _loaded(read_cattle_price_path, path)


def load_transfer_table(path: AnyPath) -> tuple[tuple[int, float], ...]:
    """(year, price) pairs in order, for Scenario.transfer_table."""
    return _loaded(read_transfer_table, path)


def load_numbers(path: AnyPath, what: str = "numbers") -> Floats:
    """One column or one row of numbers, with or without a heading."""
    findings = Findings()
    numbers = read_list(on_disk(path), what, findings)
    findings.refuse_problems(advice="")
    return numbers


def read_cattle_prices(file: File, findings: Findings) -> Floats:
    table = read_table(file, CATTLE_PRICES, findings)
    months = _months(table)
    prices = read_numbers(table, [_CATTLE_PRICE.name])[_CATTLE_PRICE.name]
    for position in np.flatnonzero(prices == 0).tolist():
        table.report(position, _CATTLE_PRICE.name, "a price in a monthly series must be above 0")
    known = sorted((month, position) for position, month in enumerate(months) if month)
    if len(known) == len(table):
        for ((year, month), _), (later, position) in itertools.pairwise(known):
            if later > (following := (year + month // 12, month % 12 + 1)):
                gap = f"there is a gap before this month: {_text(following)} is missing"
                table.report(position, _date_column(table), gap)
    return np.array([(*month, prices[position]) for month, position in known], dtype=np.float64)


def read_cattle_price_path(file: File, findings: Findings) -> tuple[float, ...]:
    table = read_table(file, CATTLE_PRICES, findings)
    monthly = "month" in table.cells and not all(map(is_empty, table.cells["month"]))
    years = _years(table, monthly=monthly or _has_dates(table))
    prices = read_numbers(table, [_CATTLE_PRICE.name])[_CATTLE_PRICE.name]
    by_year = defaultdict(list)
    for year, price in zip(years, prices.tolist(), strict=True):
        by_year[year].append(price)
    if -1 in by_year:
        return ()
    span = range(FIRST_YEAR, max(FIRST_YEAR, *by_year) + 1)
    if len(span) > MAX_YEARS:
        raise Unreadable(file.name, f"it runs to {span[-1]}, past the limit of {MAX_YEARS} years")
    if missing := [year for year in span if year not in by_year]:
        raise Unreadable(
            file.name, f"{missing[0]} is missing: a path needs a price in every year from 2017 on"
        )
    return tuple(math.fsum(by_year[year]) / len(by_year[year]) for year in span)


def read_transfer_table(file: File, findings: Findings) -> tuple[tuple[int, float], ...]:
    table = read_table(file, TRANSFERS, findings)
    years = _years(table, monthly=False)
    for position, year in enumerate(years):
        if year != -1 and not FIRST_YEAR <= year <= LAST_YEAR:
            column = "year" if "year" in table.cells else _date_column(table)
            table.report(position, column, "range", value=year, low=FIRST_YEAR, high=LAST_YEAR)
    prices = read_numbers(table, [_TRANSFER.name])[_TRANSFER.name]
    return tuple(sorted(zip(years, prices.tolist(), strict=True)))


def _loaded(read: Callable[[File, Findings], Result], path: AnyPath) -> Result:
    findings = Findings()
    result = read(on_disk(path), findings)
    findings.refuse_problems()
    return result


def _date_column(table: Table) -> str:
    """The column that tells the months apart."""
    if "month" in table.cells and ("year" in table.cells or "date" not in table.cells):
        return "month"
    return "date" if "date" in table.cells else "year"


def _has_dates(table: Table) -> bool:
    def is_year(cell: Any) -> bool:
        return any(0 <= value <= 9999 for value in readings(cell).values())

    return not any(map(is_year, table.cells.get(_date_column(table), [FIRST_YEAR])))


def _months(table: Table) -> list[Month | None]:
    column = _date_column(table)
    if column == "year":
        raise Unreadable(table.file, "no_columns", names="year and month, or date")
    if column == "month" and "year" in table.cells:
        months: list[Month | None] = []
        for position, year in enumerate(_whole_years(table, "year")):
            cell = table.cells["month"][position]
            if not (month := month_number(cell)) and cell is not SKIPPED:
                fault = "missing" if is_empty(cell) else f"{quoted(cell)} is not a month"
                table.report(position, "month", fault)
            months.append((year, month) if month and year != -1 else None)
    else:
        months = read_months(table, column)
    report_duplicates(table, column, (month and _text(month) for month in months))
    return months


def _years(table: Table, *, monthly: bool) -> list[int]:
    """Each row's year, or −1 where a problem has been reported."""
    column = "year" if "year" in table.cells else _date_column(table)
    if column not in table.cells:
        raise Unreadable(table.file, "no_columns", names="year")
    if monthly and _date_column(table) != "year":
        return [month[0] if month else -1 for month in _months(table)]
    if column == _date_column(table) and _has_dates(table):
        years = [month[0] if month else -1 for month in read_months(table, column)]
    else:
        years = _whole_years(table, column)
    report_duplicates(table, column, years)
    return years


def _whole_years(table: Table, name: str) -> list[int]:
    layout = Layout((Column(name, 1000, 9999, required=True, whole=True),), len(table))
    return read_numbers(replace(table, layout=layout), [name])[name].tolist()


def _text(month: Month) -> str:
    return f"{month[0]}-{month[1]:02}"
