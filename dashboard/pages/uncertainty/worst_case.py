"""Where the worst case differs from the baseline: three maps, and one site's densities."""

from typing import Any

import numpy as np

from dashboard.components import Card, Grid, Html, Stack, controls, paragraph
from dashboard.figures import Drawing, MapDrawing
from dashboard.pages.uncertainty.section import Section, setting_choice
from dashboard.view import View
from model.ambiguity.baseline import PARAMETER_NAMES
from model.analysis.uncertainty.doubt import Doubt
from model.errors import InputError
from model.messages import Message
from model.planner.run import Run
from reporting.results.uncertainty import worst_case


class WorstCaseBySite(Section):
    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._ids: list[int] = []
        self._maps: dict[str, MapDrawing] = {}
        for name in (*PARAMETER_NAMES, "entropy"):
            self._maps[name] = MapDrawing(
                view,
                f"uncertainty.{name}_map",
                on_select=lambda site: view.change_setting("site", site),
                linked_to=self._maps.get("gamma"),
                height=220,
            )
        self._entropy_form = Html(on_change=view.change_setting)
        self._site_form = Html(on_change=self._typed)
        self._parts = {
            name: (Drawing(view, f"uncertainty.{name}_density", height=210), Html())
            for name in PARAMETER_NAMES
        }
        self._cards = {
            name: Card(words, "", *parts, explanation=words("site.about"))
            for name, parts in self._parts.items()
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

    def draw(self, result: dict[str, Doubt], averse: Run, warnings: list[str]) -> None:
        words, view, sites, about = self.words, self.view, averse.sites, (averse.scenario, warnings)
        self._ids = sites.ids.tolist()
        chosen = [each for each in (view.setting("site"), view.session.site) if each in self._ids]
        most_doubted = int(np.argmax(sum(each.relative_entropy for each in result.values())))
        row = self._ids.index(chosen[0]) if chosen else most_doubted
        site = self._ids[row]

        counted = {n: each for n, each in result.items() if view.setting("entropy") in (n, "both")}
        self._maps["entropy"].show(worst_case.entropy_map(sites, counted, words, site), *about)
        self._entropy_form.write(setting_choice(view, "entropy"))
        label, help = words("site.label"), words("site.help")
        box = controls.text("site", label, str(site), help, inputmode="numeric")
        self._site_form.write(controls.row(box))
        for name, found in result.items():
            self._maps[name].show(worst_case.shift_map(sites, found, words, name, site), *about)
            drawing, remark = self._parts[name]
            chart = worst_case.site_densities(sites, found, words, name, row)
            self._cards[name].retitle(chart.title)
            drawing.show(chart, *about)
            remark.write(paragraph(worst_case.site_sentence(found, words, name, row), muted=True))

    def _typed(self, name: str, text: Any) -> None:
        typed = str(text).strip()
        if typed and typed not in map(str, self._ids):
            self.view.complain(InputError(Message("doubt.no_site", site=typed[:40])))
        else:
            self.view.change_setting("site", typed)
