"""The instruments compared: cost against effect, and the cheapest way to a target."""

from dataclasses import replace
from typing import Any

from dashboard.components import Grid, Html, Stack, controls, paragraph, table, tag
from dashboard.figures import Drawing
from dashboard.pages.policy.instrument_form import InstrumentForm
from dashboard.pages.policy.tab import Tab
from dashboard.saving import TableDownload
from dashboard.session.tasks import Job
from dashboard.view import View
from model.analysis.instruments.frontier import InstrumentComparison, growing_comparison
from model.analysis.instruments.levers import INSTRUMENTS
from model.analysis.instruments.trials import Trial, judge
from model.analysis.outcome import DEFAULT_YEARS
from reporting.results import instrument_comparison as shown


class InstrumentsTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "instruments")
        self._result: InstrumentComparison | None = None
        self._current: Trial | None = None
        self._has_verdict = False
        self._download = TableDownload(view, "sweeps")
        self._target, self._answers = self.form(), self.form()
        self._verdict, self._remarks = Html(), Html()
        self._chart = Drawing(view, "policy.instruments", height=330)
        self._in_force = InstrumentForm(self)
        self.layout = Stack(
            self._target,
            self.work,
            self._verdict,
            Grid(self.card("frontier", self._chart), self.card("answers", self._answers)),
            self._download,
            self._remarks,
            self._in_force.layout,
        )

    def refresh(self) -> None:
        words, session = self.words, self.session
        scenario, run, usual = session.basis, session.run, session.usual
        world, data = scenario.business_as_usual(), run.sites
        target, discounted = self.view.setting("target"), self.view.setting("discounted")
        years, start = min(DEFAULT_YEARS, world.horizon), world.start_year
        period = words("measure.between", start=start, end=start + years)
        measures = {"false": period, "true": words("target.discounted")}
        self._target.write(
            controls.row(
                controls.number(words, "target", words("target.label"), target),
                controls.select(
                    "discounted", words("target.measure"), measures, str(discounted).lower()
                ),
            )
        )
        self._in_force.refresh()
        self._current = judge(scenario, run, usual, years)
        self._draw_chart()

        def compare(job: Job) -> InstrumentComparison:
            for result in growing_comparison(
                world, True, target, years, discounted, data, job.progress
            ):
                job.partial(result)
            return result

        self.compute((world, data, target, discounted), compare, self._draw, self._draw_so_far)

    def act(self, name: str, value: Any) -> None:
        if name != "use":
            self._in_force.act(name, value)
        elif self._result is not None and value in self._result.reaching:
            field = INSTRUMENTS[value]
            setting = getattr(self._result.reaching[value].scenario, field)
            usual = self.session.scenario.business_as_usual()
            self.session.use_scenario(usual.replace(**{field: setting}))

    def _draw_so_far(self, result: InstrumentComparison) -> None:
        """Until there is a first verdict, the chart fills up; later the old one stays."""
        if not self._has_verdict:
            self._result = result
            self._draw_chart()

    def _draw(self, result: InstrumentComparison) -> None:
        self._result, self._has_verdict, words = result, True, self.words
        self._draw_chart()
        sweeps, about = shown.sweep_file(result, words), words("frontier.about")
        self._download.offer(sweeps, result.scenario, result.warnings, notes=[about])
        self._verdict.write(tag("p", shown.sentence(result, words), class_="headline"))
        answers = shown.answer_table(result, words)
        header, rows = answers.cells(words)
        actions = [*map(self._use, result.reaching), *[words("answers.cannot")] * len(rows)]
        cells = [[*row[:-1], action] for row, action in zip(rows, actions, strict=False)]
        self._answers.write(table(answers.title, [*header[:-1], ""], cells, text_columns=[1]))
        self._remarks.write(
            self.view.warnings(result.warnings),
            paragraph(words("frontier.theorem"), muted=True),
            result.scenario.xi < float("inf") and paragraph(words("frontier.doubt"), muted=True),
        )

    def _draw_chart(self) -> None:
        """The sweeps last while the visitor's own policy changes, so its point is added here."""
        if self._result is not None and self._current is not None:
            self._chart.show(shown.chart(replace(self._result, current=self._current), self.words))

    def _use(self, instrument: str) -> Any:
        named = self.words("answers.use_this", instrument=self.words(f"name.{instrument}"))
        label = self.words("answers.use")
        return controls.button("use", label, instrument, kind="link", aria_label=named)
