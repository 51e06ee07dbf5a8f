"""Turns what a user gave for a parameter, value or text, into its one canonical form."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from model.constants import FIRST_YEAR, STATES
from model.errors import InputError
from model.messages import Message
from model.parameters import LAST_YEAR, MAX_HORIZON, Kind, Parameter

_SWITCH_WORDS = {"true": True, "1": True, "false": False, "0": False}
_STATE_CODES = {name.casefold(): code for code, name in STATES.items()}


def checked(parameter: Parameter, value: Any) -> Any:
    """The canonical, hashable form of `value`. Raises InputError if it is not allowed."""
    if isinstance(value, str):
        value = value.strip()
    if parameter.unset and (value is None or (isinstance(value, str) and value == parameter.unset)):
        return None
    name, low, high = parameter.name, parameter.low, parameter.high
    match parameter.kind:
        case Kind.NUMBER:
            return checked_number(name, value, low, high)
        case Kind.INTEGER:
            return checked_integer(name, value, low, high)
        case Kind.PRICE:
            return _price(parameter, value)
        case Kind.SWITCH:
            if str(value).lower() not in _SWITCH_WORDS:
                raise InputError(Message("scenario.not_a_switch", name=name, given=_shown(value)))
            return _SWITCH_WORDS[str(value).lower()]
        case Kind.CHOICE:
            return _choice(parameter, value)
        case Kind.NAME:
            if not (isinstance(value, str) and re.fullmatch(r"[A-Za-z]\w{0,39}", value)):
                raise InputError(Message("scenario.not_a_name", name=name, given=_shown(value)))
            return value.lower()
        case Kind.CHOICES:
            codes = (_STATE_CODES.get(str(item).casefold(), item) for item in _items(value))
            return tuple(sorted({_choice(parameter, code) for code in codes}))
        case Kind.INTEGERS:
            return tuple(sorted({checked_integer(name, item, low, high) for item in _items(value)}))
        case Kind.YEAR_TABLE:
            return _year_table(parameter, value)


def as_text(parameter: Parameter, value: Any) -> str:
    """The text that `checked` reads back as `value`."""
    if value is None:
        return str(parameter.unset)
    if isinstance(value, tuple) and parameter.kind is Kind.PRICE:
        return ",".join(map(repr, value))  # "10,20" could be read as a decimal comma
    if isinstance(value, tuple):
        return ",".join(
            ":".join(map(_scalar_text, item)) if isinstance(item, tuple) else _scalar_text(item)
            for item in value
        )
    return _scalar_text(value)


def checked_number(name: str, value: Any, low: float, high: float = math.inf) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not low <= number <= high:
        start, end = _scalar_text(low), _scalar_text(high)
        key = "scenario.too_low" if high == math.inf else "scenario.out_of_range"
        raise InputError(Message(key, name=name, low=start, high=end, given=_shown(value)))
    return number + 0.0  # −0.0 would make a second cache key


def checked_integer(name: str, value: Any, low: float, high: float) -> int:
    number = checked_number(name, value, low, high)
    if not number.is_integer():
        raise InputError(Message("scenario.not_whole", name=name, given=_shown(value)))
    return int(value) if str(value).isdecimal() else int(number)


def _price(parameter: Parameter, value: Any) -> float | tuple[float, ...]:
    if isinstance(value, Mapping):
        raise InputError(Message("scenario.not_a_price", name=parameter.name))
    items = _items(value)
    if not 1 <= len(items) <= MAX_HORIZON:
        raise InputError(
            Message("scenario.path_length", name=parameter.name, most=MAX_HORIZON, count=len(items))
        )
    if isinstance(value, str) and re.fullmatch(r"\d+,\d+", value):
        one, two = value.replace(",", "."), value.replace(",", ".0,") + ".0"
        raise InputError(
            Message(
                "scenario.one_price_or_two",
                name=parameter.name,
                given=_shown(value),
                one=one,
                two=two,
            )
        )
    path = [checked_number(parameter.name, item, parameter.low, parameter.high) for item in items]
    return path[0] if len(set(path)) == 1 else tuple(path)


def _choice(parameter: Parameter, value: Any) -> Any:
    for choice in parameter.choices:
        if _scalar_text(value).casefold() == str(choice).casefold():
            return choice
    known = ", ".join(map(str, parameter.choices))
    raise InputError(
        Message("scenario.not_a_choice", name=parameter.name, known=known, given=_shown(value))
    )


def _year_table(parameter: Parameter, value: Any) -> tuple[tuple[int, float], ...]:
    name = parameter.name
    prices: dict[int, float] = {}
    for row in value.items() if isinstance(value, Mapping) else _items(value):
        pair = row.split(":") if isinstance(row, str) else _items(row)
        if len(pair) != 2:
            raise InputError(Message("scenario.not_a_pair", name=name, given=_shown(row)))
        year = checked_integer(
            Message("scenario.year_in", name=name), pair[0], FIRST_YEAR, LAST_YEAR
        )
        if year in prices:
            raise InputError(Message("scenario.year_twice", name=name, year=year))
        prices[year] = checked_number(
            Message("scenario.price_in", name=name), pair[1], parameter.low, parameter.high
        )
    return tuple(sorted(prices.items()))


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")] if value else []
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return list(value)
    return [value]


def _scalar_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0") if value else "0"
    return str(value)


def _shown(value: Any) -> str:
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 40 else text[:39] + "…"
