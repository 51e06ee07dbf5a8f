"""The Price risk page: the plan at a constant price at once, and then the paths as they finish."""

import math
from typing import Any

import panel as pn

from dashboard.components import Grid, Html, Stack, controls, key_figures, paragraph, tag
from dashboard.figures.remodelling import remodelling
from dashboard.pages.price_risk.paths import PathCards
from dashboard.pages.price_risk.request import Answer, Request
from dashboard.pages.price_risk.values import ValueCards
from dashboard.view import Setting, View
from model.errors import InputError
from model.prices.settings import OPENING_PATHS, PRICE_XI_STOPS, SETTINGS, STATE_NAMES, Settings
from reporting.results.price_risk import headline
from reporting.results.price_risk.paths import FAN_MODES, MAP_LAYERS

CHAINS: dict[str, dict[str, Any]] = {
    "distinct": {"variance": "distinct"},
    "common": {"variance": "common"},
    "quartile": {"rule": "quartile"},
}
PATH_COUNTS = (0, 5, 10, 20, 50)
_DRAWN_ONLY = {"year", "path", "map", "fans"}


class PriceRisk(View):
    name = "price_risk"
    watches = ("outcome", "year")
    SETTINGS = {  # noqa: RUF012
        "chain": Setting("distinct", choices=tuple(CHAINS)),
        "tau": Setting(Settings.tau, high=SETTINGS["tau"].high),
        "price_xi": Setting(math.inf, choices=PRICE_XI_STOPS),
        "start_price": Setting(Settings.start_price, choices=STATE_NAMES),
        "paths": Setting(OPENING_PATHS, high=PATH_COUNTS[-1]),
        "path": Setting(1, low=1, high=PATH_COUNTS[-1]),
        "fans": Setting(FAN_MODES[0], choices=FAN_MODES),
        "map": Setting(MAP_LAYERS[0], choices=MAP_LAYERS),
    }

    def build(self) -> Html:
        self.answer: Answer | None = None
        self._form, self._work = Html(on_change=self._changed), self.task()
        self._headline, self._mode = Html(), Html(on_change=self._changed)
        self._paths, self._values = PathCards(self), ValueCards(self)
        self._above = [self._headline, self._mode, Grid(*self._paths.cards), self._values.value]
        self._below, self._body = Grid(*self._values.others), Stack()
        return Stack(self._form, self._work, self._body)

    def refresh(self, changed: set[str]) -> None:
        if "fans" in changed:
            modes = {mode: self.words(f"fan.{mode}") for mode in FAN_MODES}
            label = self.words("fan.mode")
            self._mode.write(controls.choice("fans", label, modes, self.setting("fans")))
        if changed - _DRAWN_ONLY:
            self._write_form()
            self._start()
        elif self.answer is not None:
            self._paths.show(self.answer.risk, self._warnings(self.answer))

    def _start(self) -> None:
        session = self.session
        assert session.outcome is not None
        names = ("tau", "price_xi", "start_price", "paths")
        settings = Settings(**{n: self.setting(n) for n in names}, **CHAINS[self.setting("chain")])
        calibrate = session.outcome.asked.carbon_price is None
        request = Request(session.basis, session.run.sites, settings, calibrate, self.words)
        self._work.start(request.run, self._draw, partial=self._draw, failed=self._clear, long=True)

    def _draw(self, answer: Answer) -> None:
        self.answer, words, risk, warnings = answer, self.words, answer.risk, self._warnings(answer)
        self._headline.write(
            tag("p", headline.sentence(risk, words), class_="headline"),
            self.warnings(warnings),
            key_figures(headline.key_figures(risk, words, answer.provisional)),
            paragraph(" ".join(headline.remarks(risk, words)), muted=True),
        )
        with remodelling(pn.state.curdoc):
            self._paths.show(risk, warnings)
            self._values.show(risk, answer.details, warnings)
        deal = [] if risk.solve_usual is None else [self._values.deal]
        if self._body.parts != (parts := [*self._above, *deal, self._below]):
            self._body.parts = parts

    def _warnings(self, answer: Answer) -> list[str]:
        """Until its own are known, those of the scenario without risk."""
        assert self.session.outcome is not None
        return list((answer.details or self.session.outcome).warnings)

    def _clear(self, _: BaseException) -> None:
        """The last scenario's result must not stand beside the refusal of this one."""
        self.answer, self._body.parts = None, []

    def _write_form(self) -> None:
        words, start = self.words, self.session.run.scenario.start_year

        def menu(name: str, options: dict[Any, str]) -> Any:
            label, help = words(f"{name}.label", year=start), words(f"{name}.help")
            return controls.select(name, label, options, self.setting(name), help)

        counts = sorted({*PATH_COUNTS, self.setting("paths")})
        doubts = {
            f"{stop:g}": words(f"price_xi.stop{at}") for at, stop in enumerate(PRICE_XI_STOPS)
        }
        self._form.write(
            controls.row(
                menu("chain", {name: words(f"chain.{name}") for name in CHAINS}),
                menu("start_price", {name: words(f"state.{name}") for name in STATE_NAMES}),
                menu("tau", {tau: str(tau) for tau in range(int(SETTINGS["tau"].high) + 1)}),
                controls.select(
                    "price_xi",
                    words("price_xi.label"),
                    doubts,
                    f"{self.setting('price_xi'):g}",
                    words("price_xi.help"),
                ),
                menu("paths", {count: str(count) for count in counts}),
                controls.button("redraw", words("paths.redraw")),
            )
        )

    def _changed(self, name: str, value: Any) -> None:
        if name == "redraw":
            try:
                self.session.change(seed=self.session.scenario.seed + 1)
            except InputError:  # past the largest seed
                self.session.change(seed=0)
        elif name in self.SETTINGS:
            self.change_setting(name, value)
