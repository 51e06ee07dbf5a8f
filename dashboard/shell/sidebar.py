"""The scenario's controls, at the left of every page."""

import math
from typing import Any

from markupsafe import Markup

from dashboard.components import Html, controls, note, tag
from dashboard.session.settings import host_settings
from dashboard.session.state import Session
from model.constants import MEAN_CATTLE_PRICE
from model.errors import InputError
from model.parameters import PARAMETERS, XI_STOPS
from model.scenario import Scenario
from reporting.describe import SHOWN_TIMES, refusal, value_text

PRESETS: dict[str, dict[str, float]] = {
    "usual": {},
    "modest": {"transfer": 10},
    "ambitious": {"transfer": 25},
    "boom": {"transfer": 25, "cattle_price": 70},
    "cautious": {"transfer": 25, "xi": 1},
    "moratorium": {"clearing_quota": 0},
}
_STOP_WORDS = ("full", "high", "mild", "some", "cautious", "very_cautious")
_SYMBOLS = {"carbon_price": ("P", "ee"), "transfer": ("b", ""), "cattle_price": ("P", "a")}
_SYMBOLS |= {
    "xi": ("ξ", ""),
    "discount_rate": ("δ", ""),
    "zeta_u": ("ζ", "u"),
    "zeta_v": ("ζ", "v"),
}


def with_preset(scenario: Scenario, name: str) -> Scenario:
    """A preset sets the four sliders and the policy, and leaves what is under Advanced."""
    neutral = {"carbon_price": None, "cattle_price": MEAN_CATTLE_PRICE, "xi": math.inf}
    return scenario.business_as_usual().replace(**neutral | PRESETS[name])


