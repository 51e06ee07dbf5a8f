"""Form: controls for some of the scenario's fields, with what they refuse said beside them."""

import math
from typing import Any

from markupsafe import Markup

from dashboard.components import Html, controls, note, tag
from dashboard.session.state import Session
from model.constants import AMAZON_FUND_REFERENCE, DOLLARS_OF_TODAY
from model.errors import InputError
from model.parameters import PARAMETERS
from reporting.describe import SHOWN_TIMES, label, refusal, value_text

_SYMBOLS = {"carbon_price": ("P", "ee"), "transfer": ("b", ""), "cattle_price": ("P", "a")}
_SYMBOLS |= {"xi": ("ξ", ""), "discount_rate": ("δ", ""), "zeta_u": ("ζ", "u")}
_SYMBOLS |= {"zeta_v": ("ζ", "v")}
_PAID_FROM_ABROAD = ("transfer", "forest_payment", "avoided_clearing_payment")


class Form:
    """Subclasses write `shown` and `markup`, and `press` for controls that are not one field."""

    def __init__(self, session: Session, kind: str = "") -> None:
        self.session = session
        self._refused: tuple[str, str, str] | None = None  # the control, its text, and why
        self._drawn: object = None
        self.html = Html(on_change=self._changed, kind=kind)
        session.param.watch(self._heard, ["scenario", "outcome", "language", "data"])

    def __panel__(self) -> Html:
        return self.html

    def shown(self) -> object:
        """All that the markup depends on, but for the language and the data."""
        raise NotImplementedError

    def markup(self) -> Any:
        raise NotImplementedError

    def press(self, name: str, value: Any) -> None:
        self.set(name, value)

    def draw(self) -> None:
        shown = (self.shown(), self.session.language, self.session.data, self._refused)
        if shown != self._drawn:  # one move of a slider asks for three drawings
            self._drawn = shown
            self.html.write(self.markup())

    def set(self, name: str, shown: Any) -> None:
        """Change a field, and with it whatever would otherwise make the change impossible."""
        words, times = self.session.words(), SHOWN_TIMES.get(name, 1)
        is_number = isinstance(shown, int | float) and not isinstance(shown, bool)
        value = float(f"{shown / times:.12g}") if is_number else shown
        changes = {name: value}
        if name == "transfer":
            changes["transfer_table"] = ()
        elif name == "accounting":
            changes["regrowth_cutoff"] = None
        elif name == "avoided_clearing_payment" and not self.session.scenario.reference_clearing:
            changes["reference_clearing"] = AMAZON_FUND_REFERENCE if value else 0
        try:
            self.session.change(**changes)
        except InputError as error:
            text = words.short(shown) if is_number and math.isfinite(shown) else str(shown)
            self.refuse(name, refusal(words, name, value, error, times), text)

    def refuse(self, name: str, reason: str, typed: str = "") -> None:
        self._refused = name, typed, reason

    def typed(self, name: str) -> str | None:
        """The text that this control refused."""
        return self._refused[1] if self._refused and self._refused[0] == name else None

    def field(self, name: str, *control: Any) -> Markup:
        refused = self._refused is not None and self._refused[0] == name and self._refused[2]
        return tag("div", control, refused and note(refused, kind="error"))

    def label(self, name: str) -> list[Any]:
        letter, index = _SYMBOLS.get(name, ("", ""))
        symbol = tag("span", letter, bool(index) and tag("sub", index), class_="symbol")
        return [label(self.session.words(), name), bool(letter) and (" ", symbol)]

    def help(self, name: str) -> str:
        return self.session.words()(f"parameter.{name}.help")

    def slider(self, name: str, value: Any = None, remark: Any = None) -> Markup:
        words, times = self.session.words("shell"), SHOWN_TIMES.get(name, 1)
        value = getattr(self.session.scenario, name) if value is None else value
        value = (value[0] if isinstance(value, tuple) else value) * times
        start, end, step = (round(each * times, 9) for each in PARAMETERS[name].slider or ())
        if name in _PAID_FROM_ABROAD and value:
            today = words(
                "todays_dollars", amount=words.number(value * DOLLARS_OF_TODAY, 2 * (value < 100))
            )
            remark = tag("span", today, class_="badge")
        slider = controls.slider(
            words,
            name,
            self.label(name),
            round(value, 9),
            (start, end, step),
            unit=words(f"parameter.{name}.unit"),
            help=[self.help(name), " ", remark],
            live=self.session.is_quick,
            typed=self.typed(name),
        )
        return self.field(name, slider)

    def menu(self, name: str, choices: tuple = ()) -> Markup:
        words, value = self.session.words(), getattr(self.session.scenario, name)
        parameter = PARAMETERS[name]

        def key(choice: Any) -> str:
            return parameter.unset or "" if choice is None else str(choice).lower()

        options = {
            key(each): value_text(words, name, each) for each in choices or parameter.choices
        }
        menu = controls.select(name, label(words, name), options, key(value), self.help(name))
        return self.field(name, menu)

    def checkbox(self, name: str) -> Markup:
        ticked, called = getattr(self.session.scenario, name), label(self.session.words(), name)
        return self.field(name, controls.checkbox(name, called, ticked, self.help(name)))

    def whole_number(self, name: str) -> Markup:
        words, typed = self.session.words(), self.typed(name)
        called = ", ".join(filter(None, (label(words, name), words(f"parameter.{name}.unit"))))
        text = str(getattr(self.session.scenario, name)) if typed is None else typed
        box = controls.text(name, called, text, self.help(name), inputmode="numeric")
        return self.field(name, box)

    def _changed(self, name: str, value: Any) -> None:
        self._refused = None
        try:
            self.press(name, value)
        except InputError as error:
            self.refuse(name, self.session.words()("error.input", cause=error))
        self.draw()

    def _heard(self, *events: Any) -> None:
        if any(event.name != "outcome" for event in events):
            self._refused = None
        self.draw()
