"""Which optional columns each feature needs."""

from model.constants import FIRST_YEAR
from model.messages import Message
from model.sites.bundled import monthly_cattle_prices
from model.sites.geography import BOX_COLUMNS, has_geography
from model.sites.recent import cleared_columns, last_observed_year
from model.sites.table import HISTORY_COLUMNS, REGRESSOR_COLUMNS, Sites


def missing_by_feature(sites: Sites) -> dict[str, list[str]]:
    """Each feature that `sites` cannot serve, with the columns, or prices, that it lacks."""
    has_regressors = "gamma_fit_x" in sites.attachments
    last = max(last_observed_year(sites), FIRST_YEAR + 1)
    missing = {
        "calibration": sites.missing(*HISTORY_COLUMNS) + _missing_prices(sites),
        "ambiguity": [] if has_regressors else sites.missing(*REGRESSOR_COLUMNS, "id_group"),
        "map": [] if has_geography(sites) else sites.missing(*BOX_COLUMNS),
        "later_start": sites.missing(*cleared_columns(last)),
        "later_calibration": sites.missing(*cleared_columns(2025)),
        "protected_areas": sites.missing("protected_share"),
        "indigenous_lands": sites.missing("indigenous_share"),
        "place_names": [] if sites.place_names else ["municipality"],
    }
    return {feature: columns for feature, columns in missing.items() if columns}


def lacking(feature: str, columns: list[str]) -> Message:
    """One of `missing_by_feature`, as a sentence."""
    is_run = len(columns) > 3 and all(name.startswith("cleared_") for name in columns)
    if is_run and columns == cleared_columns(int(columns[-1][-4:]))[-len(columns) :]:
        columns = [Message("land.columns", first=columns[0], last=columns[-1])]
    return Message("land.needs", feature=Message(f"land.feature.{feature}"), names=columns)


def _missing_prices(sites: Sites) -> list[str]:
    years = set(monthly_cattle_prices(sites)[:, 0].tolist())
    return [] if years.issuperset(range(1995, 2018)) else [Message("land.past_prices")]
