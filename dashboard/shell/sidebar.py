"""The scenario's controls, at the left of every page."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from markupsafe import Markup

from dashboard.components import controls, note, tag
from dashboard.components.html import slot
from dashboard.session.settings import host_settings
from dashboard.session.state import Session, can_start_today
from dashboard.shell import ambiguity
from dashboard.shell.form import Form
from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.parameters import TODAY, XI_POSITIONS
from model.scenario import DEFAULTS, PAYMENT_FIELDS, Scenario
from reporting.describe import MAIN_FIELDS
from reporting.words import Words

PRESETS: dict[str, dict[str, float]] = {
    "usual": {},
    "modest": {"transfer": 10},
    "ambitious": {"transfer": 25},
    "boom": {"transfer": 25, "cattle_price": 70},
    "cautious": {"transfer": 25, "xi": 1},
    "moratorium": {"clearing_quota": 0},
}
STARTS: dict[str, dict[str, Any]] = {
    "today": TODAY,
    "paper": {name: DEFAULTS[name] for name in TODAY},
}
_NEUTRAL = {"carbon_price": None, "cattle_price": MEAN_CATTLE_PRICE, "xi": math.inf}


def start_of(scenario: Scenario) -> str:
    """The side of the switch that a scenario is on, or is nearer to."""
    return "paper" if scenario.start_year == FIRST_YEAR else "today"


def with_preset(scenario: Scenario, name: str) -> Scenario:
    """A preset sets the four sliders and the policy, and leaves the start and the rest."""
    return scenario.business_as_usual().replace(**_NEUTRAL | PRESETS[name])


def preset_of(scenario: Scenario) -> str | None:
    plain = vars(with_preset(scenario, "usual"))
    return next((name for name, own in PRESETS.items() if plain | own == vars(scenario)), None)


class Sidebar(Form):
    """The switch, the presets and the four sliders, with the payments of an offer beside them."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "sidebar")
        self.advanced = Advanced(session)
        self.html.parts = [self.advanced]
        self.draw()

    def press(self, name: str, value: Any) -> None:
        session = self.session
        if name in ("preset", "reset"):
            self.advanced.forget_places()
        if name == "start" and value in STARTS:
            session.change(**STARTS[value])
        elif name == "preset" and value in PRESETS:
            session.use_scenario(with_preset(session.scenario, value))
        elif name == "reset":
            session.use_scenario(Scenario(**STARTS[start_of(session.scenario)]))
        elif name == "calibrate":
            session.change(carbon_price=None)
        elif name == "xi":
            session.change(xi=ambiguity.xi_at(float(value)))
        elif name == "xi-typed":
            self.set("xi", "inf" if value in ("∞", "") else value)
        else:
            with self.advanced.keeping_places():
                self.set(name, value)

    def shown(self) -> object:
        return self.session.scenario, self._calibrated(), self.advanced.payments_above()

    def markup(self) -> Any:
        words, pressed = self.session.words("shell"), preset_of(self.session.scenario)
        presets = (
            controls.button(
                "preset",
                words(f"preset.{name}.label"),
                name,
                pressed=name == pressed,
                title=words(f"preset.{name}.about"),
            )
            for name in PRESETS
        )
        payments = [self.slider(name) for name in self.advanced.payments_above()]
        return [
            self._switch(),
            tag("div", presets, class_="presets", role="group", aria_label=words("presets")),
            self._carbon_price(),
            tag("div", self.slider("transfer"), payments, class_="payments"),
            self.slider("cattle_price"),
            self._ambiguity(),
            tag("details", tag("summary", words("advanced")), slot(0), class_="advanced"),
            tag("div", controls.button("reset", words("reset"))),
        ]

    def _switch(self) -> Markup:
        session, words = self.session, self.session.words("shell")
        has_today = can_start_today(session.data)
        buttons = (
            controls.button(
                "start",
                words(f"start.{side}", year=fields["start_year"]),
                side,
                pressed=session.scenario.start_year == fields["start_year"],
                disabled=side == "today" and not has_today,
                title=words(f"start.about_{side}"),
            )
            for side, fields in STARTS.items()
        )
        switch = tag("div", buttons, class_="switch", role="group", aria_label=words("start.label"))
        remarks = [words("money"), not has_today and (" ", words("start.lacking"))]
        return self.field("start", switch, tag("div", remarks, class_="help"))

    def _calibrated(self) -> Any:
        session = self.session
        follows = session.scenario.carbon_price is None and session.outcome is not None
        return session.run.scenario.carbon_price if follows else None

    def _carbon_price(self) -> Markup:
        words, calibrated = self.session.words("shell"), self._calibrated()
        if self.session.scenario.carbon_price is not None:
            back = controls.button("calibrate", words("use_calibrated"), kind="link")
            return self.slider("carbon_price", remark=back)
        badge = tag("span", words("follows_calibration"), class_="badge")
        return self.slider("carbon_price", math.nan if calibrated is None else calibrated, badge)

    def _ambiguity(self) -> Markup:
        session, words, xi = self.session, self.session.words("shell"), self.session.scenario.xi
        slider = controls.stops(
            words,
            "xi",
            self.label("xi"),
            [words(f"stop.{name}") for name in ambiguity.STOP_WORDS],
            _readings(words),
            round(ambiguity.place_of(xi), 2),
            (words(f"stop.{ambiguity.stop_near(xi)}"), words.short(xi)),
            help=self.help("xi"),
            live=session.is_quick,
            typed=self.typed("xi"),
        )
        reconstructed = session.data is None or session.data.theta_is_reconstructed
        remark = xi < math.inf and reconstructed and note(words("reconstructed"))
        return self.field("xi", slider, remark)


