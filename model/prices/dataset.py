"""A price-risk result as a labelled xarray Dataset."""

import dataclasses
import json
from typing import Any

import numpy as np
import xarray as xr

from model.prices.result import PriceRisk
from model.version import MODEL_VERSION, VERSION

FORMAT_VERSION = 1
_MONEY = "US$ billion"
_TRAJECTORY_UNITS = {"agricultural_share": "fraction", "carbon_stock_gt": "Gt CO2e"}


def as_dataset(risk: PriceRisk) -> xr.Dataset:
    constant, first = risk.constant_price, risk.first_year
    variables: dict[str, tuple[Any, ...]] = {
        "value": ("part", list(dataclasses.astuple(risk.value)), _MONEY),
        "constant_price_value": ("part", list(dataclasses.astuple(constant.value)), _MONEY),
        "value_by_tau": ("tau", risk.value_by_tau, _MONEY),
    }
    for name, units in _TRAJECTORY_UNITS.items():
        variables[f"expected_{name}"] = ("year", getattr(first, name), units)
        variables[f"constant_price_{name}"] = ("year", getattr(constant, name), units)

    if (simulation := risk.simulation) is not None:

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
            "part": list(risk.value.to_dict()),
            "tau": np.arange(risk.settings.tau + 1),
        },
        attrs={
            "title": "Amazon Planner price risk",
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            "model_version": MODEL_VERSION,
            "scenario": json.dumps(risk.scenario.to_dict()),
            "settings": json.dumps(risk.settings.to_dict()),
            "chain": json.dumps({"prices": risk.chain.prices, "transition": risk.chain.transition}),
            "gap": risk.gap,
            "data_name": constant.sites.name,
            "credit": constant.sites.credit,
        },
    )
