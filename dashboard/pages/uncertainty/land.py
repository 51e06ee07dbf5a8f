"""Land use with and without ambiguity, and which sites reforest earlier or later."""

from typing import Any, NamedTuple

from dashboard.components import Card, Grid, Html, Stack, note
from dashboard.figures import Drawing, MapDrawing
from dashboard.pages.uncertainty.section import Section
from dashboard.view import View
from model.analysis.uncertainty.effects import Pair, pair
from model.errors import InputError, Progress
from model.planner.run import Run
from reporting.figures import Figure
from reporting.results.uncertainty import land
from reporting.results.uncertainty.sides import scenarios_of
from reporting.tables import Table
from reporting.words import Words

_PRICES = ("common", "own")


class Found(NamedTuple):
    figures: dict[str, tuple[Figure, Pair]]  # by the name of their drawing
    counts: Table
    obstacle: InputError | None  # why there are no own prices, if there are none


class LandUse(Section):
    computes_on = ("prices",)
    long = True

    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        about = {f"land_{prices}": f"land.{prices}.about" for prices in _PRICES}
        about |= dict.fromkeys(land.CHANGES, "begun.about")
        self._drawings = {name: Drawing(view, f"uncertainty.{name}") for name in about}
        self._drawings["timing"] = MapDrawing(view, "uncertainty.timing", height=320)
        self._cards = {
            name: Card(words, "", drawing, explanation=words(about.get(name, "timing.about")))
            for name, drawing in self._drawings.items()
        }
        self._obstacle, self._counts = Html(), Html()
        counts = Card(
            words, words("timing.counts"), self._counts, explanation=words("timing.about")
        )
        self.layout = Stack(self._obstacle, Grid(*self._cards.values(), counts))

    @staticmethod
    def compute(
        averse: Run, settings: dict[str, Any], words: Words, progress: Progress
    ) -> tuple[Found, list[str]]:
        pairs, obstacle = {"common": pair(averse, progress=progress)}, None
        try:
            pairs["own"] = pair(averse, own_prices=True, progress=progress)
        except InputError as error:
            obstacle = error
        prices = settings["prices"] if settings["prices"] in pairs else "common"
        shown, charts = pairs[prices], land.farmland_charts(pairs, words)
        figures: dict[str, tuple[Figure, Pair]] = {
            **{f"land_{each}": (chart, pairs[each]) for each, chart in charts.items()},
            **{each: (land.change_years(shown, words, each), shown) for each in land.CHANGES},
            "timing": (land.delay_map(shown, words, prices), shown),
        }
        warnings = [warning for both in pairs.values() for warning in both.warnings]
        return Found(figures, land.timing_table(shown, words), obstacle), warnings

    def draw(self, result: Found, averse: Run, warnings: list[str]) -> None:
        words, obstacle = self.words, result.obstacle
        self._obstacle.write(obstacle and note(words("land.no_own", cause=obstacle)))
        self._cards["land_own"].retitle(words("land.own.title"))
        for name, drawing in self._drawings.items():
            if name in result.figures:
                figure, both = result.figures[name]
                self._cards[name].retitle(figure.title)
                drawing.show(figure, scenarios_of(both, words), warnings)
            else:
                drawing.clear()
        self._counts.write(result.counts.html(words))
