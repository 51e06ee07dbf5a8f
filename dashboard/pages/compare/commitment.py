"""Will the deal hold? Staying against walking away, and the fund that tips the balance."""

import math
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import (
    Card,
    Grid,
    Html,
    Line,
    LineChart,
    controls,
    note,
    palette,
    paragraph,
    tag,
)
from dashboard.describe import describe
from dashboard.pages.compare.measures import TableCard, measures_table
from dashboard.pages.compare.section import Section
from dashboard.view import Setting
from model.analysis.commitment.check import (
    DEFAULT_INTEREST_YEARS,
    Commitment,
    commitment,
    largest_fund,
)
from model.parameters import MAX_HORIZON

_PAPERS_TRANSFER = 25


class CommitmentSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "fund": Setting(0.0),
        "interest_years": Setting(DEFAULT_INTEREST_YEARS, high=MAX_HORIZON),
    }

    def build(self) -> list[Any]:
        words, self._verdict = self.words, Html(on_change=self.heard)
        self._charts = {
            key: LineChart(
                f"compare.commitment.{key}",
                words(f"commitment.{key}_chart"),
                y_label=words("unit.billion"),
            )
            for key in ("values", "fund")
        }
        self._cards = [
            Card(
                words,
                words(f"commitment.{key}_chart"),
                chart,
                explanation=words(f"commitment.{key}_about"),
            )
            for key, chart in self._charts.items()
        ]
        self._table = TableCard(self.page, "commitment")
        return [self._verdict, Grid(*self._cards), self._table]

    def refresh(self) -> None:
        words, scenario, data = self.words, self.session.basis, self.session.data
        intro = paragraph(words("commitment.intro"), muted=True)
        if scenario == scenario.business_as_usual():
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
        self.form.write(intro, controls.row(fund, interest))
        self.compute(scenario, lambda job: commitment(scenario, data=data, progress=job.progress))

    def heard(self, name: str, value: Any) -> None:
        if name == "try_deal":
            self.session.change(transfer=_PAPERS_TRANSFER)
        else:
            super().heard("fund" if name == "use_fund" else name, value)

    def draw(self, result: Commitment) -> None:
        words, asked = self.words, self.page.setting("fund")
        held = min(asked, largest_fund(result.scenario))
        result = result.with_fund(held, self.page.setting("interest_years"))
        self._verdict.write(
            self._sentences(result),
            held < asked and note(words("commitment.capped", fund=words.short(held, 2))),
            result.scenario.xi < math.inf and note(words("commitment.ambiguity")),
        )
        years, away, balance = result.years, result.walking_away, result.fund_balance
        red = palette.WARNING
        values = [
            Line(words("measure.staying"), years, result.staying),
            Line(words("measure.walking_away"), years, away, red, "dotted" if held else "solid"),
        ]
        if held:
            values.append(Line(words("commitment.forfeiting"), years, away - balance, red))
        self._charts["values"].show(values)
        self._charts["fund"].show(
            [
                Line(words("measure.fund_balance"), years, balance, palette.SERIES[0]),
                Line(words("commitment.temptation"), years, away - result.staying, red, "dashed"),
            ]
        )
        for chart in self._charts.values():
            chart.mark(result.defection_year)

        title = words("commitment.table", fund=words.short(held), years=result.interest_years)
        for card in self._cards:
            card.describe(describe(words, result.scenario), title)
        content = measures_table(words, title, result.table().reset_index(), 0, words("year"))
        rows = sorted({*range(0, len(years), 10), result.defects_after_years or 0})
        self._table.show(content, result.scenario, rows=rows)

    def _sentences(self, result: Commitment) -> list[Markup]:
        words, smallest, after = self.words, result.smallest_fund, result.defects_after_years
        if result.years_in_force == 0:
            return [note(words("commitment.no_deal"))]
        if after is None:
            verdict = words("commitment.holds", year=result.years[result.years_in_force - 1])
        else:
            key = "commitment.defects" if after else "commitment.defects_at_once"
            verdict = words(key, year=result.defection_year, after=after)
        if not smallest:
            remedy: Any = words("commitment.no_fund" if smallest is None else "commitment.needless")
        else:
            remedy = [
                words("commitment.smallest", fund=words.number(smallest, 2)),
                " ",
                controls.button("use_fund", words("commitment.use"), smallest, kind="link"),
            ]
        return [tag("p", verdict, class_="headline", role="status"), paragraph(remedy)]
