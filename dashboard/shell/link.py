"""The link: a session as URL parameters, and back. A bad value costs a notice, never the page."""

import re
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.session.settings import host_settings
from dashboard.session.state import OPENING_YEAR, Pin, Session, with_pin
from dashboard.shell.views import PAGES, VIEWS
from model.analysis.places.layers import LAYERS
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.parameters import LAST_YEAR, PARAMETERS
from model.scenario import Scenario
from model.validation import checked_integer
from model.version import MODEL_VERSION
from reporting.describe import refusal
from reporting.words import LANGUAGES, Words

Pairs = Iterable[tuple[str, str]]

_DEFAULTS = {"page": "explore", "year": OPENING_YEAR, "layer": "farmland", "site": None}
# Added to links by Bokeh, by logins and by the sites that links are posted on.
_OTHERS = re.compile(r"bokeh-.*|utm_.*|fbclid|gclid|code|state")
_MAX_NOTICES = 5
_SHOWN_LENGTH = 40


def write_link(session: Session) -> str:
    """The query, from its question mark on. What is at its default is left out."""
    pairs: list[tuple[str, Any]] = list(session.scenario.to_query().items())
    for name, default in _DEFAULTS.items():
        if getattr(session, name) != default:
            pairs.append((name, getattr(session, name)))
    for pin in session.pins:
        pairs.append(("pin", urlencode({"name": pin.name} | pin.scenario.to_query(), safe=",:")))
    pairs += sorted(session.settings.items())
    if session.has_upload:
        pairs.append(("own_data", "true"))
    return "?" + urlencode(
        [*pairs, ("lang", session.language), ("model", MODEL_VERSION)], safe=",:"
    )


def read_link(session: Session, pairs: Pairs) -> None:
    """Put the session in the state that the link describes."""
    pairs = list(pairs)
    given = dict(pairs)
    language = given.get("lang", session.language).lower().partition("-")[0]
    words = Words(language if language in LANGUAGES else session.language)
    state: dict[str, Any] = _DEFAULTS | {"language": words.language, "pins": (), "settings": {}}
    scenario, notices = Scenario(), []

    for name, text in pairs:
        try:
            if name in PARAMETERS:
                scenario = _changed(scenario, name, text)
            elif name in _READERS:
                state[name] = _READERS[name](text)
            elif name == "pin":
                state["pins"] = _with_pin(state["pins"], text)
            elif name == "lang":
                _one_of(language, LANGUAGES)
            elif name == "model":
                if checked_integer(name, text, 1, 10**6) != MODEL_VERSION:
                    notices.append(words("link.other_model", then=text, now=MODEL_VERSION))
            elif name == "own_data":
                notices += [] if session.has_upload else [words("link.own_data")]
            elif "." in name and name.partition(".")[0] in VIEWS:
                state["settings"][name] = text  # its view checks it, when opened
            elif not _OTHERS.fullmatch(name):
                notices.append(words("link.unknown", name=name[:_SHOWN_LENGTH]))
        except InputError as error:
            notice = words("link.bad_value", name=name, value=text[:_SHOWN_LENGTH])
            reason = refusal(words, name, text, error) if name in PARAMETERS else ""
            notices.append(f"{notice} {reason}".strip())

    state |= {"scenario": scenario, "notices": tuple(dict.fromkeys(notices))[:_MAX_NOTICES]}
    session.param.update({key: new for key, new in state.items() if new != getattr(session, key)})


def pairs_of(query: str) -> Pairs:
    return parse_qsl(query.removeprefix("?"), keep_blank_values=True)


def _changed(scenario: Scenario, name: str, text: str) -> Scenario:
    scenario = scenario.replace(**{name: text})
    host_settings().require_solver(scenario.solver)
    return scenario


def _with_pin(pins: tuple[Pin, ...], text: str) -> tuple[Pin, ...]:
    fields = dict(pairs_of(text))
    return with_pin(pins, fields.pop("name", ""), Scenario.from_dict(fields))


def _one_of(text: str, known: Iterable[str]) -> str:
    if text not in known:
        raise InputError(f"{text!r} is not known")
    return text


_READERS: dict[str, Callable[[str], Any]] = {
    "page": lambda text: _one_of(text, PAGES),
    "year": lambda text: checked_integer("year", text, FIRST_YEAR, LAST_YEAR),
    "layer": lambda text: _one_of(text, LAYERS),
    "site": lambda text: checked_integer("site", text, -(2**63), 2**63 - 1),
}
