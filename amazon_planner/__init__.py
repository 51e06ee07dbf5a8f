"""Amazon Planner's Python API.

    >>> from amazon_planner import Scenario, solve
    >>> run = solve(Scenario(transfer=15))
    >>> round(run.value.planner_value)
    364

Names are imported when first used, so that the command line starts quickly.
"""

import importlib
from typing import Any

try:
    from model.version import MODEL_VERSION
    from model.version import VERSION as __version__
except ImportError as error:
    raise ImportError(
        "Amazon Planner's package `model` is hidden by another file or folder of that name, "
        "probably beside your script: rename it, or run the script with `python -P`"
    ) from error

_EXPORTS = {
    "model.errors": ("InputError", "PlannerError", "SolveError"),
    "model.parameters": ("PARAMETERS",),
    "model.scenario": ("Scenario",),
    "model.solving": ("solve",),
    "model.planner.run": ("Run",),
    "model.planner.value": ("Value",),
    "model.calibration": ("calibrate",),
    "model.analysis.transfer_cost": ("transfer_cost",),
    "model.storage.cache": ("Cache",),
    "model.storage.netcdf": ("load",),
    "model.sites.table": ("Sites",),
    "model.sites.own": ("check_data", "load_data"),
    "model.sites.series": ("load_cattle_price_path", "load_cattle_prices", "load_transfer_table"),
    "model.analysis.uncertainty.fitting": ("fit",),
    "model.prices.chain": ("PriceChain", "fit_price_chain"),
    "model.prices.risk": ("price_risk",),
    "model.analysis.comparison": ("compare",),
    "model.analysis.ladder": ("ladder", "supply_curve"),
    "model.analysis.questions": ("ask",),
    "model.analysis.sensitivity": ("tornado",),
    "model.analysis.commitment.check": ("commitment",),
    "model.analysis.places.queries": ("explain_site", "map_layer", "state_totals"),
    "model.analysis.instruments.frontier": ("compare_instruments",),
    "model.analysis.social_cost": ("climate", "scc_transfer"),
    "reporting.files.export": ("export",),
    "model.analysis.batch.sweep": ("sweep",),
    "model.analysis.batch.precompute": ("build_cache",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = ["MODEL_VERSION", "__version__"]
__all__ += _MODULE_OF


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
