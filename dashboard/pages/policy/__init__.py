"""Policy: other instruments, transfers that change over time, and the social cost of carbon."""

from typing import Any, ClassVar

from dashboard.components import Html, Stack, controls
from dashboard.pages.policy.instruments import InstrumentsTab
from dashboard.pages.policy.schedule import ScheduleTab
from dashboard.pages.policy.social_cost import REFINEMENTS, SocialCostTab
from dashboard.pages.policy.tab import Tab
from dashboard.view import Setting, View
from model.analysis.instruments.frontier import TARGET_RANGE
from model.climate.choices import DEFAULT_LAMBDA, JUMPS, checked_lambda

_TABS = {"instruments": InstrumentsTab, "schedule": ScheduleTab, "social_cost": SocialCostTab}


class Policy(View):
    name = "policy"
    watches = ("outcome", "scenario")
    SETTINGS: ClassVar = {
        "view": Setting("instruments", choices=tuple(_TABS)),
        "target": Setting(20.0, low=TARGET_RANGE[0], high=TARGET_RANGE[1]),
        "discounted": Setting(False),
        "lambda": Setting(DEFAULT_LAMBDA, parse=checked_lambda),
        "jump": Setting("random", choices=JUMPS),
        "refine": Setting(1, choices=REFINEMENTS),
        "percent": Setting(25.0, low=0, high=100),
    }

    def build(self) -> Any:
        self._top = Html(on_change=self.change_setting)
        self._body = Stack()
        self._tabs: dict[str, Tab] = {}
        return Stack(self._top, self._body)

    def refresh(self, changed: set[str]) -> None:
        shown = self.setting("view")
        titles = {name: self.words(f"{name}.tab") for name in _TABS}
        self._top.write(controls.choice("view", self.words("tabs"), titles, shown))
        if shown not in self._tabs:
            self._tabs[shown] = _TABS[shown](self)
        if "view" in changed:
            self._body.parts = [self._tabs[shown].layout]
            for name, tab in self._tabs.items():
                if name != shown:
                    tab.work.cancel()
        self._tabs[shown].refresh()
