"""The pages and the side panels, by their names in a link."""

from dashboard.pages.compare import Compare
from dashboard.pages.explore import Explore
from dashboard.pages.method import Method
from dashboard.pages.policy import Policy
from dashboard.pages.price_risk import PriceRisk
from dashboard.pages.uncertainty import Uncertainty
from dashboard.panels.downloads import Downloads
from dashboard.panels.places import SiteDetails, StateTotals
from dashboard.panels.upload import Upload
from dashboard.view import View

PAGES: dict[str, type[View]] = {
    "explore": Explore,
    "compare": Compare,
    "uncertainty": Uncertainty,
    "price_risk": PriceRisk,
    "policy": Policy,
    "method": Method,
}
DRAWERS: dict[str, type[View]] = {
    "downloads": Downloads,
    "site": SiteDetails,
    "states": StateTotals,
    "upload": Upload,
}
VIEWS = PAGES | DRAWERS
