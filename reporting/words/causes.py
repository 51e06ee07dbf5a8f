"""The model's messages in a visitor's language.

The model writes them in English, with the values filled in. `causes.<language>.toml` maps each
wording to its translation. In a wording {} is text that stays as it is, {#} a number, and {@} a
message of its own; the translation takes them as {0}, {1} and so on.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

_SLOT = re.compile(r"\{([#@]?)\}")
_OTHER_MARKS = str.maketrans(".,", ",.")
_LONGEST = 1000  # a longer message is not worth the search


def translated(message: str, language: str) -> str:
    """`message` itself if its wording is not known."""
    for pattern, slots, translation in _wordings(language) if len(message) <= _LONGEST else ():
        if found := pattern.fullmatch(message):
            parts = zip(slots, found.groups(), strict=True)
            return translation.format(*(_filled(slot, text, language) for slot, text in parts))
    return message


def wordings(language: str) -> dict[str, str]:
    path = Path(__file__).with_name(f"causes.{language}.toml")
    return tomllib.loads(path.read_text("utf-8")) if language != "en" else {}


def _filled(slot: str, text: str, language: str) -> str:
    if slot == "#":
        return text.translate(_OTHER_MARKS)
    return translated(text, language) if slot == "@" else text


@cache
def _wordings(language: str) -> list[tuple[re.Pattern[str], list[str], str]]:
    """The most specific first."""
    compiled = []
    for wording, translation in sorted(wordings(language).items(), key=lambda pair: -len(pair[0])):
        pieces = _SLOT.split(wording)
        pattern = re.compile("(.*?)".join(map(re.escape, pieces[::2])), re.DOTALL)
        compiled.append((pattern, pieces[1::2], translation))
    return compiled
