"""The offers on the table, beside the scenario on the sliders."""

from typing import Any

from markupsafe import Markup

from dashboard.components import Card, Grid, Html, Stack, controls, heading, paragraph, tag
from dashboard.figures import Drawing
from dashboard.pages.compare.section import Section, verdict
from dashboard.saving import TableDownload
from dashboard.session.settings import host_settings
from dashboard.session.state import MAX_NAME_LENGTH
from dashboard.session.tasks import Job
from model.analysis.offers.appraisal import Appraisal
from model.analysis.offers.comparison import OfferComparison, beside, growing_offers
from model.analysis.outcome import DEFAULT_YEARS
from model.errors import PlannerError
from model.scenario import Scenario
from reporting.results import offer_comparison as shown

_TABLES = {"table": shown.table, "goals": shown.goal_table, "payments": shown.payment_table}


class OffersSection(Section):
    def build(self) -> list[Any]:
        self.words = words = self.words.of("offers")
        self._drawn: OfferComparison | None = None
        self._whole: dict[Any, OfferComparison] = {}  # the latest, by its world and data
        self._chart = Drawing(self.page, "compare.offers", height=330)
        self._deals, self._warnings = Html(on_change=self.heard), Html()
        self._tables = {name: Html() for name in _TABLES}
        self._download = TableDownload(self.page, "offers")

        def card(key: str, *parts: Any) -> Card:
            title, about = words(f"{key}.title"), words(f"{key}.about")
            return Card(words, title, *parts, explanation=about)

        self._body = Stack(
            card("chart", self._chart),
            self._deals,
            self._warnings,
            card("table", self._tables["table"], self._download),
            Grid(*(card(key, self._tables[key]) for key in ("goals", "payments"))),
        )
        return [self._body]

    def refresh(self) -> None:
        # Not `session.basis`: if the scenario is moved to today, so is its calibration.
        assert self.session.outcome is not None
        asked, data = self.session.outcome.asked.reset("engine", "solver"), self.session.data
        world, file = (asked.business_as_usual(), data), host_settings().offers
        known = self._whole.get(world)

        def compare(job: Job) -> OfferComparison:
            if known:
                return beside(known, asked)
            for so_far in growing_offers(
                asked, True, file, DEFAULT_YEARS, True, data, job.progress
            ):
                job.partial(so_far)
            return so_far

        def done(result: OfferComparison) -> None:
            self._whole = {world: result}
            self._fill(result, shown.sentence(result, self.words))
            self._offer_download(result)

        def partial(result: OfferComparison) -> None:
            self._fill(result, self.words("reading.soon"))
            self._download.withdraw()

        self.work.start(
            compare, done, partial=partial, failed=lambda _: self._clear(), long=not known
        )

    def heard(self, name: str, value: Any) -> None:
        deals = {deal.id: deal for deal in self._drawn.deals} if self._drawn else {}
        if (deal := deals.get(str(value))) is None:
            return
        try:
            if name == "use_offer":
                self.session.use_scenario(self._on_sliders(deal))
            elif name == "pin_offer":
                label = shown.name if deal.offer else shown.modelled
                pin_name = label(deal, self.words)[:MAX_NAME_LENGTH]
                self.session.pin(pin_name, self._on_sliders(deal))
        except PlannerError as error:
            self.page.complain(error)

    def _on_sliders(self, deal: Appraisal) -> Scenario:
        """With the visitor's own choice of what is calibrated, and of how it is solved."""
        kept = ("carbon_price", "engine", "solver")
        return deal.scenario.replace(
            **{each: getattr(self.session.scenario, each) for each in kept}
        )

    def _fill(self, result: OfferComparison, reading: str) -> None:
        words, before, self._drawn = self.words, self._drawn, result
        self.form.write(verdict(reading, words("intro", year=result.scenario.start_year)))
        self._chart.show(shown.chart(result, words), self._scenarios(result), result.warnings)
        self._deals.write(tag("div", map(self._deal, result.deals), class_="offers"))
        self._warnings.write(self.page.warnings(result.warnings))
        if before is None or before.deals != result.deals:
            for name, table in _TABLES.items():
                self._tables[name].write(table(result, words).html(words))
        if not self._results.parts:
            self._results.parts = self._parts

    def _clear(self) -> None:
        self._drawn = None
        self._hide_results()
        self.form.write()

    def _scenarios(self, result: OfferComparison) -> dict[str, Scenario]:
        deals = result.deals or [result.usual]
        return {shown.name(deal, self.words): deal.scenario for deal in deals}

    def _offer_download(self, result: OfferComparison) -> None:
        words = self.words
        tables = [
            shown.table(result, words),
            shown.goal_table(result, words),
            shown.payment_table(result, words, every_year=True),
            shown.curve_table(result, words),
        ]
        assumed = [f"{name}. {text}" for name, text in shown.assumptions(result, words)]
        self._download.offer(tables, self._scenarios(result), result.warnings, notes=assumed)

    def _deal(self, deal: Appraisal) -> Markup:
        words, offer, scenario = self.words, deal.offer, self._on_sliders(deal)
        name = offer.name.said_in(words.language) if offer else shown.name(deal, words)
        is_pinned = any(pin.scenario == scenario for pin in self.session.pins)

        def button(action: str, is_done: bool) -> Markup:
            label = words(f"{action}.done" if is_done else f"{action}.do")
            named = words("of", action=label, name=name)
            return controls.button(action, label, deal.id, pressed=is_done, aria_label=named)

        return tag(
            "section",
            heading(name, 3),
            paragraph(
                offer is not None and [tag("span", words("stylised"), class_="badge"), " "],
                shown.modelled(deal, words),
                muted=True,
            ),
            offer
            and tag(
                "details",
                tag("summary", words("details")),
                (
                    paragraph(tag("strong", title, ". "), text)
                    for title, text in shown.terms(deal, words)
                ),
            ),
            controls.row(
                offer and button("use_offer", scenario == self.session.scenario),
                button("pin_offer", is_pinned),
            ),
        )
