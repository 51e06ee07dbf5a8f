"""Errors and warnings as a key and its values, so that they can be said in any language.

Their wordings are kept with all the other words, in `words/<language>/messages/`.
"""

import functools
import tomllib
from collections.abc import Iterator, Mapping
from numbers import Integral, Real
from string import Formatter
from typing import Any

from model.paths import WORDS_DIR

_DECIMAL_COMMA = str.maketrans(".,", ",.")


class Message(str):
    """Reads as its English text. A value may be a Message itself, or a list, joined by commas."""

    key: str
    values: dict[str, Any]

    def __new__(cls, key: str, /, **values: Any) -> "Message":
        message = super().__new__(cls, worded(key, values, "en"))
        message.key, message.values = key, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Message, self.key, **self.values), ()


class Translated(str):
    """A user's own text, by language. Reads as its English, or else as its first."""

    texts: dict[str, str]

    def __new__(cls, texts: Mapping[str, str]) -> "Translated":
        text = super().__new__(cls, texts.get("en") or next(iter(texts.values()), ""))
        text.texts = dict(texts)
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return Translated, (self.texts,)

    def said_in(self, language: str) -> str:
        return self.texts.get(language) or str(self)


def to_json(value: Any) -> Any:
    """A message, or a list of them, as JSON that `from_json` can say in any language again."""
    if isinstance(value, Message):
        values = {name: to_json(each) for name, each in value.values.items()}
        return {"key": value.key, "values": values, "text": str(value)}
    if isinstance(value, list | tuple):
        return [to_json(each) for each in value]
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return str(value)


def from_json(saved: Any) -> Any:
    """A message that has since been reworded beyond its values comes back as its English text."""
    if isinstance(saved, list):
        return [from_json(each) for each in saved]
    if not isinstance(saved, dict):
        return saved
    try:
        return Message(saved["key"], **{k: from_json(each) for k, each in saved["values"].items()})
    except (KeyError, TypeError, ValueError):
        return str(saved["text"])


def worded(key: str, values: Mapping[str, Any], language: str) -> str:
    return _Wording(language).vformat(catalogue(language, "messages")[key], (), values)


class _Wording(Formatter):
    def __init__(self, language: str) -> None:
        self._language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return worded(value.key, value.values, self._language)
        if isinstance(value, Translated):
            return value.said_in(self._language)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        text = format(value, format_spec)
        is_number = isinstance(value, Real)
        return text.translate(_DECIMAL_COMMA) if is_number and self._language == "pt" else text


@functools.cache
def catalogue(language: str, section: str) -> dict[str, str]:
    """The texts of a TOML file, or of a folder of them, with nested keys joined by dots."""
    place = WORDS_DIR / language / section
    paths = sorted(place.glob("*.toml")) if place.is_dir() else [place.with_suffix(".toml")]
    return {
        key: text
        for path in paths
        for key, text in _flattened(tomllib.loads(path.read_text("utf-8")))
    }


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
