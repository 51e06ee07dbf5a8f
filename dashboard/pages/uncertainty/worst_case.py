"""Where the worst case differs from the baseline: three maps, and one site's densities."""

from typing import Any, NamedTuple

import numpy as np

from dashboard.components import (
    Card,
    Grid,
    Html,
    Scale,
    SiteMap,
    Stack,
    controls,
    palette,
    paragraph,
)
from dashboard.pages.uncertainty.section import (
    Section,
    density_chart,
    density_lines,
    setting_choice,
)
from dashboard.view import View
from model.ambiguity.baseline import PARAMETER_NAMES
from model.analysis.uncertainty.doubt import Doubt, doubt
from model.errors import InputError, Progress
from model.planner.run import Run
from model.sites.table import Sites

# Fixed, so that maps compare across scenarios.
_SHIFT_PERCENT = {"gamma": 5, "theta": 50}
_MOST_ENTROPY = 2


class Found(NamedTuple):
    sites: Sites
    doubts: dict[str, Doubt]


class WorstCaseBySite(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._ids: list[int] = []
        self._maps: dict[str, SiteMap] = {}
        for name in (*PARAMETER_NAMES, "entropy"):
            self._maps[name] = SiteMap(
                words,
                f"uncertainty.{name}_map",
                words(f"maps.{name}.alt"),
                on_select=lambda site: view.change_setting("site", site),
                linked_to=self._maps.get("gamma"),
                height=220,
            )
        self._entropy_form = Html(on_change=view.change_setting)
        self._site_form = Html(on_change=self._typed)
        self._charts = {
            name: density_chart(
                words,
                f"uncertainty.{name}_density",
                words(f"site.{name}.alt"),
                words(f"site.{name}.unit"),
            )
            for name in PARAMETER_NAMES
        }
        self._remarks = {name: Html() for name in PARAMETER_NAMES}
        self._cards = {
            name: Card(words, "", chart, self._remarks[name], explanation=words("site.about"))
            for name, chart in self._charts.items()
        }
        maps = (
            Card(
                words,
                words(f"maps.{name}.title"),
                shown,
                *([self._entropy_form] if name == "entropy" else []),
                explanation=words(f"maps.{name}.about"),
            )
            for name, shown in self._maps.items()
        )
        self.layout = Stack(Grid(*maps, columns=3), self._site_form, Grid(*self._cards.values()))

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> Found:
        return Found(averse.sites, {name: doubt(averse, name) for name in PARAMETER_NAMES})

    def draw(self, result: Found) -> None:
        words, (sites, doubts) = self.words, result
        for name, most in _SHIFT_PERCENT.items():
            scale = Scale(words("maps.shift"), -most, most, palette.DIVERGING, unit="%")
            self._maps[name].show(sites, 100 * doubts[name].shift, scale)
        entropy = {name: each.relative_entropy for name, each in doubts.items()}
        entropy["both"] = entropy["gamma"] + entropy["theta"]
        scale = Scale(words("maps.nats"), 0, _MOST_ENTROPY, palette.SEQUENTIAL, digits=2)
        self._maps["entropy"].show(sites, entropy[self.view.setting("entropy")], scale)
        self._entropy_form.write(setting_choice(self.view, "entropy"))

        self._ids = sites.ids.tolist()
        chosen = [
            each
            for each in (self.view.setting("site"), self.view.session.site)
            if each in self._ids
        ]
        row = self._ids.index(chosen[0]) if chosen else int(np.argmax(entropy["both"]))
        site = self._ids[row]
        for shown in self._maps.values():
            shown.select(site)
        box = controls.text(
            "site", words("site.label"), str(site), words("site.help"), inputmode="numeric"
        )
        self._site_form.write(controls.row(box))
        for name, each in doubts.items():
            self._draw_site(name, each, row)

    def _draw_site(self, name: str, found: Doubt, row: int) -> None:
        words, curves = self.words, found.site_curves(row)
        digits = 0 if name == "gamma" else 2
        kind = "reconstructed" if found.source == "reconstructed" else "title"
        self._cards[name].retitle(words(f"site.{name}.{kind}", site=self._ids[row]))
        self._charts[name].show([] if curves is None else density_lines(words, curves))
        remark = words(
            "site.zero" if curves is None else "site.means",
            baseline=words.number(found.mean[row], digits),
            worst=words.number(found.worst_mean[row], digits),
            shift=words.number(100 * found.shift[row], 1, signed=True),
            entropy=words.number(found.relative_entropy[row], 2),
        )
        self._remarks[name].write(paragraph(remark, muted=True))

    def _typed(self, name: str, text: Any) -> None:
        typed = str(text).strip()
        if typed and typed not in map(str, self._ids):
            self.view.complain(InputError(self.words("site.unknown", site=typed[:40])))
        else:
            self.view.change_setting("site", typed)
