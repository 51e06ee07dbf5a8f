"""A column of prices under a publisher's own headings: which it is, and in what unit."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from model.constants import DOLLARS_OF_TODAY
from model.sites.reading.dates import is_date
from model.sites.reading.findings import Unreadable, printable, said
from model.sites.reading.layout import Column, Layout, Place, plain_name
from model.sites.reading.limits import HEADER_ROWS, MAX_COLUMNS
from model.sites.reading.tables import Table, is_blank, is_words
from model.sites.reading.text import Rows
from model.sites.reading.units import CO2_IN_CARBON, folded
from model.validation import checked_number

PRICE_WORDS = ("price", "prices", "preco", "value", "valor")
WHEN = (
    Column("year", aliases=("ano", "years")),
    Column("month", aliases=("mes",)),
    Column("day", aliases=("dia",)),
    Column(
        "date",
        aliases=("data", "period", "periodo", "time", "year_month", "mes_ano"),
        spares=("observation_date", "time_period", "valdata", "fecha", "week", "semana"),
    ),
)
UNIT = Column("unit", text=True, aliases=("units", "unidade"), spares=("currency", "moeda"))

_KG_IN_ARROBA, _KG_IN_POUND = 15, 0.45359237
_DOLLARS = r"(?<![a-z])(us ?\$|\$|usd|usc\b|u\.?s\.? ?cents?)|(?<!n )(?<!nd )dol+ar"
_OTHER_MONEY = (
    r"\b(r|a|au|c|ca|nz|ar|cr|ncz|cz) ?\$|[€£¥]|\b(brl|reais|euros?|eur|gbp|aud|cad|ars|cny|pesos"
    r"|centavos|(australian|canadian|zealand) dollars?)\b"
)
_CENTS = r"\b(us ?)?cents?\b|¢|\busc\b|\bc/"
_NO_PRICE = (
    r"\b(index|indice|thousands?|[mb]illions?|[mb]n|mil|[mb]ilhoes|milhares|(short|long) tons?)\b"
    r"|= ?100|%|(\$|\busd) ?('?1?,?000|[mk]|mi|bi)\b|(/|per |por )(?!(1|15|100) ?[a-z])\d"
)
_ANY_MONEY = r"[(\[](?!price|preco|valor|value)[a-z]{2,8} ?/"  # "(CHF/kg)"
_PER = r"(?:/|\bper |\bpor |\ba )\s*"
_NOMINAL = r"\b(nominal|nominais|current|correntes?|cepea|a vista|ipeadata|deral\w*|pbeefusd\w)\b"
_REAL = r"\b(real|constant|constantes|deflat\w+|deflacion\w+)\b"
_DOLLARS_OF = (
    r"(?:\$|usd|dol+ar\w*)\W+(?:of |de )?(\d{4})\b|\b(\d{4}) (?:us ?\$|usd|(?:us )?dollars)"
)
_SERIES = {r"\bpbeefusd[mqa]\b": "US cents per pound"}  # FRED heads its files with a code alone


@dataclass(frozen=True)
class PriceKind:
    column: Column
    unit: str
    subject: str  # a pattern for a heading that is about this kind of price
    rival: str  # and for one that is about the other
    amounts: Mapping[str, float]  # for a pattern of each amount: how many the model's amount holds
    preferred: str = ""  # a heading that is taken before all others


CATTLE_AMOUNTS = {
    "arrobas?|@|15 ?kg": 1,
    "100 ?kg": _KG_IN_ARROBA / 100,
    "kgs?|kilos?|quilos?|[kq]u?ilogram+[as]*": _KG_IN_ARROBA,
    "cwt|100 ?lbs?|hundredweight": _KG_IN_ARROBA / _KG_IN_POUND / 100,
    "lbs?|pounds?|libras?": _KG_IN_ARROBA / _KG_IN_POUND,
    "(metric )?(tons?|tonnes?|toneladas?)|(?<=/)m?t": _KG_IN_ARROBA / 1000,
}
CARBON_AMOUNTS = {
    "(t|tons?|tonnes?|toneladas?) ?(of |de )?(c|carbono?)": 1 / CO2_IN_CARBON,
    "kg( ?co2e?)?": 1000,
    "(metric )?(t|tons?|tonnes?|toneladas?)( ?co2[- ]?e?q?)?": 1,
}


class Conversion(NamedTuple):
    """What the user knows and the file may not say."""

    unit: str | None = None
    exchange_rate: float | str | None = None
    factor: float | str | None = None


@dataclass(frozen=True, kw_only=True)
class PriceLayout(Layout):
    kind: PriceKind

    def matches(self, header: Sequence[Any]) -> int:
        found = self.candidates(header)
        heading = folded(found.get(self.kind.column.name, [Place(0, "")])[0].heading)
        return len(found) + any(re.search(sign, heading) for sign in self._signs)

    def lacking(self, header: Sequence[Any]) -> list[str]:
        is_dated = not self.candidates(header).keys().isdisjoint(("year", "month", "date"))
        return ([] if is_dated else [said("year_or_date")]) + super().lacking(header)

    def candidates(self, header: Sequence[Any]) -> dict[str, list[Place]]:
        found, name = super().candidates(header), self.kind.column.name
        by_name = found.pop(name, [])
        taken = {place.index for places in found.values() for place in places}
        others = [Place(at, c) for at, c in enumerate(header) if is_words(c) and at not in taken]
        if name in self.named:
            part = plain_name(self.named[name])
            best = [each for each in others if folded(each.heading) == folded(self.named[name])]
            best = best or by_name or [each for each in others if part in plain_name(each.heading)]
        else:
            best = [each for each in others if plain_name(each.heading) == self.kind.preferred]
            best = best or [each for each in by_name if folded(each.heading) == name]
            best = best or self._likeliest(others, by_name, is_dated=bool(found))
        return found | ({name: best} if best else {})

    def is_unit(self, cell: str) -> bool:
        return bool(re.search(f"{_DOLLARS}|{_OTHER_MONEY}", folded(cell)))

    def prepared(self, rows: Rows) -> Rows:
        """The World Bank gives its dates no heading, and others one of their own."""
        top = list(itertools.islice(rows, HEADER_ROWS))
        first = next((at for at, (_, row) in enumerate(top) if row[1:] and is_date(row[0])), 0)
        above = [row[:MAX_COLUMNS] for _, row in top[:first]]
        if above and all(said("year_or_date") in self.lacking(row) for row in above):
            widths = [sum(map(is_words, row[1:])) for row in above[-3:]]
            if max(widths):
                at = first - len(widths) + [2 * n > max(widths) for n in widths].index(True)
                top[at] = top[at][0], ["date", *above[at][1:]]
        return itertools.chain(top, rows)

    def is_subheading(self, cells: Sequence[Any]) -> bool:
        return is_blank(cells[0]) and all(is_blank(cell) or is_words(cell) for cell in cells)

    @property
    def _signs(self) -> tuple[str, ...]:
        return self.kind.subject, "|".join(PRICE_WORDS), f"{_DOLLARS}|{_OTHER_MONEY}"

    def _likeliest(self, others: list[Place], named: list[Place], *, is_dated: bool) -> list[Place]:
        def having(pattern: str, places: list[Place]) -> list[Place]:
            return [each for each in places if re.search(pattern, _spaced(each.heading))]

        aside = having(f"{self.kind.rival}|^(source|fonte|notes?|notas?|unnamed.*)$", others)
        others = [each for each in others if each not in aside] if is_dated else named
        signed = named or having("|".join(self._signs), others)
        if not signed:
            return others if len(others) == 1 else []
        priced = [each for each in others if each.index in {place.index for place in signed}]
        priced = having(self.kind.subject, priced) or priced
        for sign in (_DOLLARS, "vista"):
            priced = having(sign, priced) or priced
        is_clear = len(priced) == 1 or named or having(self.kind.subject, priced)
        return priced if is_clear else []


def settle_unit(table: Table, kind: PriceKind, given: Conversion) -> str:
    """Set the column's factor to US$ of 2017 for the model's amount; returns what was done."""
    name = kind.column.name
    place = table.places[name]
    units = {printable(cell).strip() for cell in table.cells.get("unit", ()) if not is_blank(cell)}
    if given.factor is not None or given.exchange_rate is not None:
        cells = table.cells[name]
        table.cells[name] = [c.replace("R$", "") if isinstance(c, str) else c for c in cells]
    if given.factor is not None:
        table.factors[name] = checked_number("factor", given.factor, 1e-9, 1e9)
        return said("unit_by_factor", factor=table.factors[name])
    if len(units) > 1 and not given.unit:
        raise Unreadable(table.file, "mixed_units", names=sorted(units)[:4])
    stated = given.unit or " ".join(dict.fromkeys([place.heading, place.unit, *units])).strip()
    own, around = _spaced(stated), _spaced(" ".join(table.remarks), 20_000)
    own += "".join(f" {unit.lower()}" for code, unit in _SERIES.items() if re.search(code, own))

    def refusal(cause: str) -> Unreadable:
        shown = printable(stated, 120)
        return Unreadable(table.file, cause, None, None, stated=shown, unit=kind.unit)

    has_money = re.search(f"{_DOLLARS}|{_OTHER_MONEY}|{_CENTS}", own)
    money = own if has_money else around
    is_foreign = re.search(_OTHER_MONEY, money) and (has_money or not re.search(_DOLLARS, money))
    is_foreign = is_foreign or (not has_money and re.search(_ANY_MONEY, own))
    amount = _amount(own, kind, r"(?<![a-z0-9])")
    if re.search(_NO_PRICE, own) or (amount is None and _has_other_unit(own, bool(given.unit))):
        raise refusal("price_unit")
    amount = amount or _amount(around, kind, _PER)
    factor = (amount or 1) * (0.01 if re.search(f"{_CENTS}|centavos", money) else 1)
    rate = None
    if given.exchange_rate is not None:
        rate = checked_number("exchange_rate", given.exchange_rate, 1e-6, 1e9)
        if has_money and not is_foreign:
            raise refusal("rate_for_dollars")
    elif is_foreign:
        raise refusal("other_money")
    table.factors[name] = factor = factor / (rate or 1) * _deflator(table, own, around, rate)
    if amount not in (None, 1) and re.search(r"\b(live|liveweight|vivo)\b", own):
        table.findings.warnings.append(said("live_weight", file=table.file))
    if factor != 1:
        return said("unit_converted", stated=printable(stated, 120), factor=factor)
    if has_money and amount:
        return said("unit_stated")
    return said("unit_assumed", unit=kind.unit)


def _deflator(table: Table, own: str, around: str, rate: float | None) -> float:
    """To dollars of 2017 where that is known; otherwise the doubt is recorded."""
    dated = re.search(_DOLLARS_OF, own)
    if (year := dated and int(dated[1] or dated[2])) == 2025:
        return 1 / DOLLARS_OF_TODAY
    if year and year != 2017:
        table.findings.warnings.append(said("other_dollars", file=table.file, year=year))
    elif not year:
        says = own if re.search(f"{_REAL}|{_NOMINAL}", own) else around
        is_real = re.search(_REAL, says) and not re.search("nominal", says)
        is_quoted = "date" in table.cells and any("R$" in heading for heading in table.unused)
        if not is_real and (re.search(_NOMINAL, says) or rate or is_quoted):
            table.findings.warnings.append(said("nominal", file=table.file))
    return 1


def _amount(text: str, kind: PriceKind, before: str) -> float | None:
    matching = (
        n for unit, n in kind.amounts.items() if re.search(rf"{before}({unit})(?!\w)", text)
    )
    return next(matching, None)


def _has_other_unit(text: str, is_unit: bool) -> bool:
    """Whether a price is said to be for some amount, or in some unit, that is not known."""
    money = f"{_DOLLARS}|{_OTHER_MONEY}|{_CENTS}"
    if re.search(rf"({money}|price|preco)\W*(/|per |por )|\b(head|cabeca)\b", text):
        return True
    bracketed = re.fullmatch(r"\w+ ?[(\[]([^)\]]+)[)\]].*", text)
    harmless = rf"{money}|{_REAL}|{_NOMINAL}|mean|average|media|\d{{4}}"
    return (is_unit or bool(bracketed)) and not re.search(harmless, text)


def _spaced(text: str, length: int = 400) -> str:
    return folded(text, length).replace("_", " ")
