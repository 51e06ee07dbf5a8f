"""A run as a labelled xarray Dataset, following the CF conventions."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from model.arrays import Floats
from model.planner.problem import Problem, Solution
from model.scenario import Scenario
from model.sites.geography import has_geography, site_geometries
from model.sites.table import Sites
from model.version import VERSION

if TYPE_CHECKING:
    import xarray


def as_dataset(
    scenario: Scenario,
    sites: Sites,
    problem: Problem,
    solution: Solution,
    states: tuple[Floats, Floats],
) -> "xarray.Dataset":
    import xarray

    # Nothing is decided in the last year.
    cleared, abandoned = (np.pad(flow, ((0, 1), (0, 0))) for flow in solution.plan.dense(problem))
    both = ("year", "site")
    # CF's units name no substance and know no arroba, so the long names do.
    variables = {
        "Z": (both, states[0], "ha", "agricultural land at the start of the year"),
        "X": (both, states[1], "t", "carbon in the forest at the start of the year, t CO2e"),
        "U": (both, cleared, "ha", "land cleared in the year"),
        "V": (both, abandoned, "ha", "land left to regrow in the year"),
        "zbar": ("site", sites.land, "ha", "agricultural land plus forest"),
        "gamma": ("site", problem.carbon_density, "t/ha", "carbon density planned for, t CO2e/ha"),
        "theta": (
            "site",
            problem.productivity,
            "15 kg/ha/year",
            "cattle productivity planned for, arroba/ha/year",
        ),
    }
    return xarray.Dataset(
        {
            name: (dimensions, values.copy(), {"units": units, "long_name": meaning})
            for name, (dimensions, values, units, meaning) in variables.items()
        },
        coords={
            "year": ("year", np.array(scenario.years), {"long_name": "calendar year"}),
            "site": ("site", sites.ids, {"long_name": "site id"}),
            **site_coordinates(sites),
        },
        attrs={
            "Conventions": "CF-1.11",
            "title": "Amazon Planner run",
            "history": f"Solved by Amazon Planner {VERSION}",
            "version": VERSION,
            "scenario": json.dumps(scenario.to_dict()),
            "gap": solution.gap,
            "data_name": sites.name,
            "credit": sites.credit,
            **({"observed_credit": sites.observed_credit} if sites.observed_credit else {}),
        },
    )


def site_coordinates(sites: Sites) -> dict[str, Any]:
    """The longitude and latitude of each site's centre, where the data has its outline."""
    if not has_geography(sites):
        return {}
    centres = shapely.centroid(site_geometries(sites))
    axes = (("longitude", "east", shapely.get_x), ("latitude", "north", shapely.get_y))
    return {
        name: (
            "site",
            of(centres),
            {"standard_name": name, "long_name": name, "units": f"degrees_{towards}"},
        )
        for name, towards, of in axes
    }
