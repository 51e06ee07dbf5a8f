"""The tornado chart: which assumption matters most."""

from typing import Any, ClassVar

from dashboard.components import Html, controls, paragraph
from dashboard.pages.compare.cards import FigureCards, TableCard
from dashboard.pages.compare.section import Section, verdict
from dashboard.view import Setting
from model.analysis.sensitivity import MEASURES, Tornado, tornado
from reporting import measures
from reporting.results import tornado as shown


class TornadoSection(Section):
    SETTINGS: ClassVar[dict[str, Setting]] = {"measure": Setting("net_capture_gt", MEASURES)}

    def build(self) -> list[Any]:
        self._verdict, self._table = Html(), TableCard(self.page, "tornado")
        self._chart = FigureCards(self.page, "tornado", {"tornado": "tornado.about"}, height=280)
        return [self._verdict, self._chart, self._table]

    def refresh(self) -> None:
        words, scenario, data = self.words, self.session.basis, self.session.data
        options = {name: words(f"tornado.option.{name}") for name in measures.UNITS}
        chosen = self.page.setting("measure")
        self.form.write(
            paragraph(words("tornado.intro"), muted=True),
            controls.row(controls.select("measure", words("tornado.measure"), options, chosen)),
        )
        # A calibrated carbon price follows each assumption, as it does on the sliders.
        if self.session.outcome and self.session.outcome.asked.carbon_price is None:
            scenario = scenario.reset("carbon_price")
        self.compute(scenario, lambda job: tornado(scenario, data=data, progress=job.progress))

    def draw(self, result: Tornado) -> None:
        words, about = self.words, (result.scenario, result.warnings)
        result = result.by(self.page.setting("measure"))
        self._verdict.write(
            verdict(shown.sentence(result, words)), self.page.warnings(result.warnings)
        )
        self._chart.show(shown.figures(result, words), *about)
        self._table.show(shown.tables(result, words)[0], *about)
