"""A price-risk result as a labelled xarray Dataset."""

import dataclasses
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from model.planner.run import Run
from model.prices.first_year import FirstYear
from model.prices.simulation import Simulation
from model.version import MODEL_VERSION, VERSION

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1
_MONEY = "US$ billion"
_TRAJECTORY_UNITS = {"agricultural_share": "fraction", "carbon_stock_gt": "Gt CO2e"}


def as_dataset(
    first: FirstYear,
    constant: Run,
    simulation: Simulation | None,
    value_by_tau: Sequence[float],
    warnings: Sequence[str],
) -> "xarray.Dataset":
    import xarray as xr

    case, sites = first.case, constant.sites
    variables: dict[str, tuple[Any, ...]] = {
        "value": ("part", list(dataclasses.astuple(first.value)), _MONEY),
        "constant_price_value": ("part", list(dataclasses.astuple(constant.value)), _MONEY),
        "value_by_tau": ("tau", value_by_tau, _MONEY),
    }
    for name, units in _TRAJECTORY_UNITS.items():
        variables[f"expected_{name}"] = ("year", getattr(first, name), units)
        variables[f"constant_price_{name}"] = ("year", getattr(constant, name), units)

    if simulation is not None:

        def padded(rows: Any) -> np.ndarray:
            missing = len(constant.years) - len(rows[0])
            return np.pad(rows, ((0, 0), (0, missing)), constant_values=np.nan)

        both, paths = ("path", "year"), simulation.paths
        for name, units in _TRAJECTORY_UNITS.items():
            variables[name] = (both, padded(simulation.trajectories(name)), units)
        prices = [path.cattle_price for path in paths]
        variables["cattle_price"] = (both, padded(prices), "US$/arroba")
        values = [list(dataclasses.astuple(path.value)) for path in paths]
        variables["path_value"] = (("path", "part"), values, _MONEY)

    return xr.Dataset(
        {
            name: (dimensions, np.array(values), {"units": units})
            for name, (dimensions, values, units) in variables.items()
        },
        coords={
            "year": constant.years,
            "part": list(first.value.to_dict()),
            "tau": np.arange(case.settings.tau + 1),
        },
        attrs={
            "title": "Amazon Planner price risk",
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            "model_version": MODEL_VERSION,
            "scenario": json.dumps(case.scenario.to_dict()),
            "settings": json.dumps(case.settings.to_dict()),
            "chain": json.dumps({"prices": case.chain.prices, "transition": case.chain.transition}),
            "gap": first.solved.gap,
            "data_name": sites.name,
            "credit": f"{sites.credit} {sites.observed_credit}".strip(),
            "warnings": json.dumps(list(warnings)),
        },
    )
