"""The interface's words and number formats: one TOML file a section, in a folder a language."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale
from babel.numbers import NumberFormatError, parse_decimal, parse_pattern

from dashboard.words.causes import translated

FOLDER = Path(__file__).parent
LANGUAGES = {"en": "en-US", "pt": "pt-BR"}
NO_NUMBER = "–"


@dataclass(frozen=True)
class Words:
    """`words("key", name=value)` is plain text, from the section or else from common.toml.

    A value named `cause` is a message of the model's, and is translated too.
    """

    language: str = "en"
    section: str = "common"

    def __call__(self, key: str, /, **values: Any) -> str:
        text = catalogue(self.language, self.section).get(key)
        if text is None:
            text = catalogue(self.language, "common")[key]
        if "cause" in values:
            values["cause"] = self.cause(values["cause"])
        return text.format(**values)

    def cause(self, message: object) -> str:
        return translated(str(message), self.language)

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
def catalogue(language: str, section: str) -> dict[str, str]:
    """A section's texts, with the keys of nested tables joined by dots."""
    text = (FOLDER / language / f"{section}.toml").read_text("utf-8")
    return dict(_flattened(tomllib.loads(text)))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@cache
def _locale(language: str) -> Locale:
    return Locale.parse(LANGUAGES[language], sep="-")


_pattern = cache(parse_pattern)
