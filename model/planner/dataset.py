"""A run as a labelled xarray Dataset."""

import json

import numpy as np
import xarray as xr

from model.planner.run import Run
from model.version import VERSION


def as_dataset(run: Run) -> xr.Dataset:
    farmland, carbon = run.states
    # Nothing is decided in the last year.
    cleared, abandoned = (
        np.pad(flow, ((0, 1), (0, 0))) for flow in run.solution.plan.dense(run.problem)
    )
    both = ("year", "site")
    variables = {
        "Z": (both, farmland.copy(), "ha", "agricultural land at the start of the year"),
        "X": (both, carbon.copy(), "t CO2e", "carbon in the forest at the start of the year"),
        "U": (both, cleared, "ha", "land cleared in the year"),
        "V": (both, abandoned, "ha", "land left to regrow in the year"),
        "zbar": ("site", run.sites.land.copy(), "ha", "agricultural land plus forest"),
        "gamma": (
            "site",
            run.problem.carbon_density.copy(),
            "t CO2e/ha",
            "carbon density planned for",
        ),
        "theta": (
            "site",
            run.problem.productivity.copy(),
            "arroba/ha/year",
            "cattle productivity planned for",
        ),
    }
    return xr.Dataset(
        {
            name: (dimensions, values, {"units": units, "long_name": meaning})
            for name, (dimensions, values, units, meaning) in variables.items()
        },
        coords={"year": run.years, "site": run.sites.ids},
        attrs={
            "title": "Amazon Planner run",
            "version": VERSION,
            "model_version": run.model_version,
            "scenario": json.dumps(run.scenario.to_dict()),
            "gap": run.gap,
            "data_name": run.sites.name,
            "credit": run.sites.credit,
        },
    )
