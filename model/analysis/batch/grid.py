"""A grid of scenarios: every combination of the values of a few parameters."""

import itertools
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.scenario import Scenario
from model.validation import checked

MAX_SCENARIOS = 100_000

# A parameter's name, and its values: a sequence, or text such as "0,10,25" or "0:50:5".
Vary = Mapping[str, Any]


def axes(vary: Vary) -> dict[str, list[Any]]:
    """Each parameter's checked values, without repeats."""
    if not isinstance(vary, Mapping):
        raise InputError(Message("batch.not_a_mapping"))
    result = {}
    for name, given in vary.items():
        if name not in PARAMETERS:
            raise InputError(Message("batch.unknown", name=repr(name)))
        values = [checked(PARAMETERS[name], value) for value in _values(given)]
        if not values:
            raise InputError(Message("batch.no_values", name=name))
        result[name] = list(dict.fromkeys(values))
    _require_few(math.prod(map(len, result.values())))
    return result


def expand(scenario: Scenario, vary: Vary) -> list[Scenario]:
    """The last parameter changes fastest."""
    values = axes(vary)
    return [
        scenario.replace(**dict(zip(values, combination, strict=True)))
        for combination in itertools.product(*values.values())
    ]


def parse_vary(flags: Iterable[str]) -> dict[str, str]:
    """Read flags such as "cattle-price=30,40"."""
    vary = {}
    for flag in flags:
        name, equals, values = flag.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise InputError(Message("batch.bad_flag", given=repr(flag)))
        if name in vary:
            raise InputError(Message("batch.twice", name=name))
        vary[name] = values
    return vary


def steps(first: object, last: object, step: object) -> list[float]:
    """Counted in decimal, so that 0.3 is the 0.3 of a flag or a link, and has its cache entry."""
    problem = Message("batch.bad_steps", given=f"{first}:{last}:{step}")
    try:
        start, end, size = (Decimal(str(each)) for each in (first, last, step))
        if not (size > 0 and end >= start and all(n.is_finite() for n in (start, end, size))):
            raise InputError(problem)
        count = int((end - start) // size) + 1
    except ArithmeticError as error:
        raise InputError(problem) from error
    _require_few(count)
    return [float(start + position * size) for position in range(count)]


def _values(given: Any) -> list[Any]:
    if not isinstance(given, str):
        listed = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
        values = list(itertools.islice(given, MAX_SCENARIOS + 1)) if listed else [given]
        _require_few(len(values))
        return values
    values = []
    for part in filter(None, map(str.strip, given.split(","))):
        bounds = part.split(":")
        values += steps(*bounds) if len(bounds) == 3 else [part]
        _require_few(len(values))
    return values


def _require_few(count: int) -> None:
    if count > MAX_SCENARIOS:
        raise InputError(Message("batch.too_many", most=MAX_SCENARIOS))
