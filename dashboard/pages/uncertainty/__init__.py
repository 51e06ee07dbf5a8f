"""The Uncertainty page: what doubt about γ and θ does to the current scenario."""

import math
from typing import Any

from dashboard.components import Html, Stack, controls, note, paragraph
from dashboard.pages.uncertainty.engine import EnginePanel
from dashboard.pages.uncertainty.land import LandUse
from dashboard.pages.uncertainty.regressions import Regressions
from dashboard.pages.uncertainty.section import Section, price_text, setting_choice, source_note
from dashboard.pages.uncertainty.trust import Trust
from dashboard.pages.uncertainty.values import Values
from dashboard.pages.uncertainty.worst_case import WorstCaseBySite
from dashboard.session.tasks import Job
from dashboard.view import Setting, View
from model.ambiguity.baseline import baseline
from model.analysis.uncertainty.doubt import FAR_ENTROPY
from model.planner.run import Run
from model.solving import solve
from model.validation import checked_integer

EXAMPLE_XI = 1.0  # shown while the scenario has full trust
SECTIONS: dict[str, type[Section]] = {
    "sites": WorstCaseBySite,
    "land": LandUse,
    "values": Values,
    "trust": Trust,
    "fit": Regressions,
}


def _site_id(text: str) -> int | str:
    """Empty until a site is chosen."""
    return text and checked_integer("site", text, -(2**63), 2**63)


class Uncertainty(View):
    name = "uncertainty"
    watches = ("outcome",)
    SETTINGS = {  # noqa: RUF012
        "view": Setting("sites", choices=tuple(SECTIONS)),
        "site": Setting("", parse=_site_id),
        "prices": Setting("common", choices=("common", "own")),
        "entropy": Setting("both", choices=("both", "gamma", "theta")),
        "gamma_term": Setting("intercept"),
        "theta_term": Setting("sigma_v"),
    }

    def build(self) -> Any:
        self._sections: dict[str, Section] = {}
        self._result: Any = None  # of the section on show; None while it is being computed
        self._intro = Html(on_change=self._adopt_example, kind="status")
        self._tabs = Html(on_change=self.change_setting)
        self._work = self.task()
        self._body = Stack()
        self._engine = EnginePanel(self)
        return Stack(self._intro, self._tabs, self._work, self._body, self._engine.layout)

    def refresh(self, changed: set[str]) -> None:
        shown = self.setting("view")
        kind = SECTIONS[shown]
        prices = "prices" in kind.computes_on and setting_choice(self, "prices")
        self._tabs.write(controls.row(setting_choice(self, "view"), prices))
        if changed & {"outcome", "view", *kind.computes_on}:
            self._start(shown)
        elif self._result is not None:
            self._sections[shown].draw(self._result)

    def _start(self, shown: str) -> None:
        kind, run, basis = SECTIONS[shown], self.session.run, self.session.basis
        settings = {name: self.setting(name) for name in kind.computes_on}
        self._result = None

        def work(job: Job) -> tuple[Run, str, Any]:
            source = baseline(run.sites).theta_spread.source
            averse = run if run.worst_case else solve(basis.replace(xi=EXAMPLE_XI), data=run.sites)
            return averse, source, kind.compute(averse, settings, job.progress)

        def done(found: tuple[Run, str, Any]) -> None:
            averse, source, self._result = found
            if shown not in self._sections:
                self._sections[shown] = kind(self)
            section = self._sections[shown]
            self._introduce(averse, source, is_example=averse is not run)
            self._engine.show(averse, is_example=averse is not run)
            section.draw(self._result)
            if self._body.parts != [section.layout]:
                self._body.parts = [section.layout]

        def failed(_: BaseException) -> None:
            self._intro.write()
            self._engine.clear()
            self._body.parts = []

        self._work.start(work, done, failed=failed, long=kind.long)

    def _introduce(self, averse: Run, source: str, is_example: bool) -> None:
        words, worst = self.words, averse.worst_case
        assert worst is not None
        xi = words.short(averse.scenario.xi)
        adopt = controls.button("adopt", words("example.adopt", xi=xi), kind="link")
        self._intro.write(
            paragraph(
                words(
                    "intro",
                    xi=xi,
                    price=price_text(words, averse),
                    value=words.number(averse.value.planner_value, 1),
                    cost=words.number(averse.value.uncertainty_cost, 1),
                    engine=words(f"engine.{worst.engine}"),
                )
            ),
            is_example and note(words("example.note", xi=xi), " ", adopt),
            source_note(words, source),
            worst.relative_entropy > FAR_ENTROPY
            and note(words("far", entropy=words.number(worst.relative_entropy, 0)), kind="warning"),
        )

    def _adopt_example(self, *_: Any) -> None:
        if self.session.scenario.xi == math.inf:
            self.session.change(xi=EXAMPLE_XI)
