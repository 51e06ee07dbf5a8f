"""The Uncertainty page: what doubt about γ and θ does to the current scenario."""

import math
from typing import Any, NamedTuple

from dashboard.components import Html, Stack, controls, note, paragraph
from dashboard.pages.uncertainty.engine import EnginePanel
from dashboard.pages.uncertainty.land import LandUse
from dashboard.pages.uncertainty.regressions import Regressions
from dashboard.pages.uncertainty.section import Section, setting_choice
from dashboard.pages.uncertainty.trust import Trust
from dashboard.pages.uncertainty.values import Values
from dashboard.pages.uncertainty.worst_case import WorstCaseBySite
from dashboard.session.tasks import Job
from dashboard.view import Setting, View
from model.analysis.uncertainty.doubt import caveats
from model.planner.run import Run
from model.solving import solve
from model.validation import checked_integer
from reporting.results.uncertainty import worst_case as worst

EXAMPLE_XI = 1.0  # shown while the scenario has full trust
SECTIONS: dict[str, type[Section]] = {
    "sites": WorstCaseBySite,
    "land": LandUse,
    "values": Values,
    "trust": Trust,
    "fit": Regressions,
}


class Found(NamedTuple):
    result: Any
    averse: Run
    warnings: list[str]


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
        self._found: Found | None = None  # for the section on show, once it is computed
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
        elif self._found is not None:
            self._sections[shown].draw(*self._found)

    def _start(self, shown: str) -> None:
        kind, run, basis = SECTIONS[shown], self.session.run, self.session.basis
        settings, words = {name: self.setting(name) for name in kind.computes_on}, self.words
        self._found = None

        def work(job: Job) -> tuple[str, Found]:
            averse = run if run.worst_case else solve(basis.replace(xi=EXAMPLE_XI), data=run.sites)
            result, warnings = kind.compute(averse, settings, words, job.progress)
            found = Found(result, averse, [*caveats(averse), *warnings])
            return worst.sentence(averse, words), found

        def done(answer: tuple[str, Found]) -> None:
            sentence, self._found = answer
            if shown not in self._sections:
                self._sections[shown] = kind(self)
            section, is_example = self._sections[shown], self._found.averse is not run
            self._introduce(sentence, self._found.warnings, is_example)
            self._engine.show(self._found.averse, is_example)
            section.draw(*self._found)
            if self._body.parts != [section.layout]:
                self._body.parts = [section.layout]

        def failed(_: BaseException) -> None:
            self._intro.write()
            self._engine.clear()
            self._body.parts = []

        self._work.start(work, done, failed=failed, long=kind.long)

    def _introduce(self, sentence: str, warnings: list[str], is_example: bool) -> None:
        words, xi = self.words, self.words.short(EXAMPLE_XI)
        adopt = controls.button("adopt", words("example.adopt", xi=xi), kind="link")
        self._intro.write(
            paragraph(sentence),
            is_example and note(words("example.note", xi=xi), " ", adopt),
            self.warnings(warnings),
        )

    def _adopt_example(self, *_: Any) -> None:
        if self.session.scenario.xi == math.inf:
            self.session.change(xi=EXAMPLE_XI)
