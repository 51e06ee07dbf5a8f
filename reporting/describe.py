"""Scenarios and their parameters in a reader's words, the same on the page and in files."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from model.constants import STATES
from model.errors import InputError
from model.parameters import PARAMETERS, Kind
from model.planner.setup import has_cutoff
from model.scenario import DEFAULTS, INSTRUMENT_FIELDS, PAYMENT_FIELDS, TRANSFER_FIELDS, Scenario
from model.validation import checked
from reporting.words import Words

MAIN_FIELDS = ("carbon_price", "transfer", "cattle_price", "xi")
# Shown in larger or smaller units than a scenario's: per cent, and US$ billion per (Mha a year)².
SHOWN_TIMES = {"discount_rate": 100, "transfer_growth": 100, "cattle_tax": 100}
SHOWN_TIMES |= {"zeta_u": 1000, "zeta_v": 1000}
_LISTED = 6
_UNSET_WORDS = {"carbon_price": "calibrated", "regrowth_cutoff": "automatic"}


def describe(words: Words, scenario: Scenario, fields: Iterable[str] | None = None) -> str:
    """One line: the given fields, or else those that are `stated`."""
    return " · ".join(
        f"{label(words, name)}: {value_text(words, name, getattr(scenario, name))}"
        for name in (stated(scenario) if fields is None else fields)
    )


def stated(*scenarios: Scenario, always: Sequence[str] = MAIN_FIELDS) -> list[str]:
    """The fields that tell these scenarios from the default one, after those `always` stated."""
    changed = {name for scenario in scenarios for name in changed_among(scenario, PARAMETERS)}
    fields = dict.fromkeys([*always, *filter(changed.__contains__, PARAMETERS)])
    if all(scenario.transfer_table for scenario in scenarios):
        fields.pop("transfer", None)  # the table stands in its place
    return list(fields)


def changed_among(scenario: Scenario, fields: Iterable[str]) -> list[str]:
    """Those that are not at their defaults. A cut-off that is off, as it would be anyway, is."""
    if scenario.regrowth_cutoff is False and not has_cutoff(scenario.reset("regrowth_cutoff")):
        scenario = scenario.reset("regrowth_cutoff")
    return [name for name in fields if getattr(scenario, name) != DEFAULTS[name]]


def in_force(scenario: Scenario) -> list[str]:
    """The fields that go beyond level prices: paths, the schedule, payments and instruments."""
    paths = [name for name in MAIN_FIELDS if isinstance(getattr(scenario, name), tuple)]
    schedule = (name for name in TRANSFER_FIELDS if name != "transfer")
    return paths + changed_among(scenario, [*schedule, *PAYMENT_FIELDS, *INSTRUMENT_FIELDS])


def label(words: Words, name: str) -> str:
    return words.of("common")(f"parameter.{name}.label")


def value_text(words: Words, name: str, value: Any) -> str:
    """A parameter's value with its unit. A long list is cut, and a long schedule summed up."""
    words, kind = words.of("common"), PARAMETERS[name].kind
    if value is None or value == ():
        return words(_UNSET_WORDS.get(name, "none"))
    if kind is Kind.SWITCH:
        return words("yes" if value else "no")
    if name == "xi":
        return words("full_trust") if value == math.inf else f"ξ = {words.short(value)}"
    if name == "clearing_quota" and value == 0:
        return words("moratorium")
    if name in ("engine", "accounting"):
        return words(f"{name}.{value}")
    if name == "solver":
        return words("solver.fast") if value == "fast" else value.replace("highs", "HiGHS")
    unit = words(f"parameter.{name}.unit")
    if kind is Kind.YEAR_TABLE:
        if len(value) > _LISTED:
            return _span(words, [price for _, price in value], unit)
        return "; ".join(
            words("from_year", price=words.short(price, 2), unit=unit, year=year)
            for year, price in value
        )
    if kind is Kind.PRICE and isinstance(value, tuple):
        return _span(words, value, unit)
    if isinstance(value, tuple):
        text = ", ".join(STATES.get(item, str(item)) for item in value[:_LISTED])
        text += f" (+{len(value) - _LISTED})" * (len(value) > _LISTED)
    elif kind in (Kind.NUMBER, Kind.PRICE):
        text = words.short(value * SHOWN_TIMES.get(name, 1))
    else:
        text = str(value)
    return (text + unit if unit.startswith("%") else f"{text} {unit}").strip()


def refusal(words: Words, name: str, given: Any, error: InputError, times: float = 1) -> str:
    """Why a parameter cannot take `given`. `times` scales the limits to the unit on the page."""
    parameter, called = PARAMETERS[name], label(words, name)
    if not _is_refused(name, given):
        return words("error.input", cause=error)
    if parameter.choices:
        return words("refusal.choice", label=called, choices=", ".join(map(str, parameter.choices)))
    if parameter.kind not in (Kind.NUMBER, Kind.PRICE, Kind.INTEGER):
        return words("error.input", cause=error)
    is_whole = parameter.kind is Kind.INTEGER
    low, high = (
        f"{limit:.0f}" if is_whole else words.short(limit * times)
        for limit in (parameter.low, parameter.high)
    )
    key = "whole" if is_whole else "from" if parameter.high == math.inf else "between"
    return words(f"refusal.{key}", label=called, low=low, high=high)


def _is_refused(name: str, given: Any) -> bool:
    """Whether the value is bad in itself, and not for clashing with another."""
    try:
        checked(PARAMETERS[name], given)
    except InputError:
        return True
    return False


def _span(words: Words, prices: Sequence[float], unit: str) -> str:
    low, high = (words.short(pick(prices), 2) for pick in (min, max))
    return words("by_year", low=low, high=high, unit=unit)
