"""Cattle prices, transfer paths and lists of numbers from a user's or a publisher's files."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, TypeVar

import numpy as np

from model.arrays import Floats
from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.messages import Message
from model.origin import JUDGED_YEARS, USUAL_CATTLE_PRICES, FromFile, Origin, with_origin
from model.parameters import LAST_YEAR, PARAMETERS
from model.sites.reading import prices as headings
from model.sites.reading.dates import Day, month_number, read_days
from model.sites.reading.files import AnyPath, File, on_disk
from model.sites.reading.findings import Findings, Unreadable, a_few, printable, quoted, said
from model.sites.reading.layout import Column, Layout
from model.sites.reading.limits import MAX_PRICES, MAX_YEARS
from model.sites.reading.lists import read_list
from model.sites.reading.numbers import is_empty, read_numbers, readings, report_duplicates
from model.sites.reading.prices import PRICE_WORDS, Conversion, PriceKind, PriceLayout
from model.sites.reading.tables import SKIPPED, Table, read_table

Key = TypeVar("Key")
Result = TypeVar("Result")

_HIGH_TRANSFER = 200  # US$/t: several times any offer that has been made
_CATTLE = PriceKind(
    Column(
        "price",
        0,
        PARAMETERS["cattle_price"].high,
        required=True,
        aliases=("cattle_price", "pa", *PRICE_WORDS),
    ),
    "US$/arroba",
    r"beef|\bboi\b|cattle|\bgado\b|bovin",
    "transfer",
    headings.CATTLE_AMOUNTS,
    preferred="price_real_mon_cattle",  # the authors' series may have other prices beside it
)
_TRANSFER = PriceKind(
    Column(
        "transfer",
        0,
        PARAMETERS["transfer_table"].high,
        required=True,
        aliases=("b", "transfers", "transferencia", *PRICE_WORDS),
    ),
    "US$/t CO2e",
    "transfer|carbon|co2",
    _CATTLE.subject,
    headings.CARBON_AMOUNTS,
)


@dataclass(frozen=True)
class PriceHints:
    """What a file of prices may not say for itself. `load_cattle_prices` describes each."""

    column: str | None = None
    sheet: str | None = None
    unit: str | None = None
    exchange_rate: float | str | None = None
    factor: float | str | None = None


NO_HINTS = PriceHints()


class _Series(FromFile, np.ndarray):
    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(array)  # what is computed from the prices is an ordinary array
        return plain[()] if return_scalar else plain

    def __reduce__(self) -> tuple[Any, ...]:
        return _series, (np.asarray(self), self.origin)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def load_cattle_prices(
    path: AnyPath,
    *,
    column: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    exchange_rate: float | None = None,
    factor: float | None = None,
) -> Floats:
    """A monthly series of cattle prices. Daily or weekly prices give monthly means.

    Args:
        path: A table with dates and prices, as its publisher gives it.
        column: The heading of the prices, or a part of it, where several could be meant.
        sheet: The sheet of a workbook, where several could be meant.
        unit: Such as "US$/kg" or "R$/arroba", in place of what the file states.
        exchange_rate: Units of the file's currency to one US$ of 2017.
        factor: Multiplies every price to give US$/arroba, in place of any other conversion.

    Returns:
        Rows of (year, month, US$/arroba), in order and with no month left out. Its `warnings`
        are the doubts about the file, and go on to every result that is made from it.

    Raises:
        InputError: With the first problem, its row and its column.
    """
    hints = PriceHints(column, sheet, unit, exchange_rate, factor)
    return loaded(read_cattle_prices, path, hints)


def load_cattle_price_path(
    path: AnyPath,
    start_year: int = FIRST_YEAR,
    *,
    column: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    exchange_rate: float | None = None,
    factor: float | None = None,
) -> tuple[float, ...]:
    """One cattle price a year, for `Scenario.cattle_price`. Finer prices give yearly means.

    Args:
        path: A table with years or dates, and prices.
        start_year: The first year that the file must have. A Scenario takes the prices from its
            own start year, whichever this is.
        column, sheet, unit, exchange_rate, factor: As for `load_cattle_prices`.

    Returns:
        US$/arroba from `start_year` on, with the doubts about the file as its `warnings`.
    """
    hints = PriceHints(column, sheet, unit, exchange_rate, factor)
    return loaded(read_cattle_price_path, path, hints, start_year)


def load_transfer_table(
    path: AnyPath,
    *,
    column: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    exchange_rate: float | None = None,
    factor: float | None = None,
) -> tuple[tuple[int, float], ...]:
    """Transfers by year, for `Scenario.transfer_table`.

    Args:
        path: A table with years and transfers.
        column, sheet, unit, exchange_rate, factor: As for `load_cattle_prices`.

    Returns:
        Pairs of (year, US$/t CO2e) in order, with the doubts about the file as its `warnings`.
    """
    hints = PriceHints(column, sheet, unit, exchange_rate, factor)
    return loaded(read_transfer_table, path, hints)


def load_numbers(path: AnyPath, what: str | None = None) -> Floats:
    """One column or one row of numbers, with or without a heading."""
    findings = Findings()
    numbers = read_list(on_disk(path), what or said("numbers"), findings)
    findings.refuse_problems("and_more")
    return numbers


def read_cattle_prices(file: File, findings: Findings, hints: PriceHints = NO_HINTS) -> Floats:
    earlier = len(findings.problems), len(findings.warnings)
    table, unit = _price_table(file, _CATTLE, findings, hints)
    days, prices = _dated_prices(table)
    for position in np.flatnonzero(prices == 0).tolist():
        table.report(position, "price", "zero_price")
    by_month = _means((day[:2], price) for day, price in zip(days, prices, strict=True) if day)
    if all(days):
        first_row = {day[:2]: at for at, day in reversed(list(enumerate(days))) if day}
        for (year, month), later in itertools.pairwise(by_month):
            if later > (following := (year + month // 12, month % 12 + 1)):
                table.report(first_row[later], _date_column(table), "gap", month=_text(following))
    if len(by_month) > 12 * MAX_YEARS:
        raise Unreadable(file.name, "too_long", limit=12 * MAX_YEARS)
    if len(findings.problems) == earlier[0]:
        values = list(by_month.values())
        _say_back(table, _CATTLE, unit, "monthly", list(map(_text, by_month)), values)
        _doubt_level(table, values)
    rows = np.array([(*month, price) for month, price in by_month.items()], dtype=np.float64)
    return _series(rows, Origin(file.name, tuple(findings.warnings[earlier[1] :])))


def read_cattle_price_path(
    file: File, findings: Findings, hints: PriceHints = NO_HINTS, start_year: int = FIRST_YEAR
) -> tuple[float, ...]:
    earlier = len(findings.problems), len(findings.warnings)
    table, unit = _price_table(file, _CATTLE, findings, hints)
    by_year = _yearly_prices(table, start_year)
    if len(findings.problems) > earlier[0]:
        return ()
    last = max(by_year)
    if last - start_year >= MAX_YEARS:
        raise Unreadable(file.name, "too_many_years", last=last, limit=MAX_YEARS)
    first = min(start_year, max(last, FIRST_YEAR))  # the last price holds on, to a later start too
    if missing := [year for year in range(first, max(first, last) + 1) if year not in by_year]:
        raise Unreadable(file.name, "year_missing", year=missing[0], start=start_year)
    path = tuple(by_year[year] for year in range(first, last + 1))
    _say_back(table, _CATTLE, unit, "yearly", range(first, last + 1), path)
    _doubt_level(table, path[:JUDGED_YEARS])
    if last < start_year:
        findings.notes.append(
            Message("land.early_prices", file=file.name, last=last, start=start_year)
        )
    while first > FIRST_YEAR and first - 1 in by_year:
        first -= 1
    whole = tuple(by_year[year] for year in range(first, last + 1))
    origin = Origin(file.name, tuple(findings.warnings[earlier[1] :]), first, whole)
    return with_origin(path, origin)


def read_transfer_table(
    file: File, findings: Findings, hints: PriceHints = NO_HINTS
) -> tuple[tuple[int, float], ...]:
    earlier = len(findings.problems), len(findings.warnings)
    table, unit = _price_table(file, _TRANSFER, findings, hints)
    years = _years(table)
    for position, year in enumerate(years):
        if year != -1 and not FIRST_YEAR <= year <= LAST_YEAR:
            column = "year" if "year" in table.cells else _date_column(table)
            table.report(position, column, "range", value=year, low=FIRST_YEAR, high=LAST_YEAR)
    pairs = sorted(zip(years, read_numbers(table, ["transfer"])["transfer"].tolist(), strict=True))
    if len(pairs) > MAX_YEARS + 1:
        raise Unreadable(file.name, "too_long", limit=MAX_YEARS + 1)
    if len(findings.problems) == earlier[0]:
        _say_back(table, _TRANSFER, unit, "transfers", *zip(*pairs, strict=True))
        if (first := next((price for _, price in pairs if price), 0)) > _HIGH_TRANSFER:
            findings.warnings.append(said("high_transfer", file=file.name, price=first))
    return with_origin(tuple(pairs), Origin(file.name, tuple(findings.warnings[earlier[1] :])))


def loaded(read: Callable[..., Result], path: AnyPath, *more: Any) -> Result:
    """What one of the readers above gives. Raises InputError with the first problem."""
    findings = Findings()
    result = read(on_disk(path), findings, *more)
    findings.refuse_problems()
    return result


def _series(rows: Floats, origin: Origin) -> Floats:
    series = rows.view(_Series)
    series.origin = origin
    return series


def _price_table(
    file: File, kind: PriceKind, findings: Findings, hints: PriceHints
) -> tuple[Table, str]:
    """The table, and what was made of its unit."""
    named = {kind.column.name: hints.column} if hints.column else {}
    columns = (*headings.WHEN, headings.UNIT, kind.column)
    layout = PriceLayout(columns, MAX_PRICES, named, hints.sheet, kind=kind)
    table = read_table(file, layout, findings)
    conversion = Conversion(hints.unit, hints.exchange_rate, hints.factor)
    unit = headings.settle_unit(table, kind, conversion)
    # A publisher's sheet lists every date, whether or not this one of its series was kept then.
    filled = [at for at, cell in enumerate(table.cells[kind.column.name]) if not is_empty(cell)]
    is_ours = table.heading(kind.column.name) in kind.column.names
    if filled and kind is _CATTLE and not is_ours:
        _leave_out(table, range(filled[0], filled[-1] + 1))
    return table, unit


def _leave_out(table: Table, kept: Sequence[int]) -> None:
    if rows := sorted(set(table.rows) - {table.rows[at] for at in kept}):
        table.findings.notes.append(said("rows_unpriced", file=table.file, rows=a_few(rows)))
        table.keep(list(kept))


def _dated_prices(table: Table) -> tuple[list[Day | None], Floats]:
    """A day without a price is a holiday, where a month has several."""
    days = _days(table)
    months = {day[:2] for day in days if day}
    if len(months) < len(set(days) - {None}):
        kept = [at for at, cell in enumerate(table.cells["price"]) if not is_empty(cell)]
        _leave_out(table, kept := kept or [0])
        days = [days[at] for at in kept]
        table.findings.understood.append(said("daily", file=table.file, count=len(days)))
    return days, read_numbers(table, ["price"])["price"]


def _yearly_prices(table: Table, start_year: int) -> dict[int, float]:
    has_months = "month" in table.cells and not all(map(is_empty, table.cells["month"]))
    if not (has_months or _has_dates(table)) or _date_column(table) == "year":
        return _means(zip(_years(table), read_numbers(table, ["price"])["price"], strict=True))
    dated = zip(*_dated_prices(table), strict=True)
    by_month = _means((day[:2], price) for day, price in dated if day)
    years = [year for year, _ in by_month]
    counts = {year: years.count(year) for year in set(years) if year >= start_year}
    if short := [year for year in sorted(counts) if counts[year] < max(counts.values())]:
        table.findings.notes.append(said("short_years", file=table.file, years=a_few(short)))
    return _means(zip(years, by_month.values(), strict=True))


def _means(pairs: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    """In order of the keys."""
    groups: dict[Any, list[float]] = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return {key: fmean(groups[key]) for key in sorted(groups)}


def _say_back(
    table: Table, kind: PriceKind, how: str, what: str, dates: Sequence, values: Sequence[float]
) -> None:
    table.findings.understood.append(
        said(
            "prices",
            file=table.file,
            heading=printable(table.places[kind.column.name].heading.strip(), 60),
            what=said(f"series.{what}"),
            first=dates[0],
            last=dates[-1],
            mean=fmean(values),
            low=min(values),
            high=max(values),
            unit=kind.unit,
            how=how,
        )
    )


def _doubt_level(table: Table, prices: Sequence[float]) -> None:
    """By the mean; or by a sudden step, where the unit changes part of the way."""
    low, high = USUAL_CATTLE_PRICES
    values = {"file": table.file, "usual": MEAN_CATTLE_PRICE}
    if not low <= (mean := fmean(prices)) <= high:
        table.findings.warnings.append(said("far_prices", mean=mean, **values))
        return
    for one, other in itertools.pairwise(prices):
        if max(one, other) > 2.5 * min(one, other):
            table.findings.warnings.append(said("price_step", one=one, other=other, **values))
            return


def _date_column(table: Table) -> str:
    """The column that tells the months apart."""
    if "month" in table.cells and ("year" in table.cells or "date" not in table.cells):
        return "month"
    return "date" if "date" in table.cells else "year"


def _has_dates(table: Table) -> bool:
    def is_year(cell: Any) -> bool:
        return any(0 <= value <= 9999 and not value % 1 for value in readings(cell).values())

    return not any(map(is_year, table.cells[_date_column(table)]))


def _days(table: Table) -> list[Day | None]:
    column = _date_column(table)
    if column == "year" and not _has_dates(table):
        raise Unreadable(table.file, "not_monthly")
    if column == "month" and "year" in table.cells:
        days: list[Day | None] = []
        of_month = _whole(table, "day", 1, 31) if "day" in table.cells else [0] * len(table)
        for position, year in enumerate(_whole(table, "year", 1000, 9999)):
            cell = table.cells["month"][position]
            if not (month := month_number(cell)) and cell is not SKIPPED:
                fault = "missing" if is_empty(cell) else "not_month"
                table.report(position, "month", fault, value=quoted(cell))
            days.append((year, month, of_month[position]) if month and year != -1 else None)
    else:
        days = read_days(table, column)
    report_duplicates(table, column, (day and _text(day) for day in days))
    return days


def _years(table: Table) -> list[int]:
    """Each row's year, or −1 where a problem has been reported."""
    column = "year" if "year" in table.cells else _date_column(table)
    if column == _date_column(table) and _has_dates(table):
        years = [day[0] if day else -1 for day in read_days(table, column)]
    else:
        years = _whole(table, column, 1000, 9999)
    report_duplicates(table, column, years)
    return years


def _whole(table: Table, name: str, low: int, high: int) -> list[int]:
    layout = Layout((Column(name, low, high, required=True, whole=True),), len(table))
    return read_numbers(replace(table, layout=layout), [name])[name].tolist()


def _text(date: Sequence[int]) -> str:
    return "-".join(f"{part:02}" for part in date if part)
