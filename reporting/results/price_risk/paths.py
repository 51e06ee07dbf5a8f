"""The price paths beside the plan at a constant price: all as a fan, and one on the map.

`number` is the path that is followed, from 1. A marker stands at `year`.
"""

import numpy as np
import pandas as pd

from model.analysis.places.layers import layer_named
from model.analysis.price_risk.result import PriceRisk
from model.arrays import Floats
from model.planner.setup import price_path
from model.prices.paths import PricePath
from model.prices.simulation import Simulation
from reporting.figures import Chart, Line, Map, Scale, palette
from reporting.results.price_risk.spread import mean_label, spread, spread_label
from reporting.results.run import layer_scale, tipping_range, years_in_view
from reporting.tables import Table
from reporting.words import Words

# Under a large transfer the paths lie too close to be told apart in levels.
FAN_MODES = ("level", "difference")
MAP_LAYERS = ("farmland", "difference")
_CONSTANT, _PATH = palette.SERIES[:2]
_FACTORS = {"agricultural_share": 100, "carbon_stock_gt": 1}


def fan(
    risk: PriceRisk,
    words: Words,
    name: str = "agricultural_share",
    mode: str = "level",
    number: int | None = None,
    year: int | None = None,
) -> Chart:
    """`name` may also be "carbon_stock_gt". The `mode` "difference" is from the constant price."""
    words, constant, factor = words.of("price_risk"), risk.constant_price, _FACTORS[name]
    years = constant.years[: risk.settings.years + 1]
    steady = factor * getattr(constant, name)[: len(years)]
    zero, lines = steady if mode == "difference" else 0, []
    if mode == "level" and constant.usual is not constant:
        usual = factor * getattr(constant.usual, name)[: len(years)]
        lines.append(Line(words("fan.usual"), years, usual, palette.USUAL))
    if risk.simulation is not None:
        paths = factor * risk.simulation.trajectories(name) - zero
        if len(paths) > 1:
            low, high = spread(paths)
            lines.append(Line(spread_label(words, len(paths)), years, high, style="area", low=low))
        lines.append(Line(mean_label(words, len(paths)), years, paths.mean(axis=0)))
        if number and len(paths) > 1:
            lines.append(Line(_named(words, number), years, paths[number - 1], _PATH, width=1.25))
    lines.append(Line(words("constant"), years, steady - zero, _CONSTANT, "dashed"))
    shows_share = name == "agricultural_share" and mode == "level"
    return Chart(
        words,
        words(f"{name}.{mode}"),
        lines,
        y_suffix="%" * shows_share,
        digits=2,
        x_range=_span(risk),
        marker=year,
        shades=[tipping_range(words)] * shows_share,
        description=words(f"{name}.alt"),
    )


def path_map(risk: PriceRisk, words: Words, layer: str, number: int, year: int) -> Map:
    """Without paths, the plan at the constant price."""
    words, constant, path = words.of("price_risk"), risk.constant_price, _followed(risk, number)
    row, land = year - risk.scenario.start_year, constant.sites.land
    steady = constant.states[0][row]
    farmland = steady if path is None else path.farmland_after(row)
    scale = layer_scale(layer_named("farmland"), words)
    if layer == "difference":
        farmland = farmland - steady
        scale = Scale(words("path.difference"), -100, 100, palette.DIVERGING, words("path.points"))
    share = np.divide(farmland, land, out=np.zeros_like(land), where=land > 0)
    which = words("constant") if path is None else _named(words, number)
    title = words("path.map_image", layer=words(f"path.{layer}"), year=year, which=which)
    return Map(words, title, constant.sites, 100 * share, scale, description=words("path.map_alt"))


def path_prices(risk: PriceRisk, words: Words, number: int, year: int | None = None) -> Chart:
    path, steady = _followed(risk, number), risk.constant_price.scenario.cattle_price
    prices = price_path(steady, risk.settings.years), path.cattle_price if path else None
    return _steps(risk, words, "prices", number, year, *prices)


def path_pace(risk: PriceRisk, words: Words, number: int, year: int | None = None) -> Chart:
    """The yearly change in farmland."""
    path, constant = _followed(risk, number), risk.constant_price
    million_hectares = constant.sites.land.sum() / 1e6
    steady = million_hectares * np.diff(constant.agricultural_share)
    along = million_hectares * np.diff(path.agricultural_share) if path else None
    return _steps(risk, words, "pace", number, year, steady, along)


def paths_table(simulation: Simulation, words: Words) -> Table:
    words = words.of("price_risk")
    units = {
        "cattle_price": "US$/arroba",
        "agricultural_share": "fraction",
        "carbon_stock_gt": words("unit.gt"),
    }
    frames = [
        pd.DataFrame(
            {"path": number, "year": simulation.years}
            | {name: pd.Series(getattr(path, name)) for name in units}
        )
        for number, path in enumerate(simulation.paths, 1)
    ]
    return Table(words("paths.label"), pd.concat(frames, ignore_index=True), units)


def _steps(
    risk: PriceRisk,
    words: Words,
    name: str,
    number: int,
    year: int | None,
    steady: Floats,
    along: Floats | None,
) -> Chart:
    """Each year's figure holds until the next year begins."""
    words, count = words.of("price_risk"), risk.settings.years
    edges = np.repeat(risk.constant_price.years[: count + 1], 2)[1:-1]
    lines = [Line(words("constant"), edges, np.repeat(steady[:count], 2), _CONSTANT, "dashed")]
    if along is not None:
        lines.append(Line(_named(words, number), edges, np.repeat(along, 2), _PATH, width=2))
    return Chart(
        words,
        words(f"path.{name}_title"),
        lines,
        y_label=words(f"path.{name}_unit"),
        digits=2,
        x_range=_span(risk),
        marker=year,
        description=words(f"path.{name}_alt"),
    )


def _span(risk: PriceRisk) -> tuple[float, float]:
    start, years = risk.scenario.start_year, risk.settings.years
    return start - years / 50, min(start + years, years_in_view(risk.constant_price)[1])


def _followed(risk: PriceRisk, number: int) -> PricePath | None:
    return None if risk.simulation is None else risk.simulation.paths[number - 1]


def _named(words: Words, number: int) -> str:
    return words("path.number", number=number)
