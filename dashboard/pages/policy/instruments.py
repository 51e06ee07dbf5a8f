"""The instruments compared: cost against effect, and the cheapest way to a target."""

from typing import Any

from dashboard.components import (
    Grid,
    Html,
    Line,
    LineChart,
    Stack,
    controls,
    note,
    palette,
    paragraph,
    table,
    tag,
)
from dashboard.pages.policy.instrument_form import InstrumentForm
from dashboard.pages.policy.tab import Tab
from dashboard.saving import TableDownload
from dashboard.session.tasks import Job
from dashboard.view import View
from model.analysis.instruments.frontier import InstrumentComparison, growing_comparison
from model.analysis.instruments.levers import INSTRUMENTS
from model.analysis.instruments.trials import Trial, judge
from model.analysis.outcome import DEFAULT_YEARS
from reporting.files.tables import Plot, Table

_COLOURS = dict(zip(INSTRUMENTS, (palette.SCENARIO, *palette.SERIES), strict=False))


class InstrumentsTab(Tab):
    def __init__(self, view: View) -> None:
        super().__init__(view, "instruments")
        words = self.words
        self._result: InstrumentComparison | None = None
        self._has_verdict = False
        self._download = TableDownload(view, "sweeps")
        self._target, self._answers = self.form(), self.form()
        self._verdict, self._remarks = Html(), Html()
        self._chart = LineChart(
            "policy.instruments",
            words("frontier.alt"),
            x_label=words("frontier.x"),
            y_label=words("frontier.y"),
            years=False,
            height=330,
        )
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
        usual, data = session.basis.business_as_usual(), session.run.sites
        target, discounted = self.view.setting("target"), self.view.setting("discounted")
        years = min(DEFAULT_YEARS, usual.horizon)
        measures = {"false": words("target.years", years=years), "true": words("target.discounted")}
        self._target.write(
            controls.row(
                controls.number(words, "target", words("target.label"), target),
                controls.select(
                    "discounted", words("target.measure"), measures, str(discounted).lower()
                ),
            )
        )
        self._in_force.refresh()
        self._draw_chart()

        def compare(job: Job) -> InstrumentComparison:
            for result in growing_comparison(
                usual, True, target, years, discounted, data, job.progress
            ):
                job.partial(result)
            return result

        self.compute((usual, data, target, discounted), compare, self._draw, self._draw_so_far)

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
        self._download.offer(self._sweeps(result), result.scenario, [words("frontier.about")])
        self._verdict.write(paragraph(self._sentences(result)))
        rows = [self._row(name, trial, True) for name, trial in result.reaching.items()]
        rows += [self._row(name, trial, False) for name, trial in result.out_of_reach.items()]
        header = [words(f"answers.{key}") for key in ("instrument", "setting", "effect", "cost")]
        self._answers.write(table(words("answers.title"), [*header, ""], rows, text_columns=[1]))
        self._remarks.write(
            paragraph(words("frontier.theorem"), muted=True),
            result.scenario.xi < float("inf") and note(words("frontier.ambiguity")),
            (
                note(words("answers.skipped", instrument=words(f"name.{name}")))
                for name in result.skipped
            ),
        )

    def _sweeps(self, result: InstrumentComparison) -> Table:
        frame = result.table()
        frame["setting"] = [
            ",".join(map(str, each)) if isinstance(each, list) else each
            for each in frame["setting"]
        ]
        effect = "discounted_capture_gt" if result.discounted else "extra_capture_gt"
        return Table(
            self.words("frontier.title"),
            frame,
            units={
                "cost": self.words("unit.billion"),
                "extra_capture_gt": self.words("unit.gt"),
                "discounted_capture_gt": self.words("unit.gt"),
            },
            plot=Plot(x=effect, y=("cost",), by="instrument"),
        )

    def _draw_chart(self) -> None:
        result, words = self._result, self.words
        if result is None:
            return

        def line(label: str, trials: Any, colour: str, style: str = "solid") -> Line:
            effects = [trial.effect(result.discounted) for trial in trials]
            return Line(label, effects, [trial.cost for trial in trials], colour, style)

        lines = []
        for name, sweep in result.sweeps.items():
            lines.append(line(words(f"name.{name}"), sweep, _COLOURS[name]))
            if name in result.reaching:
                lines.append(line("", [result.reaching[name]], _COLOURS[name], "dots"))
        lines.append(Line(words("usual"), [0], [0], palette.USUAL, "dots"))
        run, usual = self.session.run, self.session.usual
        if run.scenario != usual.scenario:
            current = judge(run.scenario, run, usual, result.years)
            lines.append(line(words("this_scenario"), [current], palette.INK, "dots"))
        self._chart.show(lines)
        self._chart.mark(result.target)

    def _sentences(self, result: InstrumentComparison) -> list[Any]:
        words = self.words
        when = "discounted" if result.discounted else "years"
        goal = words(f"verdict.{when}", target=words.short(result.target), years=result.years)
        if result.cheapest is None:
            return [tag("strong", words("verdict.none", goal=goal))]
        best = result.reaching[result.cheapest]
        cheapest = words(
            "verdict.cheapest",
            goal=goal,
            instrument=words(f"name.{result.cheapest}").lower(),
            setting=self._setting(result.cheapest, best),
            cost=words.number(best.cost, 1),
        )
        failing = ", ".join(words(f"name.{name}").lower() for name in result.out_of_reach)
        rest = words("verdict.cannot", instruments=failing) if failing else words("verdict.all")
        return [tag("strong", cheapest), " ", rest]

    def _row(self, name: str, trial: Trial, reaches: bool) -> list[Any]:
        words, label = self.words, self.words(f"name.{name}")
        use = words("answers.use_this", instrument=label)
        return [
            label,
            self._setting(name, trial),
            words.number(trial.effect(self._result is not None and self._result.discounted), 1),
            words.number(trial.cost, 1),
            controls.button("use", words("answers.use"), name, kind="link", aria_label=use)
            if reaches
            else words("answers.cannot"),
        ]

    def _setting(self, name: str, trial: Trial) -> str:
        words, value = self.words, getattr(trial.scenario, INSTRUMENTS[name])
        if name == "clearing_quota" and value == 0:
            return words("setting.moratorium")
        if name == "protected_states":
            return ", ".join(value) or words("setting.none")
        if name == "protected_sites":
            value = len(value)
        shown = words.short(100 * value if name == "cattle_tax" else value, 3)
        return words(f"setting.{name}", value=shown)
