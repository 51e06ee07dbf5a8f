"""Output that any console can print. A redirected one on Windows has cp1252, with no ξ or −."""

import codecs
import io
import sys
import unicodedata

_SPELL_OUT = "amazon-planner-spell-out"
_SYMBOLS = {"−": "-", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "→": "->", "×": "x", "’": "'"}


def spell_out_what_cannot_be_printed() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def printable(text: str) -> str:
    """`text` as standard output will show it, with a minus sign that pastes as one."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.replace("−", "-").encode(encoding, _SPELL_OUT).decode(encoding)


def _spelled(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SYMBOLS.get(character) or plain or ("" if unicodedata.combining(character) else "?")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL_OUT, _spell_out)
