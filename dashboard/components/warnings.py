"""A result's warnings, as markup for an Html."""

import re
from collections.abc import Iterable

from markupsafe import Markup

from dashboard.components.html import joined, note, tag
from reporting.words import Words

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÀ-Ý])")
_MOST_SHOWN = 3


def warning_notes(words: Words, warnings: Iterable[str], *, brief: bool = False) -> Markup:
    """One note for each. A `brief` one shows its first sentence, and opens to the rest."""
    texts = list(dict.fromkeys(map(words.cause, warnings)))
    shown = texts if len(texts) <= _MOST_SHOWN else texts[: _MOST_SHOWN - 1]
    notes = [_folded(words, text) if brief else note(text, kind="warning") for text in shown]
    if rest := texts[len(shown) :]:
        summary = words("warnings.more", count=len(rest))
        notes.append(_opening(summary, words("warnings.show"), [tag("p", text) for text in rest]))
    return tag("div", notes, class_="warnings") if notes else joined(None)


def _folded(words: Words, text: str) -> Markup:
    first, *rest = _SENTENCE_END.split(text, maxsplit=1)
    if not rest:
        return note(text, kind="warning")
    return _opening(first, words("warnings.remedy"), tag("p", rest))


def _opening(summary: str, invitation: str, content: object) -> Markup:
    top = tag("summary", summary, " ", data_more=invitation)
    return tag("details", top, content, class_="note warning-note")
