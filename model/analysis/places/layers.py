"""The map's layers: what each shows, on which colour scale, and its values."""

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.constants import FIRST_YEAR
from model.errors import InputError
from model.planner.run import Run
from model.validation import checked_integer

# Stops of ColorBrewer scales (Cynthia Brewer, Apache 2.0) that colour-blind readers can tell apart.
_BROWNS = ("#ffffe5", "#fee391", "#fe9929", "#cc4c02", "#662506")
_GREENS = ("#ffffe5", "#d9f0a3", "#78c679", "#238443", "#004529")
_TEAL_TO_BROWN = ("#003c30", "#35978f", "#c7eae5", "#f5f5f5", "#f6e8c3", "#bf812d", "#543005")
_BLUES_DARK_FIRST = ("#081d58", "#225ea8", "#41b6c4", "#c7e9b4", "#ffffd9")
_REDS_DARK_FIRST = ("#7f0000", "#d7301f", "#fc8d59", "#fdd49e", "#fff7ec")
_PURPLES = ("#f7fcfd", "#bfd3e6", "#8c96c6", "#88419d", "#4d004b")
NO_VALUE_COLOUR = "#c8c8c8"

# Less than this share of a site's land is a solver's rounding, not a change of use.
_NOTICEABLE_SHARE = 1e-6


@dataclass(frozen=True)
class Layer:
    """`low` and `high` never change, so that maps compare; values beyond take the end colours."""

    name: str
    label: str
    unit: str
    low: float
    high: float
    stops: tuple[str, ...]
    by_year: bool = False
    decimals: int = 0
    needs_usual: bool = False
    is_year: bool = False  # written without a thousands separator; NaN means never

    def palette(self, count: int = 255) -> list[str]:
        """`count` colours evenly spaced from `low` to `high`."""
        stops = np.array([list(bytes.fromhex(stop[1:])) for stop in self.stops])
        wanted, known = np.linspace(0, 1, count), np.linspace(0, 1, len(stops))
        mixed = np.column_stack([np.interp(wanted, known, channel) for channel in stops.T])
        return ["#" + colour.tobytes().hex() for colour in mixed.round().astype(np.uint8)]


_POINTS = "percentage points"

# fmt: off
LAYERS = {layer.name: layer for layer in (
    Layer("farmland", "Farmland share", "%", 0, 100, _BROWNS, by_year=True, decimals=1),
    Layer("change", "Change in farmland since 2017", _POINTS, -100, 100, _TEAL_TO_BROWN,
          by_year=True, decimals=1),
    Layer("difference", "Farmland against business as usual", _POINTS, -100, 100, _TEAL_TO_BROWN,
          by_year=True, decimals=1, needs_usual=True),
    Layer("carbon", "Carbon stock", "t CO2e/ha", 0, 900, _GREENS, by_year=True),
    Layer("reforestation_year", "Year reforestation starts", "year", FIRST_YEAR, 2057,
          _BLUES_DARK_FIRST, is_year=True),
    Layer("clearing_year", "Year clearing starts", "year", FIRST_YEAR, 2057,
          _REDS_DARK_FIRST, is_year=True),
    Layer("gamma", "Carbon in mature forest, γ", "t CO2e/ha", 0, 900, _GREENS),
    Layer("theta", "Cattle productivity, θ", "arroba/ha/year", 0, 5, _PURPLES, decimals=2),
)}
# fmt: on


def layer_named(name: str) -> Layer:
    if not isinstance(name, str) or name not in LAYERS:
        raise InputError(f"layer must be one of {', '.join(LAYERS)}, not {name!r}")
    return LAYERS[name]


def year_index(run: Run, year: int) -> int:
    """The position of `year` in `run.years`."""
    return checked_integer("year", year, FIRST_YEAR, int(run.years[-1])) - FIRST_YEAR


def layer_values(run: Run, name: str, year: int | None = None, usual: Run | None = None) -> Floats:
    """One value a site, in the layer's unit; years × sites for a moving layer with no `year`.

    `usual` is the run that "difference" subtracts: business as usual, or any on the same sites.
    """
    layer_named(name)
    rows = slice(None) if year is None else year_index(run, year)
    match name:
        case "farmland":
            return 100 * _per_hectare(run, run.states[0][rows])
        case "change":
            return 100 * _per_hectare(run, run.states[0][rows] - run.sites.farmland)
        case "difference":
            other = _comparable(run, usual, year).states[0]
            return 100 * _per_hectare(run, run.states[0][rows] - other[rows])
        case "carbon":
            return _per_hectare(run, run.states[1][rows])
        case "reforestation_year":
            return first_year_of_change(run, -1)
        case "clearing_year":
            return first_year_of_change(run, +1)
        case "gamma":
            return run.problem.carbon_density.copy()
        case _:
            return run.problem.productivity.copy()


def first_year_of_change(run: Run, direction: int) -> Floats:
    """The first year in which each site's farmland grows (+1) or shrinks (−1); NaN for never."""
    moves = direction * np.diff(run.states[0], axis=0) > _NOTICEABLE_SHARE * run.sites.land
    return np.where(moves.any(axis=0), FIRST_YEAR + moves.argmax(axis=0), np.nan)


def _per_hectare(run: Run, amounts: Floats) -> Floats:
    land = run.sites.land
    return amounts / np.where(land > 0, land, np.nan)


def _comparable(run: Run, usual: Run | None, year: int | None) -> Run:
    if usual is None:
        raise InputError("the difference layer needs a second run to compare with")
    if not np.array_equal(usual.sites.ids, run.sites.ids):
        raise InputError("a difference map needs two scenarios on the same sites")
    if year is not None:
        year_index(usual, year)
    elif usual.scenario.horizon != run.scenario.horizon:
        raise InputError("a difference map over all years needs two scenarios with one horizon")
    return usual
