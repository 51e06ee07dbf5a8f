"""All words and number formats: a TOML file or folder for each section, in a folder a language."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from babel import Locale
from babel.numbers import NumberFormatError, parse_decimal, parse_pattern

from model.constants import STATES
from model.errors import InputError, PlannerError
from model.messages import Message, catalogue, worded

LANGUAGES = {"en": "en-US", "pt": "pt-BR"}
NO_NUMBER = "–"


@dataclass(frozen=True)
class Words:
    """`words("key", name=value)` is plain text, from the section or else from common/.

    A value named `cause` is a message of the model's, and is translated too.
    """

    language: str = "en"
    section: str = "common"

    def __post_init__(self) -> None:
        language = str(self.language).lower().replace("_", "-").replace("pt-br", "pt")
        if language not in LANGUAGES:
            raise InputError(Message("general.language", language=repr(self.language)))
        object.__setattr__(self, "language", language)

    def __call__(self, key: str, /, **values: Any) -> str:
        text = catalogue(self.language, self.section).get(key)
        if text is None:
            text = catalogue(self.language, "common")[key]
        if "cause" in values:
            values["cause"] = self.cause(values["cause"])
        return text.format(**values)

    def cause(self, message: object) -> str:
        """An error or a warning of the model's, in this language."""
        if isinstance(message, PlannerError):
            message = message.message
        if isinstance(message, Message):
            return worded(message.key, message.values, self.language)
        return str(message)

    def of(self, section: str) -> "Words":
        """The same language, with another section's texts."""
        return Words(self.language, section)

    def unit(self, unit: str) -> str:
        """Symbols such as ha are the same in both languages, and have no entry."""
        return catalogue(self.language, "common").get(f"written.{unit}", unit)

    def with_unit(self, label: str, unit: str) -> str:
        return f"{label} ({self.unit(unit)})" if unit and unit != "year" else label

    def state(self, code: str) -> str:
        return STATES.get(code) or self.of("report")(f"state.{code}")

    def number(self, value: float | None, digits: int = 0, *, signed: bool = False) -> str:
        """With exactly `digits` decimals; `signed` writes the plus too."""
        if value is None or math.isnan(value):
            return NO_NUMBER
        rounded = round(float(value), digits)
        sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
        return sign + self._written(abs(rounded), "#,##0" + ("." + "0" * digits if digits else ""))

    def short(self, value: float | None, digits: int = 6) -> str:
        """With no trailing zeros: 15, 6.8, 41.11, ∞."""
        if value is None or math.isnan(value):
            return NO_NUMBER
        rounded = round(float(value), digits)
        return "−" * (rounded < 0) + self._written(abs(rounded), "#,##0." + "#" * digits)

    def percent(self, fraction: float | None, digits: int = 1, *, signed: bool = False) -> str:
        if fraction is None or math.isnan(fraction):
            return NO_NUMBER
        return self.number(100 * fraction, digits, signed=signed) + "%"

    def read_number(self, text: str) -> float | None:
        """A number as typed in this language, or with a decimal point; None if it is neither."""
        text = text.strip().replace("−", "-")
        try:
            return float(parse_decimal(text, _locale(self.language), strict=True))
        except (NumberFormatError, ValueError):
            pass
        try:
            return float(text.replace(",", ".") if self.language == "pt" else text)
        except ValueError:
            return None

    def _written(self, size: float, pattern: str) -> str:
        return "∞" if math.isinf(size) else _pattern(pattern).apply(size, _locale(self.language))


@cache
def _locale(language: str) -> Locale:
    return Locale.parse(LANGUAGES[language], sep="-")


_pattern = cache(parse_pattern)
