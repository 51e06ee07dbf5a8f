"""The pages and the side panels. Each one's module is imported when it is first opened."""

import importlib
import importlib.util
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dashboard.view import View

PAGES = {
    "explore": "dashboard.pages.explore:Explore",
    "compare": "dashboard.pages.compare:Compare",
    "uncertainty": "dashboard.pages.uncertainty:Uncertainty",
    "price_risk": "dashboard.pages.price_risk:PriceRisk",
    "policy": "dashboard.pages.policy:Policy",
    "method": "dashboard.pages.method:Method",
}
DRAWERS = {
    "downloads": "dashboard.panels.downloads:Downloads",
    "site": "dashboard.panels.places:SiteDetails",
    "states": "dashboard.panels.places:StateTotals",
    "upload": "dashboard.panels.upload:Upload",
}


def is_present(name: str) -> bool:
    return importlib.util.find_spec((PAGES | DRAWERS)[name].partition(":")[0]) is not None


def view_class(name: str) -> type["View"]:
    module, _, attribute = (PAGES | DRAWERS)[name].partition(":")
    return getattr(importlib.import_module(module), attribute)
