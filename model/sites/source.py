"""Chooses between a bundled grid and the user's own data."""

from os import PathLike

from model.scenario import Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites

Data = Sites | str | PathLike[str] | None


def sites_for(scenario: Scenario, data: Data = None) -> Sites:
    """`data` if it is given, read if it is a path; otherwise the scenario's bundled grid."""
    if data is None:
        return bundled_sites(scenario.sites)
    if isinstance(data, Sites):
        return data
    from model.sites.own import load_data

    return load_data(data, grid=scenario.sites)
