"""The side panel for a visitor's own files. They are read in memory, for this session alone."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from markupsafe import Markup
from param.parameterized import batch_call_watchers

from dashboard.components import Html, controls, heading, note, paragraph, tag, warning_notes
from dashboard.components.html import slot
from dashboard.components.picker import MAX_FILES, FilePicker
from dashboard.session.settings import host_settings
from dashboard.view import View
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.scenario import Scenario
from model.sites import series
from model.sites.bundled import bundled_sites
from model.sites.needs import lacking, missing_by_feature
from model.sites.own import SiteHints, check_upload, named_columns
from model.sites.reading.features import POLYGON_SUFFIXES
from model.sites.reading.files import TABLE_SUFFIXES, in_memory
from model.sites.reading.findings import DataProblem, Findings
from model.sites.reading.guard.parts import PART_SUFFIXES
from model.sites.reading.limits import MAX_MEGABYTES, MAX_SITES
from model.sites.report import DataReport
from model.sites.table import Sites
from model.sites.template import template
from reporting.describe import label
from reporting.results.data_report import problems as problem_tables

_PRICE_HINTS = ("column", "sheet", "unit", "exchange_rate", "factor")
_HINTS = {
    "sites": ("columns", "area_unit", "key", "layer"),
    "cattle-price-path": _PRICE_HINTS,
    "transfers": _PRICE_HINTS,
}
_NUMBERS = ("exchange_rate", "factor")
_FORMATS = {".xlsx": "Excel", ".csv": "CSV"}
_SUFFIXES = (*TABLE_SUFFIXES, *POLYGON_SUFFIXES, *PART_SUFFIXES, ".zip")
_PROBLEMS_SHOWN = 100
_KEPT_BYTES = 5 * 2**20  # files this small stay in memory, to be read again with other hints
_SPACED = "display:grid;grid-template-columns:minmax(0,1fr);gap:10px;overflow-wrap:anywhere"

Checked = tuple[DataReport, dict[str, Any]]  # with the fields of the scenario that the file sets


def checked(
    kind: str, files: dict[str, bytes], scenario: Scenario, hints: dict[str, Any]
) -> Checked:
    if kind == "sites":
        hints = hints | {"columns": named_columns(hints.get("columns", "").split(";"))}
        return check_upload(files, scenario.sites, SiteHints(**hints)), {}
    findings, file = Findings(), in_memory(*next(iter(files.items())))
    about, fields = series.PriceHints(**hints), {}
    with findings.reading():
        if kind == "transfers":
            table = series.read_transfer_table(file, findings, about)
            fields = {"transfer": 0, "transfer_table": table}
        else:
            path = series.read_cattle_price_path(file, findings, about, scenario.start_year)
            fields = {"cattle_price": path}
    return DataReport.of(findings), fields


class Upload(View):
    name = "upload"
    watches = ("data",)
    needs_outcome = False

    def build(self) -> Html:
        self._kind = "sites"
        self._hints: dict[str, str] = {}
        self._shows_hints = False
        self._kept: dict[str, bytes] = {}
        self._megabytes = min(host_settings().upload_mb, MAX_MEGABYTES)
        self._verdict: list[Markup] = []
        self._reading, self._making = self.task("read"), self.task("template")
        self.picker = FilePicker(
            int(self._megabytes * 2**20) if host_settings().uploads else -1,
            self._received,
            self._refused,
            label=self.words("choose"),
            accept=",".join(_SUFFIXES),
        )
        parts = [self._making, self.picker, self._reading]
        self._html = Html(parts=parts, on_change=self._pressed)
        return self._html

    def refresh(self, changed: set[str]) -> None:
        if not self.session.has_upload and self._kind == "sites":
            self._verdict = []
        self._draw()

    def _draw(self) -> None:
        words, kind = self.words, self._kind
        kinds = {each: words(f"kind.{each}.label") for each in _HINTS}
        templates = (
            controls.button("template", words("template", format=name), suffix)
            for suffix, name in _FORMATS.items()
        )
        limits = words("limits", sites=words.number(MAX_SITES), size=words.short(self._megabytes))
        self._html.write(
            tag(
                "div",
                controls.select("upload-kind", words("holds"), kinds, kind),
                paragraph(words(f"kind.{kind}.about")),
                controls.row(templates),
                map(slot, range(3)),
                tag("div", limits, " ", words("private"), class_="help"),
                self._hint_fields(),
                tag("div", self._verdict, self._in_use(), role="status", style=_SPACED),
                style=_SPACED,
            )
        )

    def _hint_fields(self) -> Iterator[Markup]:
        is_open = self._shows_hints or any(self._hints.values())  # none may act unseen
        words, expanded = self.words, str(is_open).lower()
        yield controls.row(controls.button("hints", words("hints"), aria_expanded=expanded))
        for name in _HINTS[self._kind] if is_open else ():
            title, about = words(f"hint.{name}.label"), words(f"hint.{name}.about")
            yield controls.text(f"hint-{name}", title, self._hints.get(name, ""), about)

    def _in_use(self) -> Iterator[Markup]:
        words, sites = self.words, self.session.data
        if sites is None or not self.session.has_upload:
            return
        yield heading(words("in_use", name=sites.name), 3)
        if missing := missing_by_feature(sites):
            lines = (tag("li", words.cause(lacking(*each))) for each in missing.items())
            yield note(
                words("unavailable"), ":", tag("ul", lines, style="margin:0;padding-left:1em")
            )
        yield controls.row(controls.button("back", words("back")))

    def _pressed(self, control: str, value: Any) -> None:
        if control == "upload-kind" and value in list(_HINTS):
            self._reading.cancel()
            self._kind, self._hints, self._kept = value, {}, {}
            self._say()
        elif control == "hints":
            self._shows_hints = not self._shows_hints
            self._draw()
        elif (name := control.removeprefix("hint-")) in _HINTS[self._kind]:
            self._hints[name] = str(value).strip()[:500]
            if self._kept:
                self._received(dict(self._kept))
        elif control == "template" and str(value) in _FORMATS:
            sites, kind = bundled_sites(self.session.scenario.sites), self._kind
            make = partial(
                template, sites, kind, excel=value != ".csv", language=self.words.language
            )
            send = partial(self._html.download, f"{kind}-template{value}")
            self._making.start(lambda job: make(), send)
        elif control == "back":
            self._kept = {}
            self.session.use_data(None)

    def _say(self, *verdict: Markup) -> None:
        self._verdict = list(verdict)
        self._draw()

    def _refused(self, why: str) -> None:
        size = self.words.short(self._megabytes)
        self._say(note(self.words(why, size=size, count=MAX_FILES), kind="error"))

    def _received(self, files: dict[str, bytes]) -> None:
        kind, scenario = self._kind, self.session.scenario
        if kind != "sites" and len(files) > 1:
            self._refused("one_file")
            return
        self._kept = dict(files) if sum(map(len, files.values())) <= _KEPT_BYTES else {}
        hints = {
            name: (self.words.read_number(text) or text) if name in _NUMBERS else text
            for name, text in self._hints.items()
            if text
        }
        self._say()

        # The task keeps its work for a retry, so the files are let go once they are read.
        def read(_: object) -> Checked:
            if not files:
                raise InputError(self.words("choose_again"))
            try:
                return checked(kind, dict(files), scenario, hints)
            finally:
                files.clear()

        self._reading.start(read, self._use, long=True)

    def _use(self, result: Checked) -> None:
        words, (report, fields) = self.words, result
        if report.problems:
            self._say(*self._problems(report.problems))
            return
        said = [
            warning_notes(words, report.warnings),
            *(paragraph(words.cause(text)) for text in report.understood),
            *(paragraph(words.cause(text), muted=True) for text in report.notes[:10]),
        ]
        if report.sites is None:
            self.session.change(**fields)
            said.insert(0, note(words(f"kind.{self._kind}.done")))
        else:
            with batch_call_watchers(self.session):  # one solve, of a scenario that fits the data
                self._fit_scenario(report.sites)
                self.session.use_data(report.sites)
        self._say(*said)

    def _fit_scenario(self, sites: Sites) -> None:
        """Set aside what these sites cannot serve, and say so."""
        session, words, missing = self.session, self.words, missing_by_feature(sites)
        asked = session.scenario
        is_recent = asked.calibration_period != Scenario.calibration_period
        unfit = {
            "start_year": "later_start" in missing and asked.start_year > FIRST_YEAR,
            "protected_areas": "protected_areas" in missing and asked.protected_areas,
            "calibration_period": "later_calibration" in missing and is_recent,
            "xi": "ambiguity" in missing and asked.xi < math.inf,
            "protected_states": "map" in missing and asked.protected_states,
            "protected_sites": set(asked.protected_sites) - set(sites.ids.tolist()),
        }
        if names := [name for name, is_unfit in unfit.items() if is_unfit]:
            session.use_scenario(asked.reset(*names))
            session.notify(words("set_aside", names="; ".join(label(words, n) for n in names)))
        uses_history = not is_recent or unfit["calibration_period"]
        if uses_history and "calibration" in missing and asked.carbon_price is None:
            price = session.outcome and session.run.scenario.carbon_price
            if isinstance(price, float):
                session.change(carbon_price=price)
                columns = ", ".join(map(words.cause, missing["calibration"]))
                session.notify(words("kept_price", price=words.short(price), columns=columns))

    def _problems(self, problems: tuple[DataProblem, ...]) -> Iterator[Markup]:
        words = self.words
        yield note(words("refused", count=words.number(len(problems))), kind="error")
        for table in problem_tables(problems[:_PROBLEMS_SHOWN], words):
            yield heading(table.title, 3)
            yield table.html(words)
        if len(problems) > _PROBLEMS_SHOWN:
            yield paragraph(words("more", count=_PROBLEMS_SHOWN), muted=True)
