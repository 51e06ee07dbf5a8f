"""The columns that a kind of table has, and where they are in a header."""

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from model.sites.reading.findings import Unreadable, a_few, printable, said
from model.sites.reading.text import Rows
from model.sites.reading.units import Units, folded

_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^(\[]+)[)\]]\W*")
_WORD_START = re.compile(r"(?<=[^\W_])[\s_,.:-]+")


@dataclass(frozen=True)
class Column:
    name: str
    low: float = -math.inf
    high: float = math.inf
    required: bool = False
    whole: bool = False
    text: bool = False
    may_be_empty: bool = False
    aliases: tuple[str, ...] = ()  # tried when no column has the name itself
    spares: tuple[str, ...] = ()  # tried last, in this order
    units: Units | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.aliases, *self.spares)


class Place(NamedTuple):
    index: int  # type: ignore[assignment]
    heading: str
    unit: str = ""  # as the file states it


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    max_rows: int
    named: Mapping[str, str] = field(default_factory=dict)  # the user's heading for a column
    sheet: str | None = None  # or layer, as the user named it
    key: str | None = None  # a heading that serves as the id, where no column is called so

    @cached_property
    def by_heading(self) -> dict[str, Column]:
        return {name: each for each in self.columns for name in each.names}

    def matches(self, header: Sequence[Any]) -> int:
        return len(self.candidates(header))

    def lacking(self, header: Sequence[Any]) -> list[str]:
        found = self.candidates(header)
        needed = (each for each in self.columns if each.required or each.name in self.named)
        return [self.named.get(each.name, each.name) for each in needed if each.name not in found]

    def places(
        self, file: str, header: Sequence[Any], row: int | None, units: Sequence[Any] = ()
    ) -> dict[str, Place]:
        """Where each wanted column is. `units` is a second row of the header."""
        if lacking := self.lacking(header):
            spare = [n for n in map(plain_name, header) if n and n not in self.by_heading]
            names = [_with_near_miss(name, spare) for name in lacking]
            headings = [printable(cell, 60) for cell in header if plain_name(cell)]
            raise Unreadable(file, "no_columns", row, names=names, found=a_few(headings, 12))
        places = {}
        for name, found in self.candidates(header).items():
            if found[1:]:
                one, other = (f"{p.index + 1} ({printable(p.heading, 30)})" for p in found[:2])
                raise Unreadable(file, "two_columns", row, name, one=one, other=other)
            below = units[found[0].index] if found[0].index < len(units) else None
            stated = str(below or "").strip("()[] -–")
            places[name] = found[0]._replace(unit=found[0].unit or stated)
        return places

    def found(self, places: Mapping[str, Place]) -> Self:
        """The layout with only the columns that a file has."""
        return replace(self, columns=tuple(each for each in self.columns if each.name in places))

    def is_unit(self, cell: str) -> bool:
        kinds = {each.units for each in self.columns if each.units}
        return any(kind.factor(cell) for kind in kinds)

    def prepared(self, rows: Rows) -> Rows:
        """For a kind of table whose publishers leave a heading out."""
        return rows

    def is_subheading(self, cells: Sequence[Any]) -> bool:
        return False

    def candidates(self, header: Sequence[Any]) -> dict[str, list[Place]]:
        """For each column that the header has, the places with the best claim to be it."""
        claims: dict[str, dict[tuple[int, bool], list[Place]]] = {}
        named = {plain_name(heading): name for name, heading in self.named.items()}
        for index, cell in enumerate(header):
            if not isinstance(cell, str):
                continue
            bracketed = _BRACKETED.fullmatch(cell.strip()[:200])
            for heading, unit in self._spellings(cell[:200], bracketed):
                column = self.by_heading.get(heading)
                if heading in named:
                    name, rank = named[heading], 0
                    unit = unit or self._unit_within(cell[:200], name)
                elif column and column.name not in self.named:
                    name, rank = column.name, _rank(column, heading)
                elif self.key and heading == plain_name(self.key):
                    name, rank = "id", 2
                else:
                    continue
                is_odd = bool(unit) and self._factor(name, unit) != 1
                place = Place(index, cell, unit)
                claims.setdefault(name, {}).setdefault((rank, is_odd), []).append(place)
                break
        return {name: by_rank[min(by_rank)] for name, by_rank in claims.items()}

    def _spellings(self, cell: str, bracketed: re.Match[str] | None) -> list[tuple[str, str]]:
        """The heading whole, and then without what may be a unit: "z (km²)" or "z_km2"."""
        spellings = [(plain_name(bracketed[1]), bracketed[2].strip())] if bracketed else []
        for gap in list(_WORD_START.finditer(cell))[:8]:
            name, rest = plain_name(cell[: gap.start()]), cell[gap.end() :].strip()
            if rest and name in self.by_heading and self._factor(self.by_heading[name].name, rest):
                spellings.append((name, rest))
        whole = plain_name(cell)
        # "share (%)" and "share" have the same plain name, and the unit must not be lost.
        return sorted([*spellings, (whole, "")], key=lambda each: each[0] != whole)

    def _unit_within(self, cell: str, name: str) -> str:
        """The unit at the end of a heading of the user's own, such as "pasture_km2"."""
        rests = (cell[gap.end() :].strip("()[] ") for gap in _WORD_START.finditer(cell))
        return next((rest for rest in rests if self._factor(name, rest)), "")

    def _factor(self, name: str, unit: str) -> float | None:
        units = self.by_heading[name].units
        return units.factor(unit) if units else None


def plain_name(cell: Any) -> str:
    """A heading without its case, accents and spacing."""
    return re.sub(r"[\W_]+", "_", folded(cell, 200)).strip("_")


def _rank(column: Column, heading: str) -> int:
    return 3 + column.spares.index(heading) if heading in column.spares else heading != column.name


def _with_near_miss(name: str, others: list[str]) -> str:
    near = difflib.get_close_matches(name, others, 1, 0.7)
    return said("near_miss", name=name, near=printable(near[0], 40)) if near else name
