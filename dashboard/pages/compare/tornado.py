"""The tornado chart: which assumption matters most."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from dashboard.components import BarChart, Bars, Card, Html, controls, note, palette, paragraph, tag
from dashboard.describe import value_text
from dashboard.pages.compare.measures import SHARES, TableCard, heading, label, shown, unit
from dashboard.pages.compare.section import Section
from dashboard.view import Setting
from model.analysis.outcome import DEFAULT_YEARS
from model.analysis.sensitivity import CARBON_DENSITY, MEASURES, Tornado, tornado
from reporting.files.tables import Table


class TornadoSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {"measure": Setting("net_capture_gt", MEASURES)}

    def build(self) -> list[Any]:
        words, self._verdict = self.words, Html()
        self._chart = BarChart("compare.tornado", words("tornado.alt"), overlaid=True, height=280)
        self._card = Card(words, "", self._chart, explanation=words("tornado.about"))
        self._table = TableCard(self.page, "tornado")
        return [self._verdict, self._card, self._table]

    def refresh(self) -> None:
        words, scenario, data = self.words, self.session.basis, self.session.data
        years = min(DEFAULT_YEARS, scenario.horizon)
        options = {measure: label(words, measure, years) for measure in MEASURES}
        self.form.write(
            paragraph(words("tornado.intro"), muted=True),
            controls.row(
                controls.select(
                    "measure", words("tornado.measure"), options, self.page.setting("measure")
                )
            ),
        )
        # A calibrated carbon price follows each assumption, as it does on the sliders.
        if self.session.outcome and self.session.outcome.asked.carbon_price is None:
            scenario = scenario.reset("carbon_price")
        self.compute(scenario, lambda job: tornado(scenario, data=data, progress=job.progress))

    def draw(self, result: Tornado) -> None:
        words, measure = self.words, self.page.setting("measure")
        result = result.by(measure)
        bars, frame, base = result.bars, result.table(), getattr(result.base, measure)
        names = [self._name(bar.assumption) for bar in bars]
        self._verdict.write(
            self._sentence(result),
            (
                note(words("tornado.skipped", name=self._name(name), cause=cause), kind="warning")
                for name, cause in result.skipped.items()
            ),
        )
        self._card.retitle(heading(words, measure, result.base.years))
        ends = {"at_low": palette.SERIES[0], "at_high": palette.SERIES[1]}
        series = [
            Bars(words(f"tornado.{end}"), shown(measure, frame[end]), hue, shown(measure, base))
            for end, hue in ends.items()
        ]
        # Where both ends move the result the same way, the shorter bar has to be on top.
        low, high = (np.subtract(each.values, each.start) for each in series)
        hidden = (low * high > 0) & (abs(low) < abs(high))
        if hidden.any():
            series.append(replace(series[0], values=np.where(hidden, series[0].values, np.nan)))
        self._chart.show(names, series)

        ranges = {
            "assumption": names,
            "low": [self._value(bar.assumption, bar.low.value) for bar in bars],
            "high": [self._value(bar.assumption, bar.high.value) for bar in bars],
        }
        frame = pd.DataFrame(ranges).join(frame.reset_index(drop=True))
        its_unit = "fraction" if measure in SHARES else unit(words, measure)
        content = Table(
            words("tornado.table", measure=label(words, measure, result.base.years)),
            frame,
            dict.fromkeys((*ends, "swing"), its_unit),
            {column: words(f"tornado.{column}") for column in frame.columns},
        )
        self._table.show(content, result.scenario, text_columns=(1, 2))

    def _sentence(self, result: Tornado) -> Any:
        words, measure = self.words, result.measure
        base, widest = getattr(result.base, measure), result.bars[0]
        if base is None or result.swing(widest) == 0:
            return note(words("tornado.flat"))
        sentence = words(
            "tornado.verdict",
            name=self._name(widest.assumption),
            swing=words.number(shown(measure, result.swing(widest)), 1),
            base=words.number(shown(measure, base), 1),
            unit=unit(words, measure),
        )
        return tag("p", sentence, class_="headline", role="status")

    def _name(self, assumption: str) -> str:
        if assumption == CARBON_DENSITY:
            return self.words("tornado.carbon_density")
        return self.words(f"parameter.{assumption}.label")

    def _value(self, assumption: str, value: Any) -> str:
        if assumption == CARBON_DENSITY:
            return f"× {self.words.short(value)}"
        return value_text(self.words, assumption, value)
