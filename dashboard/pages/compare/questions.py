"""Ask backwards: the payment that meets a target."""

from typing import Any, ClassVar

from dashboard.components import Html, controls, paragraph
from dashboard.pages.compare.cards import TableCard, curve_cards
from dashboard.pages.compare.section import Section, verdict
from dashboard.view import Setting
from model.analysis.bids import PAYMENTS, without_amount
from model.analysis.outcome import DEFAULT_YEARS
from model.analysis.questions import Answer, Question, Status, ask
from model.analysis.warnings import is_refusal
from model.constants import AMAZON_FUND_REFERENCE, TIPPING_RANGE
from model.errors import PlannerError
from model.parameters import MAX_HORIZON, PARAMETERS
from reporting.results import answer as shown

_OVER_YEARS = (Question.CAPTURE, Question.BUDGET)


class QuestionsSection(Section):
    # A question's target is the setting of the same name.
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "question": Setting("capture", choices=[question.value for question in Question]),
        "payment": Setting("transfer", choices=list(PAYMENTS)),
        "capture": Setting(15.0, low=-1000, high=1000),
        "farmland": Setting(100 * TIPPING_RANGE[0], high=100),
        "budget": Setting(100.0, high=1e6),
        "years": Setting(DEFAULT_YEARS, low=1, high=MAX_HORIZON),
        "reference": Setting(
            AMAZON_FUND_REFERENCE, low=1, high=PARAMETERS["reference_clearing"].high
        ),
    }

    def build(self) -> list[Any]:
        self._usable: dict[str, Answer] = {}  # by the button that puts it on the sliders
        self._verdict = Html(on_change=self.heard)
        self._table, self._curves = TableCard(self.page, "answer"), curve_cards(self.page, "answer")
        return [self._verdict, self._table, self._curves]

    def refresh(self) -> None:
        setting, data = self.page.setting, self.session.data
        question, payment = Question(setting("question")), setting("payment")
        scenario = without_amount(self.session.basis, payment)
        applies = {
            question.value: question in self.SETTINGS,
            "years": question in _OVER_YEARS,
            "reference": payment == "avoided_clearing_payment" and not scenario.reference_clearing,
        }
        given = {box: setting(box) for box, is_shown in applies.items() if is_shown}
        self._write_form(question, payment, given)
        if "reference" in given:
            scenario = scenario.replace(reference_clearing=given["reference"])
        target = given.get(question.value)
        if question is Question.FARMLAND:
            target = given[question] / 100
        asked = {"question": question, "target": target, "payment": payment}
        asked["years"] = given.get("years", DEFAULT_YEARS)
        self.compute(
            (scenario, *asked.values()),
            lambda job: ask(scenario, **asked, data=data, progress=job.progress),
        )

    def heard(self, name: str, value: Any) -> None:
        if (answer := self._usable.get(name)) is None:
            return super().heard(name, value)
        scenario = without_amount(self.session.scenario, answer.payment)
        found = {answer.payment: answer.amount}
        try:
            reference = answer.scenario.reference_clearing
            self.session.use_scenario(scenario.replace(**found, reference_clearing=reference))
        except PlannerError as error:
            self.page.complain(error)

    def draw(self, result: Answer) -> None:
        words, about, lowest = (
            self.words,
            (result.scenario, result.warnings),
            result.lowest_accepted,
        )
        self._usable = {
            key: answer
            for key, answer in (("use_lowest", lowest), ("use", result))
            if answer and answer.status is Status.REACHED
        }
        # The sentences say already that Brazil would refuse.
        others = [each for each in result.warnings if not (lowest and is_refusal(each))]
        buttons = (controls.button(key, words(f"ask.{key}")) for key in self._usable)
        self._verdict.write(
            verdict(*shown.sentences(result, words)),
            self.page.warnings(others),
            bool(self._usable) and controls.row(*buttons),
        )
        self._table.show(shown.tables(result, words)[0], *about)
        self._curves.show(shown.figures(result, words, self.session.usual), *about)

    def _write_form(self, question: Question, payment: str, boxes: dict[str, Any]) -> None:
        words = self.words
        questions = {each.value: words(f"ask.{each}.question") for each in Question}
        payments = {each: words(f"ask.paid_for.{each}") for each in PAYMENTS}
        self.form.write(
            paragraph(words("ask.intro"), muted=True),
            controls.row(
                controls.select("question", words("ask.question"), questions, question.value),
                controls.select("payment", words("ask.payment"), payments, payment),
                *(
                    controls.number(words, box, words(f"ask.{box}.box"), value)
                    for box, value in boxes.items()
                ),
            ),
        )
