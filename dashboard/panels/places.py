"""The panels behind the map: one site's story, and the states."""

from dataclasses import replace
from typing import Any

from markupsafe import Markup

from dashboard.components import (
    Card,
    Html,
    Stack,
    controls,
    heading,
    note,
    paragraph,
    tag,
    warning_notes,
)
from dashboard.figures import Drawing
from dashboard.saving import TableDownload
from dashboard.view import View
from model.analysis.places.finding import site_position
from model.analysis.places.gains import state_gains
from model.analysis.places.layers import year_index
from model.analysis.places.site_story import SiteStory, site_story
from model.errors import InputError
from model.sites.geography import has_geography
from reporting import places
from reporting.files.run_tables import study_table
from reporting.files.study import Case, Study
from reporting.results import site_story as told
from reporting.results import state_gains as shared


class SiteDetails(View):
    name = "places"
    watches = ("outcome", "site", "year")

    def build(self) -> Html:
        words = self.words.of("report")
        self._stories: tuple[SiteStory, ...] = ()
        self._picker, self._facts, self._why = (Html(on_change=self._pick) for _ in range(3))
        self._charts = {
            "farmland": Drawing(self, "site.path", height=170),
            "carbon": Drawing(self, "site.carbon", height=150),
        }
        self._download = TableDownload(self, "site")
        self._details = Stack(
            self._facts,
            Card(words, words("site.path"), self._charts["farmland"]),
            self._why,
            Card(words, words("site.carbon"), self._charts["carbon"]),
            self._download,
        )
        return Stack(self._picker, self._details)

    def refresh(self, changed: set[str]) -> None:
        session = self.session
        if changed != {"year"}:
            site = None if session.site_index is None else session.site
            runs = () if site is None else (session.run, session.usual)
            self._stories = tuple(site_story(run, site) for run in runs if site is not None)
            self._details.visible = bool(self._stories)
            self._draw_picker()
            if self._stories:
                self._explain(*self._stories)
        if self._stories:
            story, usual = self._stories
            for name, chart in told.figures(story, self.words, usual, session.shown_year).items():
                self._charts[name].show(chart)

    def _draw_picker(self) -> None:
        words, names = self.words, self.session.run.sites.place_names
        typed = next((str(each.municipality or each.site) for each in self._stories), "")
        box = controls.text(
            "site-id",
            words("site.name_or_id" if names else "site.id"),
            typed,
            words("site.help"),
            suggestions=sorted(set(names or ()) - {""}),
        )
        self._picker.write(box)

    def _explain(self, story: SiteStory, usual: SiteStory) -> None:
        words, run = self.words.of("report"), self.session.run
        facts, accounts = told.facts(story, words), told.accounts(story, words)
        sites = {site: str(site) for site in sorted((story.site, *story.namesakes))}
        label = self.words("site.namesakes")
        namesakes = len(sites) > 1 and controls.select("namesake", label, sites, story.site)
        self._facts.write(
            _spaced(
                heading(told.title(story, words), 3),
                paragraph(facts, muted=True),
                namesakes,
                _warnings(self),
            )
        )
        self._why.write(
            _spaced(
                heading(self.words("site.why"), 3),
                map(paragraph, told.verdicts(story, words)),
                accounts.html(words),
                tag("details", tag("summary", self.words("site.how")), words("site.method")),
                run.worst_case is not None and note(words("about.worst_case")),
            )
        )
        self._download.offer([told.path(story, words, usual), accounts], notes=[facts])

    def _pick(self, _: str, value: Any) -> None:
        sites = self.session.run.sites
        try:
            self.session.site = int(sites.ids[site_position(sites, str(value)[:100])])
        except InputError as error:
            self.complain(error)


class StateTotals(View):
    name = "places"
    watches = ("outcome", "year")

    def build(self) -> Html:
        words = self.words.of("gains")
        self._lead, self._gains = Html(), Html(on_change=self._show_on_map)
        self._totals = Html(on_change=self._set_year)
        self._bars = Drawing(self, "states.gains", height=200)
        self._gains_download = TableDownload(self, "gains")
        self._download = TableDownload(self, "states")
        card = Card(words, words("bars"), self._bars)
        self._who_gains = Stack(card, self._gains, self._gains_download)
        return Stack(self._lead, self._who_gains, self._totals, self._download)

    def refresh(self, changed: set[str]) -> None:
        if not has_geography(self.session.run.sites):
            self._lead.write(note(self.words("states.no_outlines")))
            self._who_gains.visible = False
            self._totals.write()
            self._download.withdraw()
            return
        if "outcome" in changed:
            self._draw_gains()
        self._draw_totals()

    def _draw_gains(self) -> None:
        words = self.words.of("gains")
        gains = state_gains(self.session.run, self.session.usual)
        said = paragraph(shared.sentence(gains, words))
        self._lead.write(_spaced(heading(words("title"), 3), said, _warnings(self)))
        self._who_gains.visible = not shared.is_usual(gains)
        if not self._who_gains.visible:
            return
        table = shared.table(gains, words)
        self._bars.show(shared.bars(gains, words))
        self._gains.write(
            _spaced(
                paragraph(table.title, muted=True),
                replace(table, notes=()).html(words),
                tag("details", tag("summary", words("rules_title")), shared.rules(gains, words)),
                controls.row(controls.button("on-map", words("on_map"))),
            )
        )
        self._gains_download.offer(table)

    def _draw_totals(self) -> None:
        session, words = self.session, self.words
        run = session.run
        year = max(session.shown_year, run.scenario.start_year)
        years = {each: str(each) for each in run.scenario.years}
        caveat = places.state_caveat(words)
        self._totals.write(
            _spaced(
                note(caveat),
                heading(words("states.totals"), 3),
                controls.select("states-year", words("states.year"), years, year),
                places.totals_table(run, session.usual, year, words).html(words),
            )
        )
        study = Study.of([Case("", run, session.usual)], words.language, year)
        self._download.offer(study_table(study, "states", for_people=True), notes=[caveat])

    def _set_year(self, _: str, value: Any) -> None:
        run = self.session.run
        self.session.year = int(run.years[year_index(run, value)])

    def _show_on_map(self, *_: Any) -> None:
        self.session.param.update(layer="net_gain", page="explore", drawer=None)


def _warnings(view: View) -> Markup:
    """A panel can cover those that stand above the page."""
    outcome = view.session.outcome
    return warning_notes(view.words, outcome.warnings if outcome else (), brief=True)


def _spaced(*content: Any) -> Markup:
    return tag("div", content, style="display:grid;grid-template-columns:minmax(0,1fr);gap:10px")
