"""Labelled controls, as markup for an Html, whose `on_change` gets their `name` and value."""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from dashboard.components.html import tag
from reporting.words import Words


def row(*controls: Any) -> Markup:
    """Controls side by side, wrapping where there is no room."""
    return tag("div", controls, class_="row")


def button(
    name: str,
    label: Any,
    value: Any = "",
    *,
    kind: str = "",
    pressed: bool | None = None,
    **attributes: Any,
) -> Markup:
    """Sends `value` as text. `kind` may be primary or link."""
    return tag(
        "button",
        label,
        type="button",
        name=name,
        value=value,
        class_=kind or None,
        aria_pressed=None if pressed is None else str(pressed).lower(),
        **attributes,
    )


def choice(name: str, label: str, options: Mapping[Any, str], value: Any) -> Markup:
    """A few buttons of which one is pressed. Sends the option's key as text."""
    buttons = (button(name, text, key, pressed=key == value) for key, text in options.items())
    return tag("div", buttons, class_="choice", role="group", aria_label=label)


def select(name: str, label: str, options: Mapping[Any, str], value: Any, help: str = "") -> Markup:
    """Sends the option's key as text."""
    items = (tag("option", text, value=key, selected=key == value) for key, text in options.items())
    menu = tag("select", items, data_value=value, **_named(name, help))
    return _field(name, label, menu, help)


def checkbox(name: str, label: str, checked: bool, help: str = "") -> Markup:
    """Sends True or False."""
    box = tag("input", type="checkbox", checked=bool(checked), **_named(name, help))
    return tag("div", tag("label", box, label, class_="tick"), _help(name, help), class_="field")


def checkboxes(name: str, label: str, options: Mapping[Any, str], ticked: Collection) -> Markup:
    """Sends the list of ticked keys, as text."""
    boxes = (
        tag(
            "label",
            tag("input", type="checkbox", name=name, value=key, checked=key in ticked, data_many=1),
            text,
            class_="tick",
        )
        for key, text in options.items()
    )
    return tag("fieldset", tag("legend", label), tag("div", boxes, class_="ticks"))


def text(
    name: str,
    label: str,
    value: str = "",
    help: str = "",
    *,
    suggestions: Collection[str] = (),
    **attributes: Any,
) -> Markup:
    """Sends its text on Enter, on leaving it, or on picking one of the `suggestions`."""
    if suggestions:
        attributes |= {"list": f"{name}-list", "autocomplete": "off"}
    box = tag("input", type="text", value=value, **_named(name, help), **attributes)
    options = (tag("option", value=each) for each in suggestions)
    listed = bool(suggestions) and tag("datalist", options, id=f"{name}-list")
    return _field(name, label, [box, listed], help)


def number(words: Words, name: str, label: str, value: float | None, help: str = "") -> Markup:
    """Sends a float, read in the visitor's language, or the text if that is not a number."""
    shown = "" if value is None else words.short(value)
    return text(name, label, shown, help, inputmode="decimal", data_number=words.language)


def slider(
    words: Words,
    name: str,
    label: Any,
    value: float,
    span: tuple[float, float, float],
    *,
    unit: str = "",
    help: Any = "",
    live: bool = False,
    typed: str | None = None,
) -> Markup:
    """A slider over (start, end, step), with a box to type in. Sends as `number` does.

    It sends on release, or if `live` while it is dragged. `typed` replaces the box's text.
    """
    start, end, step = span
    box = _box(words, name, words.short(value), typed, f"{name}-label {name}-unit")
    track = _track(name, value, help, live, min=start, max=end, step=step)
    return _slider(name, label, [box, tag("span", unit, id=f"{name}-unit")], track, help)


def stops(
    words: Words,
    name: str,
    label: Any,
    names: Sequence[str],
    readings: Sequence[str],
    place: float,
    shown: tuple[str, str],
    *,
    help: Any = "",
    live: bool = False,
    typed: str | None = None,
) -> Markup:
    """A slider that sends its place, with a named stop at each whole one, from 0.

    `readings` are the numbers that its steps stand for, and `shown` is the present name and number.
    Its box sends as `number` does, under the name `NAME-typed`.
    """
    track = _track(
        name,
        place,
        help,
        live,
        min=0,
        max=len(names) - 1,
        step=(len(names) - 1) / (len(readings) - 1),
        data_stops=json.dumps(list(names), ensure_ascii=False),
        data_readings=" ".join(readings),
        aria_valuetext="{} ({})".format(*shown),
    )
    box = _box(words, f"{name}-typed", shown[1], typed, f"{name}-label")
    marks = tag("div", [tag("i")] * len(names), class_="stops")
    return _slider(
        name, label, [tag("span", shown[0], data_reading=True), box], track + marks, help
    )


def _box(words: Words, name: str, text: str, typed: str | None, labelled_by: str) -> Markup:
    return tag(
        "input",
        type="text",
        name=name,
        value=text if typed is None else typed,
        inputmode="decimal",
        autocomplete="off",
        style=f"--letters:{len(text)}" if len(text) > 5 else None,
        data_number=words.language,
        aria_labelledby=labelled_by,
        aria_invalid=None if typed is None else "true",
    )


def _track(name: str, value: float, help: Any, live: bool, **attributes: Any) -> Markup:
    named = _named(name, help)
    return tag("input", type="range", **attributes, value=value, data_live=live, **named)


def _slider(name: str, label: Any, reading: Any, track: Markup, help: Any) -> Markup:
    title = tag("label", label, for_=name, id=f"{name}-label")
    top = tag("div", title, tag("span", reading, class_="reading"), class_="slider-top")
    return tag("div", top, track, _help(name, help), class_="field slider")


def _field(name: str, label: str, control: Any, help: str) -> Markup:
    return tag("div", tag("label", label, for_=name), control, _help(name, help), class_="field")


def _named(name: str, help: Any) -> dict[str, Any]:
    return {"id": name, "name": name, "aria_describedby": f"{name}-help" if help else None}


def _help(name: str, help: Any) -> Markup | None:
    return tag("div", help, id=f"{name}-help", class_="help") if help else None