class Advanced(Form):
    """Every other control. A payment that comes with a link or an offer moves up, into view."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._is_held = False
        self._placed: tuple[Any, ...] = ()
        self._above: tuple[str, ...] = ()
        self.draw()

    def payments_above(self) -> tuple[str, ...]:
        forest, avoided, reference = (getattr(self.session.scenario, n) for n in PAYMENT_FIELDS)
        if (forest, avoided, reference) != self._placed and not self._is_held:
            self._above = PAYMENT_FIELDS[:1] * bool(forest) + PAYMENT_FIELDS[1:] * bool(avoided)
        self._placed = forest, avoided, reference
        return self._above

    def forget_places(self) -> None:
        self._placed = ()
        self.draw()

    @contextmanager
    def keeping_places(self) -> Iterator[None]:
        """While a hand is on a slider, it must stay where it is."""
        self._is_held = True
        try:
            yield
        finally:
            self._is_held = False

    def press(self, name: str, value: Any) -> None:
        if name == "upload":
            self.session.drawer = "upload"
        else:
            with self.keeping_places():
                self.set(name, value)

    def shown(self) -> object:
        fields = vars(self.session.scenario)
        own = [value for name, value in fields.items() if name not in MAIN_FIELDS]
        return own, self.payments_above()

    def markup(self) -> Any:
        session, words = self.session, self.session.words("shell")
        above = self.payments_above()
        groups = {
            "payments": [
                *(self.slider(name) for name in PAYMENT_FIELDS if name not in above),
                self.menu("regrowth_cutoff", (None, True, False)),
            ],
            "start": [
                self.whole_number("start_year"),
                self.checkbox("protected_areas"),
                self.menu("calibration_period"),
            ],
            "economy": [
                *map(self.slider, ("discount_rate", "zeta_u", "zeta_v")),
                self.checkbox("pooled_adjustment"),
                self.whole_number("horizon"),
            ],
            "method": [
                session.data is None and self.menu("sites"),
                self.menu("accounting"),
                self.menu("solver", host_settings().solvers),
                self.menu("engine"),
            ],
        }
        upload = controls.button("upload", words("own_data"), data_opens=True)
        return [
            host_settings().uploads and tag("div", upload),
            *(
                tag("fieldset", tag("legend", words(f"group.{name}")), fields, class_="group")
                for name, fields in groups.items()
            ),
        ]


@cache
def _readings(words: Words) -> list[str]:
    return [words.short(xi) for xi in XI_POSITIONS]
