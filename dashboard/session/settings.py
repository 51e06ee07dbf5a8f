"""The host's settings. They come from the environment, so plain `panel serve` obeys them too.

Each field is read from the variable AMAZON_PLANNER_<FIELD>. No visitor can change one.
"""

import dataclasses
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from model.errors import InputError
from model.messages import Message
from model.validation import checked_integer, checked_number

_SWITCH_WORDS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The limits hold in each server process."""

    data: Path | None = None  # shown in place of the bundled sites
    offers: Path | None = None  # shown in place of the bundled offers
    uploads: bool = True
    upload_mb: float = 100.0
    stan: bool = True  # whether a visitor may start a Stan run
    solvers: tuple[str, ...] = ("fast", "highs")  # Pyomo takes any other name as a program to run
    threads: int = 3  # jobs that run at once, of each kind: quick and long
    quick_jobs: int = 200  # running or waiting
    long_jobs: int = 20
    visitor_jobs: int = 12  # of both kinds
    visitor_long_jobs: int = 6
    quick_seconds: float = 60.0
    long_seconds: float = 1800.0

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        values = {}
        for field in dataclasses.fields(cls):
            if text := environment.get(variable(field.name), "").strip():
                values[field.name] = _parsed(variable(field.name), text, field.default)
        return cls(**values)

    def require_solver(self, name: str) -> None:
        """Refuse a solver that the host has not offered."""
        if name not in self.solvers:
            known = {"known": self.solvers, "given": repr(name)}
            raise InputError(Message("scenario.not_a_choice", name="solver", **known))


def variable(field: str) -> str:
    return f"AMAZON_PLANNER_{field.upper()}"


@cache
def host_settings() -> Settings:
    """The settings of this process, read once."""
    return Settings.from_environment()


def override(**values: object) -> None:
    """Put command-line values in place of the environment's. None leaves a setting as it is."""
    os.environ.update({variable(name): str(v) for name, v in values.items() if v is not None})
    host_settings.cache_clear()


def _parsed(name: str, text: str, default: Any) -> Any:
    match default:
        case bool():
            if text.lower() not in _SWITCH_WORDS:
                raise InputError(Message("page.on_or_off", name=name, given=repr(text)))
            return _SWITCH_WORDS[text.lower()]
        case int():
            return checked_integer(name, text, 1, 100_000)
        case float():
            return checked_number(name, text, 0.001, 1e6)
        case tuple():
            return tuple(dict.fromkeys(["fast", *text.lower().replace(",", " ").split()]))
    return Path(text).expanduser().absolute()
