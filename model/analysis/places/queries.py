"""Where and when: the map's layers, one site's story, and totals by state."""

from typing import TYPE_CHECKING

from model.analysis.places.layers import LAYERS, NO_VALUE_COLOUR, Layer, layer_named, layer_values
from model.analysis.places.observed import observed_totals
from model.errors import InputError
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.source import Data
from model.storage.cache import CacheChoice

if TYPE_CHECKING:
    import pandas
    import xarray

    from model.analysis.places.site_story import SiteStory

__all__ = [
    "LAYERS",
    "NO_VALUE_COLOUR",
    "Layer",
    "explain_site",
    "layer_values",
    "map_layer",
    "observed_totals",
    "state_totals",
]


def map_layer(
    run: Run | Scenario,
    layer: str = "farmland",
    year: int | None = None,
    *,
    usual: Run | None = None,
    cache: CacheChoice = True,
    data: Data = None,
) -> "xarray.DataArray":
    """One of LAYERS by site; by year too if it moves and `year` is left out.

    "difference" is against `usual`, which is business as usual unless another run is given.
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
        attrs={"long_name": shown.label, "units": shown.unit},
    )
    return found.assign_coords(year=int(year)) if shown.by_year and year is not None else found


def explain_site(
    run: Run | Scenario, site: int, *, cache: CacheChoice = True, data: Data = None
) -> "SiteStory":
    """The path of the site with id `site`, and why: cattle income against carbon value, US$/ha."""
    from model.analysis.places.site_story import site_story

    return site_story(as_run(run, cache, data), site)


def state_totals(
    run: Run | Scenario, year: int | None = None, *, cache: CacheChoice = True, data: Data = None
) -> "pandas.DataFrame":
    """Land, carbon and transfers by state at the start of `year`, or by year and state.

    The states add up to the whole. Each is approximate: cells are split by area of overlap.
    """
    from model.analysis.places.by_state import by_state

    run = as_run(run, cache, data)
    return by_state(run, usual_run(run, cache), year)


def as_run(run: Run | Scenario, cache: CacheChoice = True, data: Data = None) -> Run:
    """`run` itself, or the run of a scenario."""
    from model.solving import solve

    if not isinstance(run, Run):
        return solve(run, cache, data=data)
    if data is not None:
        raise InputError("a run already holds its data: give data with a Scenario only")
    return run


def usual_run(run: Run, cache: CacheChoice = True) -> Run:
    """Business as usual for `run`, on the same sites and at the same carbon price."""
    from model.solving import solve

    usual = run.scenario.business_as_usual()
    return run if usual == run.scenario else solve(usual, cache, data=run.sites)
