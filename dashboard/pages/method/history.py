"""The model against history, as a section of Method."""

from dashboard.components import Card, Grid, Html, Stack, controls, heading, paragraph, tag
from dashboard.figures import Drawing, MapDrawing
from dashboard.saving import TableDownload
from dashboard.view import Setting, View
from model.analysis.places.history import NAIVE, OBSERVED, PLANNER, PROTECTED, Backtest, backtest
from model.scenario import Scenario
from model.sites.geography import has_geography
from model.sites.table import HISTORY_COLUMNS
from reporting.results import backtest as shown

BESIDE = Setting(PLANNER, (PLANNER, PROTECTED, NAIVE))


class History:
    """It follows the grid and the data, and no slider: it tests the model as it is calibrated."""

    def __init__(self, view: View) -> None:
        self._view, self._words = view, view.words.of("backtest")
        self._asked: object = None
        self._test: Backtest | None = None
        words = self._words
        self._task, self._download = view.task("history"), TableDownload(view, "history")
        self._lead, self._numbers, self._limits = Html(), Html(), Html()
        self._choice = Html(on_change=view.change_setting)
        self._years = Drawing(view, "history.years", height=220)
        self._states = Drawing(view, "history.states", height=380)
        self._observed = MapDrawing(view, "history.observed", height=260)
        self._beside = MapDrawing(view, "history.beside", height=260, linked_to=self._observed)
        self._states_card, self._beside_card = (
            Card(words, "", drawing) for drawing in (self._states, self._beside)
        )
        maps = Grid(Card(words, words("series.observed"), self._observed), self._beside_card)
        self._places = Stack(self._states_card, self._choice, maps)
        years = Card(words, words("years"), self._years)
        self._result = Stack(
            self._lead, years, self._places, self._numbers, self._limits, self._download
        )
        self._result.visible = False

    def __panel__(self) -> Html:
        return Stack(self._task, self._result)

    def refresh(self) -> None:
        session = self._view.session
        scenario, data = Scenario(sites=session.scenario.sites), session.data
        if data is not None and data.missing(*HISTORY_COLUMNS):
            scenario = scenario.replace(carbon_price=session.scenario.carbon_price)
        if (scenario, data) == self._asked and self._test is not None:
            self._draw_beside(self._test)
            return
        self._asked, self._test, self._result.visible = (scenario, data), None, False
        self._task.start(lambda job: backtest(scenario, data=data), self._show)

    def _show(self, test: Backtest) -> None:
        words, self._test = self._words, test
        tables = shown.tables(test, words)
        self._lead.write(
            paragraph(words("intro", last=test.last_year)),
            paragraph(tag("strong", shown.sentence(test, words))),
            paragraph(shown.details(test, words)),
            self._view.warnings(test.warnings),
            paragraph(tables[0].title, muted=True),
            tables[0].html(words),
        )
        self._years.show(shown.years_chart(test, words), test.scenario, test.warnings)
        self._places.visible = has_geography(test.sites)
        if self._places.visible:
            states = shown.states_chart(test, words)
            self._states_card.retitle(states.title)
            self._states.show(states, test.scenario, test.warnings)
            observed = shown.clearing_map(test, words, OBSERVED)
            self._observed.show(observed, test.scenario, test.warnings)
        self._draw_beside(test)
        limits = shown.limits(test, words)
        self._numbers.write(
            tag("details", tag("summary", each.title), each.html(words)) for each in tables[1:]
        )
        self._limits.write(
            heading(words("limits_title"), 3),
            tag("ul", (tag("li", limit) for limit in limits), style="padding-left:20px"),
        )
        self._download.offer(tables, test.scenario, test.warnings, limits)
        self._result.visible = True

    def _draw_beside(self, test: Backtest) -> None:
        if not has_geography(test.sites):
            return
        words, chosen = self._words, self._view.setting("beside")
        options = {name: words(f"series.{name}") for name in BESIDE.choices if name in test.courses}
        chosen = chosen if chosen in options else PLANNER
        self._choice.write(controls.select("beside", words("beside"), options, chosen))
        self._beside_card.retitle(options[chosen])
        self._beside.show(shown.clearing_map(test, words, chosen), test.scenario, test.warnings)
