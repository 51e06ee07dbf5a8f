"""Which engine made the worst case, how well, and the button that runs Stan."""

from typing import Any

from markupsafe import Markup

from dashboard.components import Html, Stack, controls, heading, paragraph
from dashboard.session.settings import host_settings
from dashboard.session.tasks import Job
from dashboard.view import View
from model.ambiguity.diagnostics import Diagnostics
from model.analysis.uncertainty.doubt import worst_case_of
from model.planner.run import Run, WorstCase
from model.solving import solve


class EnginePanel:
    def __init__(self, view: View) -> None:
        self._session, self._words = view.session, view.words
        self._text = Html(on_change=self._pressed)
        self._sampling = view.task("stan")
        self._run: Run | None = None
        self.layout = Stack(self._text, self._sampling)

    def clear(self) -> None:
        self._run = None
        self._text.write()

    def show(self, run: Run, is_example: bool) -> None:
        words, worst = self._words, worst_case_of(run)
        self._run = None if is_example else run
        if worst.engine == "stan":
            body: list[Any] = [
                self._stan_report(worst),
                controls.button("fast", words("engine.back")),
            ]
        else:
            body = [paragraph(words("engine.fast_about")), not is_example and self._offer()]
        self._text.write(
            heading(words("engine.title", engine=words(f"engine.{worst.engine}"))), body
        )

    def _offer(self) -> Markup:
        words = self._words
        if not host_settings().stan:
            return paragraph(words("engine.off"), muted=True)
        return controls.row(
            controls.button("stan", words("engine.run")),
            paragraph(words("engine.run_help"), muted=True),
        )

    def _stan_report(self, worst: WorstCase) -> Markup:
        words, checks = self._words, Diagnostics.of_run(worst.details)
        report = words(
            "engine.stan_about",
            rounds=int(worst.details["rounds"]),
            error=words.percent(float(worst.details["monte_carlo_error"]), 2),
            r_hat=words.number(checks.r_hat, 3),
            size=words.number(min(checks.ess_bulk, checks.ess_tail), 0),
            divergences=checks.divergences,
        )
        return paragraph(report)

    def _pressed(self, name: str, _: Any) -> None:
        if name == "fast":
            self._session.change(engine="fast")
        elif name == "stan" and self._run is not None and host_settings().stan:
            self._sample(self._run)

    def _sample(self, run: Run) -> None:
        scenario = run.scenario.replace(engine="stan")
        # Business as usual too, so that no page subtracts one engine's result from the other's.
        wanted = list(dict.fromkeys([scenario, scenario.business_as_usual()]))

        def work(job: Job) -> None:
            for position, each in enumerate(wanted):

                def report(done: int, total: int, before: int = position) -> None:
                    job.progress(before * total + done, len(wanted) * total)

                solve(each, data=run.sites, progress=report)

        def done(_: None) -> None:
            if self._session.scenario.engine == "stan":
                self._session.solve()  # the cache now holds what was asked for
            else:
                self._session.change(engine="stan")

        self._sampling.start(work, done, long=True)
