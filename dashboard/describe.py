"""Scenarios and their parameters, in the visitor's words."""

import math
from collections.abc import Iterable
from typing import Any

from dashboard.session.settings import host_settings
from model.constants import STATES
from model.errors import InputError
from model.parameters import PARAMETERS, Kind
from model.scenario import DEFAULTS, Scenario
from model.validation import checked
from reporting.words import Words

MAIN_FIELDS = ("carbon_price", "transfer", "cattle_price", "xi")
# Shown in larger or smaller units than a scenario's: per cent, and US$ billion per (Mha a year)².
SHOWN_TIMES = {"discount_rate": 100, "transfer_growth": 100, "cattle_tax": 100}
SHOWN_TIMES |= {"zeta_u": 1000, "zeta_v": 1000}
_LISTED = 6


def describe(words: Words, scenario: Scenario, fields: Iterable[str] | None = None) -> str:
    """One line: the given fields, or else the four main ones and whatever else was changed."""
    if fields is None:
        fields = dict.fromkeys([*MAIN_FIELDS, *scenario.changes()])
    return " · ".join(
        f"{words(f'parameter.{name}.label')}: {value_text(words, name, getattr(scenario, name))}"
        for name in fields
    )


def changed_among(scenario: Scenario, fields: Iterable[str]) -> list[str]:
    return [name for name in fields if getattr(scenario, name) != DEFAULTS[name]]


def value_text(words: Words, name: str, value: Any) -> str:
    """A parameter's value with its unit."""
    kind, unit = PARAMETERS[name].kind, words(f"parameter.{name}.unit")
    if value is None:
        return words("calibrated" if name == "carbon_price" else "none")
    if kind is Kind.SWITCH:
        return words("yes" if value else "no")
    if name == "xi":
        return f"ξ = {words.short(value)}"
    if name == "clearing_quota" and value == 0:
        return words("moratorium")
    if name == "engine":
        return words(f"engine.{value}")
    if name == "solver":
        return words("solver.fast") if value == "fast" else value.replace("highs", "HiGHS")
    if kind is Kind.YEAR_TABLE:
        text = _span(words, [price for _, price in value]) if value else words("none")
    elif kind is Kind.PRICE and isinstance(value, tuple):
        text = _span(words, value)
    elif isinstance(value, tuple):
        text = ", ".join(STATES.get(item, str(item)) for item in value[:_LISTED])
        text += f" (+{len(value) - _LISTED})" * (len(value) > _LISTED)
    elif kind in (Kind.NUMBER, Kind.PRICE):
        text = words.short(value * SHOWN_TIMES.get(name, 1))
    else:
        text = str(value)
    return (text + unit if unit.startswith("%") else f"{text} {unit}").strip()


def refusal(words: Words, name: str, given: Any, error: InputError, times: float = 1) -> str:
    """Why a parameter cannot take `given`. `times` scales the limits to the unit on the page."""
    parameter, label = PARAMETERS[name], words(f"parameter.{name}.label")
    choices = host_settings().solvers if name == "solver" else parameter.choices
    if choices:
        return words("refusal.choice", label=label, choices=", ".join(map(str, choices)))
    if parameter.kind in (Kind.NUMBER, Kind.PRICE, Kind.INTEGER) and _is_refused(name, given):
        is_whole = parameter.kind is Kind.INTEGER
        low, high = (
            f"{limit:.0f}" if is_whole else words.short(limit * times)
            for limit in (parameter.low, parameter.high)
        )
        key = "whole" if is_whole else "from" if parameter.high == math.inf else "between"
        return words(f"refusal.{key}", label=label, low=low, high=high)
    return words("error.input", cause=error)


def _is_refused(name: str, given: Any) -> bool:
    """Whether the value is bad in itself, and not for clashing with another."""
    try:
        checked(PARAMETERS[name], given)
    except InputError:
        return True
    return False


def _span(words: Words, prices: Iterable[float]) -> str:
    low, *_, high = sorted([*prices] * 2)
    return words("by_year", low=words.short(low, 2), high=words.short(high, 2))
