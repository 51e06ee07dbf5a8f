"""The panels behind the map: one site's story, and the totals by state."""

from typing import Any

from markupsafe import Markup

from dashboard.components import (
    Card,
    Html,
    Line,
    LineChart,
    Stack,
    controls,
    heading,
    note,
    palette,
    paragraph,
    table,
    tag,
)
from dashboard.saving import TableDownload
from dashboard.view import View
from model.analysis.places.by_state import by_state
from model.analysis.places.finding import site_position
from model.analysis.places.site_story import SiteStory, site_story
from model.errors import InputError
from model.sites.geography import has_geography
from reporting import places as readable
from reporting.files.run_tables import site_tables, study_table
from reporting.study import Case, Study, chosen_year

_YEARS_DRAWN = 50


class SiteDetails(View):
    name = "places"
    watches = ("outcome", "site", "year")

    def build(self) -> Html:
        words = self.words
        self._file_words = words.of("report")
        self._picker, self._why = Html(on_change=self._pick), Html()
        self._chart = LineChart(
            "site.path", words("site.path_alt"), y_suffix="%", y_range=(-4, 104), height=170
        )
        self._carbon = LineChart("site.carbon", words("site.carbon_alt"), digits=0, height=150)
        self._download = TableDownload(self, "site")
        self._details = Stack(
            Card(words, words("site.path"), self._chart, save=False),
            self._why,
            Card(words, words("site.carbon"), self._carbon, save=False),
            self._download,
        )
        return Stack(self._picker, self._details)

    def refresh(self, changed: set[str]) -> None:
        session = self.session
        for chart in (self._chart, self._carbon):
            chart.mark(session.shown_year)
        if changed == {"year"}:
            return
        chosen = session.site_index is not None
        box = controls.text(
            "site-id",
            self.words("site.id"),
            str(session.site) if chosen else "",
            self.words("site.id_help"),
            inputmode="numeric",
        )
        self._details.visible = chosen
        if session.site is None or not chosen:
            self._picker.write(box)
            return
        story, usual = (site_story(run, session.site) for run in (session.run, session.usual))
        words = self._file_words
        title, facts = readable.site_title(story, words), readable.site_facts(story, words)
        self._picker.write(_spaced(heading(title, 3), paragraph(facts, muted=True), box))
        self._draw_paths(story, usual)
        self._explain(story)
        self._download.offer(site_tables(story, usual, words), notes=[facts])

    def _draw_paths(self, story: SiteStory, usual: SiteStory) -> None:
        words = self.words
        switches = [
            0 if use.near_horizon else use.switch_year or 0
            for use in (story.forest, story.farmland)
        ]
        last = max(story.years[0] + _YEARS_DRAWN, max(switches) + 10, self.session.shown_year)
        shown = story.years <= last
        paths = (("usual", usual, palette.USUAL), ("this_scenario", story, palette.SCENARIO))
        years, shares, stocks = story.years[shown], [], []
        for key, each, colour in paths:
            label = words(key)
            shares.append(Line(label, years, 100 * each.share(each.farmland_path)[shown], colour))
            stocks.append(Line(label, years, each.share(each.carbon_path)[shown], colour))
        seen = 100 * story.share(story.observed_farmland)
        observed = self._file_words("common.observed")
        self._chart.show([*shares, Line(observed, story.observed_years, seen, palette.INK, "dots")])
        self._carbon.show(stocks)

    def _explain(self, story: SiteStory) -> None:
        words = self._file_words
        accounts = readable.site_accounts(story, words)
        verdicts = map(paragraph, readable.verdicts(story, words))
        method = tag("details", tag("summary", self.words("site.how")), words("site.method"))
        self._why.write(
            _spaced(
                heading(self.words("site.why"), 3),
                verdicts,
                table(words("site.accounts"), *accounts, total=True),
                method,
                self.session.run.worst_case is not None and note(words("about.worst_case")),
            )
        )

    def _pick(self, _: str, value: Any) -> None:
        run = self.session.run
        try:
            self.session.site = int(run.sites.ids[site_position(run.sites, value)])
        except InputError:
            ids = {"low": run.sites.ids.min(), "high": run.sites.ids.max()}
            self.complain(InputError(self.words("site.unknown", site=str(value)[:20], **ids)))


class StateTotals(View):
    name = "places"
    watches = ("outcome", "year")

    def build(self) -> Html:
        self._html = Html(on_change=self._set_year)
        self._download = TableDownload(self, "states")
        return Stack(self._html, self._download)

    def refresh(self, changed: set[str]) -> None:
        session, words = self.session, self.words.of("report")
        run, year = session.run, session.shown_year
        if not has_geography(run.sites):
            self._html.write(note(self.words("states.no_outlines")))
            self._download.withdraw()
            return
        years = {each: str(each) for each in run.years.tolist()}
        rows = readable.state_rows(by_state(run, session.usual, year), words, narrow=True)
        self._html.write(
            _spaced(
                controls.select("states-year", self.words("states.year"), years, year),
                table(self.words("states.caption", year=year), *rows, total=True),
                paragraph(words("about.state_units"), muted=True),
                note(words("about.approximate")),
            )
        )
        study = Study.of([Case("", run, session.usual)], words.language, year)
        totals = study_table(study, "states", for_people=True)
        self._download.offer(totals, notes=[words("about.approximate")])

    def _set_year(self, _: str, value: Any) -> None:
        self.session.year = chosen_year(self.session.run.scenario, value)


def _spaced(*content: Any) -> Markup:
    return tag("div", content, style="display:grid;grid-template-columns:minmax(0,1fr);gap:10px")
