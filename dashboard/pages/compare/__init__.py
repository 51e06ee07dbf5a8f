"""The Compare page: its sections, each built and computed when it is opened."""

from typing import Any, ClassVar

from dashboard.components import Html, Stack, controls
from dashboard.pages.compare.commitment import CommitmentSection
from dashboard.pages.compare.ladder import LadderSection, SupplySection
from dashboard.pages.compare.offers import OffersSection
from dashboard.pages.compare.pins import PinsSection
from dashboard.pages.compare.questions import QuestionsSection
from dashboard.pages.compare.section import Section
from dashboard.pages.compare.tornado import TornadoSection
from dashboard.view import Setting, View

SECTIONS: dict[str, type[Section]] = {
    "pins": PinsSection,
    "offers": OffersSection,
    "ladder": LadderSection,
    "supply": SupplySection,
    "tornado": TornadoSection,
    "ask": QuestionsSection,
    "commitment": CommitmentSection,
}


class Compare(View):
    name = "compare"
    watches = ("outcome", "pins", "year")
    SETTINGS: ClassVar[dict[str, Setting]] = {
        "view": Setting("pins", choices=tuple(SECTIONS)),
        **{name: each for section in SECTIONS.values() for name, each in section.SETTINGS.items()},
    }

    def build(self) -> Any:
        self._tabs, self._body = Html(on_change=self.change_setting), Stack()
        self._sections: dict[str, Section] = {}
        return Stack(self._tabs, self._body)

    def refresh(self, changed: set[str]) -> None:
        shown = self.setting("view")
        if shown not in self._sections:
            self._sections[shown] = SECTIONS[shown](self)
        section = self._sections[shown]
        if "view" in changed:
            titles = {name: self.words(f"{name}.tab") for name in SECTIONS}
            self._tabs.write(controls.choice("view", self.words("sections"), titles, shown))
            for other in self._sections.values():
                other.work.cancel()
            self._body.parts = [section.layout]
        if changed == {"year"}:
            section.show_year()
        else:
            section.refresh()
