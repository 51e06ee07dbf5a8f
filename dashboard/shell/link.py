"""The link: a session as URL parameters, and back. A bad value costs a notice, never the page."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.figures import Zoom
from dashboard.session.settings import host_settings
from dashboard.session.state import Pin, Session, opening_scenario, with_pin
from dashboard.shell.views import DRAWERS, PAGES, VIEWS
from model.analysis.places.layers import LAYERS
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.parameters import LAST_YEAR, PARAMETERS, TODAY
from model.scenario import Scenario
from model.validation import checked_integer
from model.version import MODEL_VERSION
from reporting.describe import refusal
from reporting.words import LANGUAGES, Words

Pairs = Iterable[tuple[str, str]]

OPENING_LAYER = "change"
_DEFAULTS = {
    name: Session.param[name].default for name in ("page", "year", "layer", "site", "zoom")
}
_NO_PANEL = "none"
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
    if session.drawer != _panel_beside(session.site):
        pairs.append(("panel", session.drawer or _NO_PANEL))
    for pin in session.pins:
        pairs.append(("pin", urlencode({"name": pin.name} | pin.scenario.to_query(), safe=",:")))
    pairs += sorted(session.settings.items())
    if session.has_upload:
        pairs.append(("own_data", "true"))
    return "?" + urlencode(
        [*pairs, ("lang", session.language), ("model", MODEL_VERSION)], safe=",:"
    )


def read_link(session: Session, pairs: Pairs, keep: Iterable[str] = ()) -> None:
    """Put the session in the state that the link describes, but for the parameters to `keep`.

    What a link leaves out is at its default. Only an address that says nothing opens on today.
    """
    pairs = [(name, text) for name, text in pairs if not _OTHERS.fullmatch(name)]
    language = dict(pairs).get("lang", session.language).lower().partition("-")[0]
    words = Words(language if language in LANGUAGES else session.language)
    state: dict[str, Any] = _DEFAULTS | {"language": words.language, "pins": (), "settings": {}}
    fields: dict[str, Any] = {}
    notices = []

    for name, text in pairs:
        try:
            if name in PARAMETERS:
                fields[name] = text
            elif name in _READERS:
                state[name] = _READERS[name](text)
            elif name == "today":
                fields = TODAY | fields if _one_of(text, ("true", "false")) == "true" else fields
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
            else:
                notices.append(words("link.unknown", name=name[:_SHOWN_LENGTH]))
        except InputError:
            notices.append(_bad_value(words, name, text))

    state["scenario"], errors = _scenario(fields)
    notices[:0] = (
        f"{_bad_value(words, name, str(fields[name]))} {refusal(words, name, fields[name], error)}"
        for name, error in errors.items()
    )
    if not pairs:
        state |= {"scenario": opening_scenario(), "layer": OPENING_LAYER}
    panel = state.pop("panel", _panel_beside(state["site"]))
    state["drawer"] = None if panel == _NO_PANEL else panel
    state["notices"] = tuple(dict.fromkeys(notices))[:_MAX_NOTICES]
    changed = {key: new for key, new in state.items() if new != getattr(session, key)}
    session.param.update({key: new for key, new in changed.items() if key not in keep})


def pairs_of(query: str) -> Pairs:
    return parse_qsl(query.removeprefix("?"), keep_blank_values=True)


def _scenario(fields: dict[str, Any]) -> tuple[Scenario, dict[str, InputError]]:
    """With as many of `fields` as can be used. One may need another that comes after it."""
    with suppress(InputError):
        return _changed(Scenario(), fields), {}
    scenario = Scenario()
    errors: dict[str, InputError] = {}
    for name in [*fields, *fields]:
        try:
            scenario = _changed(scenario, {name: fields[name]})
            errors.pop(name, None)
        except InputError as error:
            errors[name] = error
    return scenario, errors


def _changed(scenario: Scenario, fields: dict[str, Any]) -> Scenario:
    scenario = scenario.replace(**fields)
    host_settings().require_solver(scenario.solver)
    return scenario


def _panel_beside(site: int | None) -> str | None:
    """The side panel that is open unless the link says otherwise."""
    return None if site is None else "site"


def _bad_value(words: Words, name: str, text: str) -> str:
    return words("link.bad_value", name=name, value=text[:_SHOWN_LENGTH])


def _with_pin(pins: tuple[Pin, ...], text: str) -> tuple[Pin, ...]:
    fields = dict(pairs_of(text))
    return with_pin(pins, fields.pop("name", ""), Scenario.from_dict(fields))


def _one_of(text: str, known: Iterable[str]) -> str:
    if text not in known:
        raise InputError(text)
    return text


def _zoom(text: str) -> str:
    if (zoom := Zoom.read(text)) is None:
        raise InputError(text)
    return str(zoom)


_READERS: dict[str, Callable[[str], Any]] = {
    "page": lambda text: _one_of(text, PAGES),
    "panel": lambda text: _one_of(text, [*DRAWERS, _NO_PANEL]),
    "year": lambda text: checked_integer("year", text, FIRST_YEAR, LAST_YEAR),
    "layer": lambda text: _one_of(text, LAYERS),
    "site": lambda text: checked_integer("site", text, -(2**63), 2**63 - 1),
    "zoom": _zoom,
}