class Sidebar:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._refused: tuple[str, str, str] | None = None  # the control, its text, and why
        self._drawn: tuple[Any, ...] = ()
        self._html = Html(on_change=self._changed, kind="sidebar")
        session.param.watch(self._heard, ["scenario", "outcome", "language", "data"])
        self._draw()

    def __panel__(self) -> Html:
        return self._html

    def _changed(self, name: str, value: Any) -> None:
        session = self._session
        self._refused = None
        if name == "preset":
            session.use_scenario(with_preset(session.scenario, value))
        elif name == "reset":
            session.use_scenario(Scenario())
        elif name == "calibrate":
            session.change(carbon_price=None)
        elif name == "upload":
            session.drawer = "upload"
        elif name == "xi":
            session.change(xi=self._stops()[int(value)])
        else:
            self._set(name, value)
        self._draw()

    def _set(self, name: str, shown: Any) -> None:
        words, times = self._session.words(), SHOWN_TIMES.get(name, 1)
        is_number = isinstance(shown, int | float) and not isinstance(shown, bool)
        value = float(f"{shown / times:.12g}") if is_number else shown
        table = {"transfer_table": ()} if name == "transfer" else {}
        try:
            self._session.change(**{name: value}, **table)
        except InputError as error:
            text = words.short(shown) if is_number and math.isfinite(shown) else str(shown)
            self._refused = name, text, refusal(words, name, value, error, times)

    def _heard(self, *events: Any) -> None:
        if any(event.name != "outcome" for event in events):
            self._refused = None
        self._draw()

    def _draw(self) -> None:
        session, scenario = self._session, self._session.scenario
        follows = scenario.carbon_price is None and session.outcome
        calibrated = follows and session.run.scenario.carbon_price
        shown = (scenario, calibrated, session.language, session.data, self._refused)
        if shown == self._drawn:  # one move of a slider asks for three drawings
            return
        self._drawn, words = shown, session.words("shell")
        presets = (
            controls.button(
                "preset",
                words(f"preset.{name}.label"),
                name,
                pressed=with_preset(scenario, name) == scenario,
                title=words(f"preset.{name}.about"),
            )
            for name in PRESETS
        )
        self._html.write(
            tag("div", presets, class_="presets", role="group", aria_label=words("presets")),
            self._carbon_price(),
            self._slider("transfer"),
            self._slider("cattle_price"),
            self._ambiguity(),
            tag("details", tag("summary", words("advanced")), self._advanced(), class_="advanced"),
            tag("div", controls.button("reset", words("reset"))),
        )

    def _carbon_price(self) -> Markup:
        session, words = self._session, self._session.words("shell")
        if session.scenario.carbon_price is not None:
            back = controls.button("calibrate", words("use_calibrated"), kind="link")
            return self._slider("carbon_price", remark=back)
        calibrated = session.outcome and session.run.scenario.carbon_price
        badge = tag("span", words("follows_calibration"), class_="badge")
        return self._slider("carbon_price", math.nan if calibrated is None else calibrated, badge)

    def _slider(self, name: str, value: Any = None, remark: Any = None) -> Markup:
        words, times = self._session.words(), SHOWN_TIMES.get(name, 1)
        value = getattr(self._session.scenario, name) if value is None else value
        value = (value[0] if isinstance(value, tuple) else value) * times
        start, end, step = (round(each * times, 9) for each in PARAMETERS[name].slider or ())
        typed, why = self._refusal_of(name)
        slider = controls.slider(
            words,
            name,
            self._label(name),
            round(value, 9),
            (start, end, step),
            unit=words(f"parameter.{name}.unit"),
            help=[words(f"parameter.{name}.help"), " ", remark],
            live=self._session.is_quick,
            typed=typed,
        )
        return tag("div", slider, why)

    def _stops(self) -> list[float]:
        """A link may hold a ξ between the stops, which then becomes one more."""
        return sorted({*XI_STOPS, self._session.scenario.xi}, reverse=True)

    def _ambiguity(self) -> Markup:
        session, words = self._session, self._session.words("shell")
        names = dict(zip(XI_STOPS, _STOP_WORDS, strict=True))
        stops = self._stops()
        texts = [f"{words('stop.' + names.get(xi, 'other'))} ({words.short(xi)})" for xi in stops]
        slider = controls.stops(
            "xi",
            self._label("xi"),
            texts,
            stops.index(session.scenario.xi),
            words("parameter.xi.help"),
        )
        doubts = session.scenario.xi < math.inf
        reconstructed = session.data is None or session.data.theta_is_reconstructed
        return tag("div", slider, doubts and reconstructed and note(words("reconstructed")))

    def _advanced(self) -> Markup:
        session, words = self._session, self._session.words("shell")
        typed, why = self._refusal_of("horizon")
        pooled = "pooled_adjustment"
        return tag(
            "div",
            session.data is None and self._menu("sites", PARAMETERS["sites"].choices),
            self._slider("discount_rate"),
            self._slider("zeta_u"),
            self._slider("zeta_v"),
            controls.checkbox(
                pooled,
                words(f"parameter.{pooled}.label"),
                session.scenario.pooled_adjustment,
                words(f"parameter.{pooled}.help"),
            ),
            tag(
                "div",
                controls.text(
                    "horizon",
                    f"{words('parameter.horizon.label')}, {words('parameter.horizon.unit')}",
                    str(session.scenario.horizon) if typed is None else typed,
                    words("parameter.horizon.help"),
                    inputmode="numeric",
                ),
                why,
            ),
            self._menu("solver", host_settings().solvers),
            self._menu("engine", PARAMETERS["engine"].choices),
            host_settings().uploads
            and tag("div", controls.button("upload", words("own_data"), data_opens=True)),
        )

    def _menu(self, name: str, choices: tuple) -> Markup:
        words = self._session.words()
        return controls.select(
            name,
            words(f"parameter.{name}.label"),
            {choice: value_text(words, name, choice) for choice in choices},
            getattr(self._session.scenario, name),
            words(f"parameter.{name}.help"),
        )

    def _label(self, name: str) -> list[Any]:
        letter, index = _SYMBOLS[name]
        symbol = tag("span", letter, bool(index) and tag("sub", index), class_="symbol")
        return [self._session.words()(f"parameter.{name}.label"), " ", symbol]

    def _refusal_of(self, name: str) -> tuple[str | None, Markup | None]:
        if self._refused is None or self._refused[0] != name:
            return None, None
        return self._refused[1], note(self._refused[2], kind="error")
