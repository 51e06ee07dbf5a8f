"""Where and when: the map's layers, one site's story, totals by state, and who gains."""

import dataclasses
from typing import TYPE_CHECKING

import pandas

from model.analysis.places.by_state import by_state
from model.analysis.places.gains import StateGains, state_gains
from model.analysis.places.layers import layer_named, layer_values
from model.analysis.places.site_story import SiteStory, site_story
from model.errors import InputError
from model.messages import Message, catalogue
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.solving import solve
from model.storage.cache import CacheChoice

if TYPE_CHECKING:
    import xarray


def map_layer(
    run: Run | Scenario,
    layer: str = "farmland",
    year: int | None = None,
    *,
    usual: Run | None = None,
    cache: CacheChoice = True,
    data: Data = None,
) -> "xarray.DataArray":
    """One layer of the map, site by site.

    Args:
        run: A run, or a scenario to solve.
        layer: farmland, change, difference or carbon, which move with the year; or
            reforestation_year, clearing_year, gamma, theta, net_gain, protected or
            observed_clearing.
        year: From 2017 on; up to the start, the land is as observed or assumed.
        usual: What difference and net_gain are against, if not business as usual.
        cache: True, False or a folder.
        data: Your own sites, or their path, with a scenario.

    Returns:
        An array by site, and by year too if the layer moves and `year` is left out. Its
        attributes hold the `units` and the run's `warnings`.
    """
    import xarray

    shown = layer_named(layer)
    run = as_run(run, cache, data)
    if shown.needs_usual and usual is None:
        usual = usual_run(run, cache)
    values = layer_values(run, layer, year, usual)
    years = {"year": run.years} if values.ndim == 2 else {}
    found = xarray.DataArray(
        values,
        coords={**years, "site": run.sites.ids},
        name=layer,
        attrs={
            "long_name": catalogue("en", "common")[f"layer.{layer}.label"],
            "units": shown.unit,
            "warnings": list(map(str, run.warnings)),
        },
    )
    return found.assign_coords(year=int(year)) if shown.by_year and year is not None else found


def explain_site(
    run: Run | Scenario, site: int | str, *, cache: CacheChoice = True, data: Data = None
) -> SiteStory:
    """One site's path, and why: cattle income against the value of carbon.

    Args:
        run: A run, or a scenario to solve.
        site: Its id, or a municipality's name, which gives its site with the most farmland.
        cache: True, False or a folder.
        data: Your own sites, or their path, with a scenario.

    Returns:
        A SiteStory: paths in ha and t CO2e, and accounts in US$/ha.
    """
    run = as_run(run, cache, data)
    return site_story(run, site, run.warnings)


def state_totals(
    run: Run | Scenario, year: int | None = None, *, cache: CacheChoice = True, data: Data = None
) -> pandas.DataFrame:
    """Land, carbon and payments by state. Cells are split by area, and the states add up.

    Args:
        run: A run, or a scenario to solve.
        year: The totals are those at its start. Left out, there is a row for each year and state.
        cache: True, False or a folder.
        data: Your own sites, or their path, with a scenario.

    Returns:
        A table whose `attrs` hold each column's `units` and the run's `warnings`.
    """
    run = as_run(run, cache, data)
    totals = by_state(run, usual_run(run, cache), year)
    totals.attrs["warnings"] = run.warnings
    return totals


def who_gains(run: Run | Scenario, *, cache: CacheChoice = True, data: Data = None) -> StateGains:
    """Brazil's gain over business as usual, shared among the states.

    Args:
        run: A run, or a scenario to solve.
        cache: True, False or a folder.
        data: Your own sites, or their path, with a scenario.

    Returns:
        A StateGains: present values in US$ billion, the states that lose, and what would make
        them whole.
    """
    run = as_run(run, cache, data)
    return state_gains(run, usual_run(run, cache), run.warnings)


def as_run(run: Run | Scenario, cache: CacheChoice = True, data: Data = None) -> Run:
    """`run` itself, or the run of a scenario."""
    if not isinstance(run, Run):
        return solve(run, cache, data=data)
    if data is not None:
        raise InputError(Message("places.data_twice"))
    return run


def usual_run(run: Run, cache: CacheChoice = True) -> Run:
    """`run.usual`, looked for in `cache`."""
    return (run if cache == run.cache else dataclasses.replace(run, cache=cache)).usual
