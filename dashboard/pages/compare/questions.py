"""Ask backwards: the transfer that meets a target."""

from typing import Any, ClassVar, cast

import pandas as pd
from markupsafe import Markup

from dashboard.components import Html, controls, note, palette, paragraph, tag
from dashboard.pages.compare.curves import Curves
from dashboard.pages.compare.measures import SHARES, TableCard, measures_table
from dashboard.pages.compare.section import Section
from dashboard.view import Setting
from model.analysis.bids import without_amount
from model.analysis.outcome import DEFAULT_YEARS
from model.analysis.questions import HIGHEST_TRANSFER, Answer, Question, Status, ask
from model.constants import TIPPING_RANGE
from model.parameters import MAX_HORIZON

_MEASURES = ("net_capture_gt", "extra_capture_gt", "discounted_transfers", "effective_cost", "gain")
_OVER_YEARS = (Question.CAPTURE, Question.BUDGET)


class QuestionsSection(Section):
    # A question's target is the setting of the same name.
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "question": Setting("capture", choices=[question.value for question in Question]),
        "capture": Setting(15.0, low=-1000, high=1000),
        "farmland": Setting(100 * TIPPING_RANGE[0], high=100),
        "budget": Setting(100.0, high=1e6),
        "years": Setting(DEFAULT_YEARS, low=1, high=MAX_HORIZON),
    }

    def build(self) -> list[Any]:
        self._transfer: float | None = None
        self._verdict = Html(on_change=self.heard)
        self._table = TableCard(self.page, "answer")
        self._curves = Curves(self.words, "compare.answer")
        return [self._verdict, self._table, self._curves]

    def refresh(self) -> None:
        words, setting = self.words, self.page.setting
        question = Question(setting("question"))
        boxes = [question.value] * (question in self.SETTINGS) + ["years"] * (
            question in _OVER_YEARS
        )
        options = {each.value: words(f"ask.{each}.question") for each in Question}
        self.form.write(
            paragraph(words("ask.intro"), muted=True),
            controls.row(
                controls.select("question", words("ask.question"), options, question.value),
                *(
                    controls.number(words, box, words(f"ask.{box}.box"), setting(box))
                    for box in boxes
                ),
            ),
        )
        target = setting(question.value) if question in self.SETTINGS else None
        if target is not None and question is Question.FARMLAND:
            target /= 100
        years = setting("years") if question in _OVER_YEARS else DEFAULT_YEARS
        scenario, data = without_amount(self.session.basis), self.session.data
        self.compute(
            (scenario, question, target, years),
            lambda job: ask(
                scenario,
                question=question,
                target=target,
                years=years,
                data=data,
                progress=job.progress,
            ),
        )

    def heard(self, name: str, value: Any) -> None:
        if name == "use_answer" and self._transfer is not None:
            self.session.change(transfer=self._transfer, transfer_table=())
        else:
            super().heard(name, value)

    def draw(self, result: Answer) -> None:
        words, figures = self.words, result.outcome
        self._transfer = result.transfer
        loses = bool(result.transfer) and figures.gain < -0.05
        self._verdict.write(
            self._sentence(result),
            loses and note(words("ask.loses", loss=words.number(-figures.gain, 1)), kind="warning"),
            result.question is Question.BUDGET and paragraph(words("ask.budget.after"), muted=True),
            result.status is Status.REACHED
            and controls.row(controls.button("use_answer", words("ask.use"))),
        )
        transfer = words.short(cast(float, result.scenario.transfer))
        frame = pd.DataFrame([figures.to_dict()], dtype=float)[[*_MEASURES, *SHARES]]
        frame.insert(0, "transfer", result.scenario.transfer)
        title = words("ask.nearest" if result.transfer is None else "ask.table")
        self._table.show(
            measures_table(words, title, frame, figures.years), result.scenario, turned=True
        )
        self._curves.show(
            [
                (words("usual"), self.session.usual, palette.USUAL),
                (words("ladder.rung", transfer=transfer), result.run, palette.SCENARIO),
            ]
        )

    def _sentence(self, answer: Answer) -> Markup:
        words, figures, target = self.words, answer.outcome, answer.target
        case = "starts_above" if answer.starts_above_target else answer.status.value
        text = words(
            f"ask.{answer.question}.{case}",
            transfer=words.number(answer.transfer, 2),
            target=words.short(target),
            line=words.percent(target),
            years=figures.years,
            highest=words.short(HIGHEST_TRANSFER),
            net=words.number(figures.net_capture_gt, 1),
            extra=words.number(figures.extra_capture_gt, 1),
            peak=words.percent(figures.peak_share),
            first=words.percent(answer.run.agricultural_share[0]),
        )
        return tag("p", text, class_="headline", role="status")
