"""The Download panel: what is on screen, in each format."""

from functools import partial
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import Html, controls, heading, paragraph, tag
from dashboard.components.html import slot
from dashboard.session.outcome import solve_outcome
from dashboard.session.settings import host_settings
from dashboard.session.state import MAX_NAME_LENGTH
from dashboard.session.tasks import Job
from dashboard.view import Setting, View
from model.analysis.places.layers import LAYERS
from model.sites.geography import has_geography
from reporting.files.export import CHARTS, IMAGES, ONE_RUN_ONLY, file_name, study_bytes
from reporting.files.run_tables import FRAMES
from reporting.files.study import Case, Study
from reporting.layers import layer_label

# Each download's suffix; the visitor chooses that of an image.
_SUFFIXES = {
    "brief": ".html",
    "excel": ".xlsx",
    "csv": ".csv",
    "image": ".png",
    "animation": ".gif",
    "geopackage": ".gpkg",
    "netcdf": ".nc",
    "authors": ".zip",
}
_NEED_OUTLINES = ("animation", "geopackage")
_TEXT_THEN_BUTTON = "display:grid;grid-template-columns:1fr auto;gap:10px;align-items:center"


class Downloads(View):
    name = "downloads"
    watches = ("outcome", "pins", "year", "layer")
    SETTINGS: ClassVar = {
        "name": Setting(""),
        "pins": Setting(True),
        "table": Setting("years", choices=tuple(FRAMES)),
        "chart": Setting("overview", choices=CHARTS),
        "image": Setting(".png", choices=IMAGES),
    }

    def build(self) -> Html:
        # A task for each, so that asking for a second file does not cancel the first.
        self._making = {kind: self.task(kind) for kind in _SUFFIXES}
        self._html = Html(parts=self._making.values(), on_change=self._changed)
        return self._html

    def refresh(self, changed: set[str]) -> None:
        words, session = self.words, self.session
        name = controls.text(
            "download-name",
            words("name"),
            self.setting("name"),
            words("name_help"),
            maxlength=MAX_NAME_LENGTH,
        )
        pins = bool(session.pins) and controls.checkbox(
            "download-pins", words("pins", count=len(session.pins)), self.setting("pins")
        )
        self._html.write(
            tag(
                "div",
                paragraph(words("intro", year=str(session.shown_year)), muted=True),
                name,
                pins,
                (self._offer(kind, position) for position, kind in enumerate(_SUFFIXES)),
                style="display:grid;gap:8px",
            )
        )

    def _offer(self, kind: str, position: int) -> Markup:
        words = self.words
        possible = kind not in _NEED_OUTLINES or has_geography(self.session.run.sites)
        layer = layer_label(words, self._layer(kind))
        about = words(f"{kind}.about", layer=layer) if possible else words("no_outlines")
        button = controls.button(
            "download",
            words(f"{kind}.button"),
            kind,
            kind="primary" if kind == "brief" else "",
            disabled=not possible,
            aria_describedby=f"download-{kind}-about",
        )
        help_text = tag("div", about, id=f"download-{kind}-about", class_="help")
        text = tag("div", heading(words(f"{kind}.title"), 3), help_text)
        choices = self._choices(kind)
        return tag(
            "section",
            tag("div", text, button, style=_TEXT_THEN_BUTTON),
            bool(choices) and tag("div", choices, class_="row"),
            slot(position),
            style="padding-top:8px;border-top:1px solid #dde2df",
        )

    def _choices(self, kind: str) -> list[Markup]:
        words, file_words = self.words, self.words.of("report")
        menus = {
            "csv": {"table": {name: file_words(f"table.{name}") for name in FRAMES}},
            "image": {
                "chart": {name: words(f"charts.{name}") for name in CHARTS},
                "image": {suffix: suffix[1:].upper() for suffix in IMAGES},
            },
        }
        return [
            controls.select(f"download-{name}", words(f"choose.{name}"), items, self.setting(name))
            for name, items in menus.get(kind, {}).items()
        ]

    def _layer(self, kind: str) -> str:
        """The map's layer, unless it would make an animation in which nothing moves."""
        layer = self.session.layer
        return "farmland" if kind == "animation" and not LAYERS[layer].by_year else layer

    def _changed(self, control: str, value: Any) -> None:
        setting = control.removeprefix("download-")
        if setting in self.SETTINGS:
            self.change_setting(setting, value)
        elif str(value) in _SUFFIXES:
            self._download(value)

    def _download(self, kind: str) -> None:
        session, name = self.session, self.setting("name")
        suffix = self.setting("image") if kind == "image" else _SUFFIXES[kind]
        table, chart = self.setting("table"), self.setting("chart")
        main, data = Case(name, session.run, session.usual), session.data
        pins = session.pins if self.setting("pins") and suffix not in ONE_RUN_ONLY else ()
        view = (session.language, session.shown_year, self._layer(kind), host_settings().offers)

        def make(job: Job) -> bytes:
            cases = [main]
            for pin in pins:
                solved = solve_outcome(pin.scenario, data, progress=job.progress)
                cases.append(Case(pin.name, solved.run, solved.usual))
            study = Study.of(cases, *view)
            chosen = {"table": table, "chart": chart}
            return study_bytes(study, suffix, **chosen, plain=True, progress=job.progress)

        called = file_name(name, {"csv": table, "image": chart}.get(kind, ""), suffix=suffix)
        send = partial(self._html.download, called)
        self._making[kind].start(make, send, long=kind != "csv" or bool(pins))
