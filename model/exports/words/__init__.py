"""The words and number formats of downloads, in English and (model-made) Brazilian Portuguese."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel.numbers import format_decimal

from model.constants import STATES
from model.errors import InputError

LOCALES = {"en": "en_US", "pt": "pt_BR"}
NO_NUMBER = "–"


@dataclass(frozen=True)
class Words:
    language: str = "en"

    def __post_init__(self) -> None:
        language = str(self.language).lower().replace("_", "-").replace("pt-br", "pt")
        if language not in LOCALES:
            raise InputError(f"language must be en or pt, not {self.language!r}")
        object.__setattr__(self, "language", language)

    def __call__(self, key: str, /, **values: object) -> str:
        return catalogue(self.language)[key].format(**values)

    def unit(self, unit: str) -> str:
        """Symbols such as ha are the same in both languages, and have no entry."""
        return catalogue(self.language).get(f"unit.{unit}", unit)

    def with_unit(self, label: str, unit: str) -> str:
        return f"{label} ({self.unit(unit)})" if unit and unit != "year" else label

    def state(self, code: str) -> str:
        return STATES.get(code) or self(f"state.{code}")

    def number(self, value: float | None, decimals: int = 1, *, signed: bool = False) -> str:
        if value is None or math.isnan(value):
            return NO_NUMBER
        rounded = round(float(value), decimals)
        pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
        sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
        return sign + format_decimal(abs(rounded), pattern, locale=LOCALES[self.language])

    def exact(self, value: float) -> str:
        """With the decimals it has, up to ten."""
        return format_decimal(
            round(float(value), 10) + 0.0, locale=LOCALES[self.language], decimal_quantization=False
        ).replace("-", "−")

    def percent(self, fraction: float | None) -> str:
        return NO_NUMBER if fraction is None else self.number(100 * fraction) + "%"


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every text, by "section.name"."""
    sections = tomllib.loads(Path(__file__).with_name(f"{language}.toml").read_text("utf-8"))
    return {f"{name}.{key}": text for name, part in sections.items() for key, text in part.items()}
