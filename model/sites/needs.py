"""Which optional columns each feature needs."""

from model.sites.bundled import monthly_cattle_prices
from model.sites.geography import BOX_COLUMNS, has_geography
from model.sites.table import HISTORY_COLUMNS, REGRESSOR_COLUMNS, Sites

FEATURES = {
    "calibration": "Calibrating the carbon price (give one instead)",
    "ambiguity": "Ambiguity (finite ξ)",
    "map": "The map and figures by state (polygons also serve)",
}


def missing_by_feature(sites: Sites) -> dict[str, list[str]]:
    """Each feature that `sites` cannot serve, with the columns, or prices, that it lacks."""
    has_regressors = "gamma_fit_x" in sites.attachments
    missing = {
        "calibration": sites.missing(*HISTORY_COLUMNS) + _missing_prices(sites),
        "ambiguity": [] if has_regressors else sites.missing(*REGRESSOR_COLUMNS, "id_group"),
        "map": [] if has_geography(sites) else sites.missing(*BOX_COLUMNS),
    }
    return {feature: columns for feature, columns in missing.items() if columns}


def _missing_prices(sites: Sites) -> list[str]:
    years = set(monthly_cattle_prices(sites)[:, 0].tolist())
    return [] if years.issuperset(range(1995, 2018)) else ["cattle prices for 1995 to 2017"]
