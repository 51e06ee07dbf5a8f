"""Sites: their totals, and maps of what each holds."""

import numpy as np
import pandas as pd

from model.sites.geography import has_geography
from model.sites.table import Sites
from reporting.figures import Chart, Figure, Line, Map, Scale, palette
from reporting.tables import Table
from reporting.words import Words


def figures(sites: Sites, words: Words) -> dict[str, Figure]:
    """Maps where the sites have outlines, and otherwise each site's value in order."""
    words = words.of("upload")
    farmed = 100 * sites.farmland / np.maximum(sites.land, 1e-300)
    drawn: dict[str, Figure] = {}
    for name, values in {"farmland": farmed, **_per_hectare(sites)}.items():
        title = words(f"column.{name}")
        if has_geography(sites):
            drawn[name] = Map(
                words, title, sites, values, Scale(title, 0, float(values.max() or 1))
            )
        else:
            line = Line(
                title, np.arange(1, len(sites) + 1), np.sort(values), palette.SCENARIO, "dots"
            )
            drawn[name] = Chart(words, title, [line], x_label=words("ranked"), years=False)
    return drawn


def tables(sites: Sites, words: Words) -> list[Table]:
    words = words.of("upload")
    columns = {"land_ha": sites.land, "farmland_ha": sites.farmland, **_per_hectare(sites)}
    rows = [(words(f"column.{n}"), v.min(), v.mean(), v.max()) for n, v in columns.items()]
    frame = pd.DataFrame(rows, columns=["column", "lowest", "mean", "highest"])
    title = words("sites_title", name=sites.name, count=words.number(len(sites)))
    return [Table(title, frame, labels={name: words(name + "_heading") for name in frame})]


def _per_hectare(sites: Sites) -> dict[str, np.ndarray]:
    return {"gamma": sites.carbon_density, "theta": sites.productivity}
