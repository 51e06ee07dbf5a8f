"""The one place where imports run upwards: what a result does for a user, such as `run.save`.

Each is imported only when it is used, so the model still loads and solves without the floors above.
"""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from holoviews import Overlay

    from model.planner.run import Run


class Shown:
    """A result that a notebook can show, as its module in reporting/results says."""

    def plot(self, figure: str | None = None, *, language: str = "en") -> "Overlay":
        """Draw the result.

        Args:
            figure: The name of one of its figures; by default the main one.
            language: "en" or "pt".

        Returns:
            A HoloViews object, which Bokeh or Matplotlib can render.
        """
        from reporting import notebook

        return notebook.plot(self, figure, language)

    def _repr_html_(self) -> str:
        from reporting import notebook

        return notebook.html(self)


class RunPlots:
    """A run's figures, as HoloViews objects that Bokeh or Matplotlib can render.

    Each takes a `language`, "en" or "pt". Business as usual is solved if it is needed.
    """

    def __init__(self, run: "Run") -> None:
        self._run = run

    def __repr__(self) -> str:
        return "RunPlots(map, farmland, carbon, value)"

    def __call__(self, figure: str | None = None, *, language: str = "en") -> "Overlay":
        """The figure of that name; by default, farmland."""
        if figure == "map":
            return self.map(language=language)
        return Shown.plot(self._run, figure, language=language)

    def map(
        self, layer: str = "farmland", year: int | None = None, *, language: str = "en"
    ) -> "Overlay":
        """The sites over states, rivers and cities, as GeoViews elements.

        Args:
            layer: What the colours show: "farmland" (% of the land), "carbon" (t CO2e/ha),
                "difference" (from business as usual), or any other layer of the page's map.
            year: By default 2050, or the last year if that is sooner.
            language: "en" or "pt".
        """
        from reporting.results.run import site_map
        from reporting.words import Words

        return site_map(self._run, Words(language), layer, year).plot()

    def farmland(self, *, language: str = "en") -> "Overlay":
        """Farmland by year, in % of the land, beside business as usual and what was observed."""
        return self("farmland", language=language)

    def carbon(self, *, language: str = "en") -> "Overlay":
        """The carbon in the forest by year, in Gt CO2e, beside business as usual."""
        return self("carbon", language=language)

    def value(self, *, language: str = "en") -> "Overlay":
        """The parts of the value to Brazil, in US$ billion, beside business as usual."""
        return self("value", language=language)


def sites_in(run: "Run", year: int | None) -> "GeoDataFrame":
    from reporting.files.geopackage import run_geodataframe

    return run_geodataframe(run, year)


def save_run(run: "Run", path: str | PathLike[str]) -> None:
    from model.storage.netcdf import save

    save(run, path)


def business_as_usual(run: "Run") -> "Run":
    from model.solving import solve

    usual = run.scenario.business_as_usual()
    if usual == run.scenario.reset("regrowth_cutoff"):
        return run
    return solve(usual.reset("solver"), run.cache, data=run.sites)


def run_warnings(run: "Run") -> list[str]:
    from model.analysis.warnings import run_warnings

    return run_warnings(run)
