"""The map's layers: what each shows, on which colour scale, and its values."""

from dataclasses import dataclass, replace

import numpy as np

from model.analysis.places import shares
from model.arrays import Floats
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.messages import Message
from model.planner.run import Run
from model.sites import recent
from model.validation import checked_integer

# Stops of ColorBrewer scales (Cynthia Brewer, Apache 2.0) that colour-blind readers can tell apart.
_BROWNS = ("#ffffe5", "#fee391", "#fe9929", "#cc4c02", "#662506")
_GREENS = ("#ffffe5", "#d9f0a3", "#78c679", "#238443", "#004529")
_TEAL_TO_BROWN = ("#003c30", "#35978f", "#c7eae5", "#f5f5f5", "#f6e8c3", "#bf812d", "#543005")
_RED_TO_BLUE = ("#67001f", "#d6604d", "#fddbc7", "#f7f7f7", "#d1e5f0", "#4393c3", "#053061")
_BLUES_DARK_FIRST = ("#081d58", "#225ea8", "#41b6c4", "#c7e9b4", "#ffffd9")
_REDS = ("#fff7ec", "#fdd49e", "#fc8d59", "#d7301f", "#7f0000")
_PURPLES = ("#f7fcfd", "#bfd3e6", "#8c96c6", "#88419d", "#4d004b")

# Less than this share of a site's land is a solver's rounding, not a change of use.
NOTICEABLE_SHARE = 1e-6


@dataclass(frozen=True)
class Layer:
    """`low` and `high` are fixed, so that maps compare; values beyond take the end colours."""

    name: str
    unit: str
    low: float
    high: float
    stops: tuple[str, ...]
    by_year: bool = False
    decimals: int = 0
    needs_usual: bool = False
    is_year: bool = False  # written without a thousands separator; NaN means never
    is_open: bool = False  # values often lie above `high`
    column: str | None = None  # an optional one of the data's, without which there is no layer


_POINTS = "percentage points"

# fmt: off
LAYERS = {layer.name: layer for layer in (
    Layer("farmland", "%", 0, 100, _BROWNS, by_year=True, decimals=1),
    Layer("change", _POINTS, -100, 100, _TEAL_TO_BROWN, by_year=True, decimals=1),
    Layer("difference", _POINTS, -100, 100, _TEAL_TO_BROWN, by_year=True, decimals=1,
          needs_usual=True),
    Layer("carbon", "t CO2e/ha", 0, 900, _GREENS, by_year=True),
    Layer("reforestation_year", "year", FIRST_YEAR, 2057, _BLUES_DARK_FIRST, is_year=True),
    Layer("clearing_year", "year", FIRST_YEAR, 2057, _REDS[::-1], is_year=True),
    Layer("gamma", "t CO2e/ha", 0, 900, _GREENS),
    Layer("theta", "arroba/ha/year", 0, 5, _PURPLES, decimals=2),
    Layer("net_gain", "US$/ha", -3000, 3000, _RED_TO_BLUE, needs_usual=True, is_open=True),
    Layer("protected", "%", 0, 100, _GREENS, column="protected_share"),
    Layer("observed_clearing", "%", 0, 12, _REDS, decimals=1, is_open=True,
          column=f"cleared_{FIRST_YEAR + 1}"),
)}
# fmt: on


def layer_named(name: str) -> Layer:
    if not isinstance(name, str) or name not in LAYERS:
        raise InputError(Message("places.no_layer", known=list(LAYERS), given=repr(name)))
    return LAYERS[name]


def layers_for(run: Run) -> dict[str, Layer]:
    """The layers that the run's data allows, with the scales of years on its own calendar."""
    late = run.scenario.start_year - FIRST_YEAR
    return {
        name: replace(layer, low=layer.low + late, high=layer.high + late)
        if layer.is_year
        else layer
        for name, layer in LAYERS.items()
        if layer.column is None or layer.column in run.sites.columns
    }


def layer_for(run: Run, name: str) -> Layer:
    """One of `layers_for`, or an error that says what the data lacks."""
    if column := layer_named(name).column:
        run.sites.require(Message("places.layer", name=name), column)
    return layers_for(run)[name]


def year_index(run: Run, year: int) -> int:
    """The position of `year` in `run.years`."""
    years = run.scenario.years
    return checked_integer("year", year, years[0], years[-1]) - years[0]


def changed_since(run: Run, year: int | None) -> int:
    """The year from which "change" counts: the start, or 2017 for the years up to the start."""
    start = run.scenario.start_year
    return FIRST_YEAR if year is not None and year < start else start


def layer_values(run: Run, name: str, year: int | None = None, usual: Run | None = None) -> Floats:
    """One value a site, in the layer's unit; `run.years` × sites for a moving layer with no `year`.

    `year` may be as early as 2017, whatever the start. `usual` is what "difference" and "net_gain"
    are against: business as usual, or any run on the same sites.
    """
    layer_for(run, name)
    if year is not None:
        year = checked_integer("year", year, FIRST_YEAR, run.scenario.years[-1])
    match name:
        case "farmland":
            return 100 * _per_hectare(run, _farmland(run, year))
        case "change":
            earlier = _farmland(run, changed_since(run, year))
            return 100 * _per_hectare(run, _farmland(run, year) - earlier)
        case "difference":
            other = _farmland(_comparable(run, usual, year), year)
            return 100 * _per_hectare(run, _farmland(run, year) - other)
        case "carbon":
            return _per_hectare(run, _carbon(run, year))
        case "reforestation_year":
            return first_year_of_change(run, -1)
        case "clearing_year":
            return first_year_of_change(run, +1)
        case "gamma":
            return run.problem.carbon_density.copy()
        case "theta":
            return run.problem.productivity.copy()
        case "net_gain":
            terms = shares.gains(run, _comparable(run, usual, None))
            return _per_hectare(run, np.sum(list(terms.values()), axis=0))
        case "protected":
            return 100 * run.sites.columns["protected_share"]
        case _:
            return 100 * _per_hectare(run, recent.observed_clearing(run.sites).sum(axis=0))


def first_year_of_change(run: Run, direction: int) -> Floats:
    """The first year in which each site's farmland grows (+1) or shrinks (−1); NaN for never."""
    moves = direction * np.diff(run.states[0], axis=0) > NOTICEABLE_SHARE * run.sites.land
    return np.where(moves.any(axis=0), run.scenario.start_year + moves.argmax(axis=0), np.nan)


def _farmland(run: Run, year: int | None) -> Floats:
    if year is not None and year < run.scenario.start_year:
        return recent.farmland_in(run.sites, year)
    return run.states[0] if year is None else run.states[0][year_index(run, year)]


def _carbon(run: Run, year: int | None) -> Floats:
    if year is not None and year < run.scenario.start_year:
        return run.problem.carbon_density * (run.sites.land - _farmland(run, year))
    return run.states[1] if year is None else run.states[1][year_index(run, year)]


def _per_hectare(run: Run, amounts: Floats) -> Floats:
    land = run.sites.land
    return amounts / np.where(land > 0, land, np.nan)


def _comparable(run: Run, usual: Run | None, year: int | None) -> Run:
    if usual is None:
        raise InputError(Message("places.no_second_run"))
    if not np.array_equal(usual.sites.ids, run.sites.ids):
        raise InputError(Message("places.other_sites"))
    if year is None and usual.scenario.years != run.scenario.years:
        raise InputError(Message("places.other_years"))
    return usual
