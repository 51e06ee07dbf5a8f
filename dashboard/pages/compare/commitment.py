"""Will the deal hold? Staying against walking away, and the fund that tips the balance."""

import math
from typing import Any, ClassVar

from dashboard.components import Html, controls, note, paragraph
from dashboard.pages.compare.cards import FigureCards, TableCard
from dashboard.pages.compare.section import Section, verdict
from dashboard.view import Setting
from model.analysis.commitment.check import (
    DEFAULT_INTEREST_YEARS,
    Commitment,
    commitment,
    largest_fund,
    years_in_force,
)
from model.parameters import MAX_HORIZON
from reporting.results import commitment as shown

_PAPERS_TRANSFER = 25


class CommitmentSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "fund": Setting(0.0),
        "interest_years": Setting(DEFAULT_INTEREST_YEARS, high=MAX_HORIZON),
    }

    def build(self) -> list[Any]:
        explanations = {key: f"commitment.{key}_about" for key in ("values", "fund")}
        self._charts = FigureCards(self.page, "commitment", explanations)
        self._verdict, self._table = Html(on_change=self.heard), TableCard(self.page, "commitment")
        return [self._verdict, self._charts, self._table]

    def refresh(self) -> None:
        words, scenario, data = self.words, self.session.basis, self.session.data
        intro = paragraph(words("commitment.intro"), muted=True)
        if not years_in_force(scenario):
            offer = controls.button("try_deal", words("commitment.try", transfer=_PAPERS_TRANSFER))
            self.form.write(intro, note(words("commitment.no_deal")), controls.row(offer))
            self.show_nothing()
            return
        most = largest_fund(scenario)
        fund = controls.slider(
            words,
            "fund",
            words("commitment.fund"),
            min(self.page.setting("fund"), most),
            (0, most, 0.01),
            unit=words("unit.per_tonne"),
            help=words("commitment.fund_help"),
        )
        interest = controls.slider(
            words,
            "interest_years",
            words("commitment.interest"),
            self.page.setting("interest_years"),
            (0, 100, 1),
            unit=words("commitment.years"),
            help=words("commitment.interest_help"),
        )
        self.form.write(intro, most > 0 and controls.row(fund, interest))
        self.compute(scenario, lambda job: commitment(scenario, data=data, progress=job.progress))

    def heard(self, name: str, value: Any) -> None:
        if name == "try_deal":
            self.session.change(transfer=_PAPERS_TRANSFER, transfer_table=())
        else:
            super().heard("fund" if name == "use_fund" else name, value)

    def draw(self, result: Commitment) -> None:
        words, asked = self.words, self.page.setting("fund")
        held = min(asked, largest_fund(result.scenario))
        result = result.with_fund(held, self.page.setting("interest_years"))
        about, smallest = (result.scenario, result.warnings), result.smallest_fund
        said, *remedy = shown.sentences(result, words)
        use = controls.button("use_fund", words("commitment.use"), smallest, kind="link")
        self._verdict.write(
            verdict(said, [remedy, " ", bool(smallest) and smallest != held and use]),
            0 < held < asked and note(words("commitment.capped", fund=words.short(held, 2))),
            result.scenario.xi < math.inf and note(words("commitment.ambiguity")),
            self.page.warnings(result.warnings),
        )
        self._charts.show(shown.figures(result, words), *about)
        (table,) = shown.tables(result, words)
        self._table.show(table, *about, saved=shown.every_year(result, words))
