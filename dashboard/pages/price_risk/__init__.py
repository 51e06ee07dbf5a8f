"""The Price risk page: the first-year result at once, and then the paths as they finish."""

import math
from typing import Any

from dashboard.components import Grid, Html, Stack, controls
from dashboard.pages.price_risk.chain import ChainCards
from dashboard.pages.price_risk.fans import FAN_MODES, Fans
from dashboard.pages.price_risk.one_path import MAP_LAYERS, OnePath
from dashboard.pages.price_risk.request import Answer, Request
from dashboard.pages.price_risk.values import Headline, ValueCards
from dashboard.view import Setting, View
from model.analysis.price_risk import result
from model.errors import InputError
from model.prices.settings import PRICE_XI_STOPS, SETTINGS, STATE_NAMES, Settings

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
        "paths": Setting(10, high=PATH_COUNTS[-1]),
        "path": Setting(1, low=1, high=PATH_COUNTS[-1]),
        "fans": Setting(FAN_MODES[0], choices=FAN_MODES),
        "map": Setting(MAP_LAYERS[0], choices=MAP_LAYERS),
    }

    def build(self) -> Html:
        self.risk: result.PriceRisk | None = None
        self._form, self._work = Html(on_change=self._changed), self.task()
        self._headline, self._fans = Headline(self.words), Fans(self.words)
        self._values, self._chain = ValueCards(self), ChainCards(self.words)
        self._one_path, self._mode = OnePath(self), Html(on_change=self._changed)
        return Stack(
            self._form,
            self._headline.html,
            self._mode,
            self._work,
            Grid(
                *self._fans.cards,
                *self._one_path.cards,
                self._values.decomposition,
                self._chain.history,
                self._chain.worst_case,
                self._values.tree_length,
            ),
        )

    def refresh(self, changed: set[str]) -> None:
        if "fans" in changed:
            modes = {mode: self.words(f"fan.{mode}") for mode in FAN_MODES}
            label = self.words("fan.mode")
            self._mode.write(controls.choice("fans", label, modes, self.setting("fans")))
        if changed - _DRAWN_ONLY:
            self._write_form()
            self._start()
        elif self.risk is not None:
            self._draw_path(self.risk, moved_only=changed == {"year"})

    def _start(self) -> None:
        session = self.session
        assert session.outcome is not None
        names = ("tau", "price_xi", "start_price", "paths")
        chosen = {name: self.setting(name) for name in names} | CHAINS[self.setting("chain")]
        calibrate = session.outcome.asked.carbon_price is None
        request = Request(session.basis, session.run.sites, Settings(**chosen), calibrate)
        self._work.start(request.run, self._draw, partial=self._draw, long=True)

    def _draw(self, answer: Answer) -> None:
        risk = answer.risk
        if self.risk is None or risk.first_years is not self.risk.first_years:
            self._chain.show(risk)
        self.risk = risk
        self._headline.show(risk, answer.provisional)
        self._values.show(risk, answer.value_by_tau)
        self._draw_path(risk)

    def _draw_path(self, risk: result.PriceRisk, moved_only: bool = False) -> None:
        paths = () if risk.simulation is None else risk.simulation.paths
        number = min(self.setting("path"), len(paths))
        year = self._one_path.show(risk, number, moved_only)
        if not moved_only:
            self._fans.show(risk, number, self.setting("fans"))
        self._fans.mark(year)

    def _write_form(self) -> None:
        words = self.words

        def menu(name: str, options: dict[Any, str]) -> Any:
            label, help = words(f"{name}.label"), words(f"{name}.help")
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
