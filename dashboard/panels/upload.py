"""The side panel for a visitor's own files. They are read in memory, for this session alone."""

import math
from collections.abc import Iterator
from typing import Any

from markupsafe import Markup
from param.parameterized import batch_call_watchers

from dashboard.components import Html, controls, heading, note, paragraph, table, tag
from dashboard.components.html import slot
from dashboard.components.picker import MAX_FILES, FilePicker
from dashboard.saving import Saver, packed
from dashboard.session.settings import host_settings
from dashboard.view import View
from model.errors import InputError
from model.sites import series
from model.sites.bundled import bundled_sites
from model.sites.needs import missing_by_feature
from model.sites.own import DataReport, check_upload
from model.sites.reading.features import POLYGON_SUFFIXES
from model.sites.reading.files import TABLE_SUFFIXES, in_memory
from model.sites.reading.findings import DataProblem, Findings
from model.sites.reading.limits import MAX_MEGABYTES, MAX_SITES
from model.sites.reading.shapefile import PART_SUFFIXES
from model.sites.table import Sites
from model.sites.template import template

_KINDS = ("sites", "cattle-price-path", "transfers")
_FORMATS = {".xlsx": "Excel", ".csv": "CSV"}
_SUFFIXES = (*TABLE_SUFFIXES, *POLYGON_SUFFIXES, *PART_SUFFIXES, ".cpg", ".zip")
_PROBLEMS_SHOWN = 100
_SPACED = "display:grid;grid-template-columns:minmax(0,1fr);gap:10px;overflow-wrap:anywhere"

Checked = tuple[DataReport, dict[str, Any]]  # with the fields of the scenario that the file sets


def checked(kind: str, files: dict[str, bytes], grid: int) -> Checked:
    if kind == "sites":
        return check_upload(files, grid), {}
    findings, file = Findings(), in_memory(*next(iter(files.items())))
    fields: dict[str, Any] = {}
    with findings.reading():
        if kind == "transfers":
            fields = {"transfer": 0, "transfer_table": series.read_transfer_table(file, findings)}
        else:
            fields = {"cattle_price": series.read_cattle_price_path(file, findings)}
    return DataReport(findings.in_order(), tuple(findings.notes), None), fields


class Upload(View):
    name = "upload"
    watches = ("data",)
    needs_outcome = False

    def build(self) -> Html:
        self._kind = "sites"
        self._megabytes = min(host_settings().upload_mb, MAX_MEGABYTES)
        self._verdict: list[Markup] = []
        self._reading, self._making = self.task("read"), self.task("template")
        self._saver = Saver()
        self.picker = FilePicker(
            int(self._megabytes * 2**20) if host_settings().uploads else -1,
            self._received,
            self._refused,
            label=self.words("choose"),
            accept=",".join(_SUFFIXES),
        )
        parts = [self._making, self.picker, self._reading, self._saver]
        self._html = Html(parts=parts, on_change=self._pressed)
        return self._html

    def refresh(self, changed: set[str]) -> None:
        if not self.session.has_upload:
            self._verdict = []
        self._draw()

    def _draw(self) -> None:
        words, kind = self.words, self._kind
        kinds = {each: words(f"kind.{each}.label") for each in _KINDS}
        templates = (
            controls.button("template", words("template", format=label), suffix)
            for suffix, label in _FORMATS.items()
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
                tag("div", self._verdict, self._in_use(), role="status", style=_SPACED),
                style=_SPACED,
            )
        )

    def _in_use(self) -> Iterator[Markup]:
        words, sites = self.words, self.session.data
        if sites is None or not self.session.has_upload:
            return
        yield heading(words("in_use", name=sites.name), 3)
        yield paragraph(
            words(
                "summary",
                count=words.number(len(sites)),
                land=words.number(sites.land.sum()),
                share=words.percent(sites.farmland.sum() / sites.land.sum()),
            )
        )
        for feature, columns in missing_by_feature(sites).items():
            yield note(words(f"lacks.{feature}", columns=", ".join(map(words.cause, columns))))
        yield controls.row(controls.button("back", words("back")))

    def _pressed(self, control: str, value: Any) -> None:
        if control == "upload-kind" and value in _KINDS:
            self._reading.cancel()
            self._kind = value
            self._say()
        elif control == "template" and str(value) in _FORMATS:
            sites, kind, excel = (
                bundled_sites(self.session.scenario.sites),
                self._kind,
                value != ".csv",
            )
            work = packed(f"{kind}-template{value}", lambda job: template(sites, kind, excel=excel))
            self._making.start(work, self._saver.send)
        elif control == "back":
            self.session.use_data(None)

    def _say(self, *verdict: Markup) -> None:
        self._verdict = list(verdict)
        self._draw()

    def _refused(self, why: str) -> None:
        size = self.words.short(self._megabytes)
        self._say(note(self.words(why, size=size, count=MAX_FILES), kind="error"))

    def _received(self, files: dict[str, bytes]) -> None:
        kind, grid = self._kind, self.session.scenario.sites
        if kind != "sites" and len(files) > 1:
            self._refused("one_file")
            return
        self._say()

        # The task keeps its work for a retry, so the files are let go once they are read.
        def read(_: object) -> Checked:
            if not files:
                raise InputError(self.words("choose_again"))
            try:
                return checked(kind, dict(files), grid)
            finally:
                files.clear()

        self._reading.start(read, self._use, long=True)

    def _use(self, result: Checked) -> None:
        report, fields = result
        if report.problems:
            self._say(*self._problems(report.problems))
            return
        notes = [paragraph(self.words.cause(text), muted=True) for text in report.notes[:10]]
        if report.sites is None:
            self.session.change(**fields)
            self._say(note(self.words(f"kind.{self._kind}.done")), *notes)
        else:
            with batch_call_watchers(self.session):  # one solve, of a scenario that fits the data
                self._fit_scenario(report.sites)
                self.session.use_data(report.sites)
            self._say(*notes)

    def _fit_scenario(self, sites: Sites) -> None:
        """Set aside what these sites cannot serve, and say so."""
        session, words, lacking = self.session, self.words, missing_by_feature(sites)
        if "calibration" in lacking and session.scenario.carbon_price is None and session.outcome:
            price = session.run.scenario.carbon_price
            if isinstance(price, float):
                session.change(carbon_price=price)
                columns = ", ".join(map(words.cause, lacking["calibration"]))
                session.notify(words("kept_price", price=words.short(price), columns=columns))
        unfit = {
            "xi": "ambiguity" in lacking and session.scenario.xi < math.inf,
            "protected_states": "map" in lacking and session.scenario.protected_states,
            "protected_sites": set(session.scenario.protected_sites) - set(sites.ids.tolist()),
        }
        for name in (name for name, is_unfit in unfit.items() if is_unfit):
            session.use_scenario(session.scenario.reset(name))
            session.notify(words("set_aside", name=words(f"parameter.{name}.label")))

    def _problems(self, problems: tuple[DataProblem, ...]) -> Iterator[Markup]:
        words, shown = self.words, problems[:_PROBLEMS_SHOWN]
        yield note(words("refused", count=words.number(len(problems))), kind="error")
        for file in dict.fromkeys(each.file for each in shown):
            rows = (
                (str(each.row or "–"), each.column or "–", words.cause(each.message))
                for each in shown
                if each.file == file
            )
            header = [words("row"), words("column"), words("problem_heading")]
            yield heading(file, 3)
            yield table(words("problems_in", name=file), header, rows, text_columns=(1, 2))
        if len(problems) > len(shown):
            yield paragraph(words("more", count=_PROBLEMS_SHOWN), muted=True)
