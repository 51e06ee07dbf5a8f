"""Land use with and without ambiguity, and which sites reforest earlier or later."""

from typing import Any, NamedTuple

from dashboard.components import (
    Card,
    Grid,
    Html,
    Line,
    LineChart,
    Scale,
    SiteMap,
    Stack,
    note,
    palette,
    table,
)
from dashboard.pages.uncertainty.section import CAUTIOUS, TRUSTING, Section, price_text
from dashboard.view import View
from model.analysis.uncertainty.effects import Pair, pair
from model.arrays import Floats
from model.constants import TIPPING_RANGE
from model.errors import InputError, Progress
from model.planner.run import Run

_PRICES = ("common", "own")
_MOST_YEARS = 10


class Found(NamedTuple):
    pairs: dict[str, Pair]
    obstacle: str  # why there are no own prices, if there are none
    mapped: str
    delay: Floats
    counts: dict[str, int]


class LandUse(Section):
    computes_on = ("prices",)
    long = True

    def __init__(self, view: View) -> None:
        super().__init__(view)
        words = self.words
        self._charts = {
            prices: LineChart(
                f"uncertainty.land_{prices}",
                words("land.alt"),
                y_label=words("land.share"),
                y_suffix="%",
            )
            for prices in _PRICES
        }
        self._charts["own"].figure.y_range = self._charts["common"].figure.y_range
        for chart in self._charts.values():
            chart.shade(100 * TIPPING_RANGE[0], 100 * TIPPING_RANGE[1], words("tipping"))
        self._obstacle, self._counts = Html(), Html()
        self._map = SiteMap(words, "uncertainty.timing", words("timing.alt"), height=320)
        self._map_card = Card(words, "", self._map, explanation=words("timing.about"))
        self.layout = Stack(
            self._obstacle,
            Grid(
                *(
                    Card(
                        words,
                        words(f"land.{prices}.title"),
                        chart,
                        explanation=words(f"land.{prices}.about"),
                    )
                    for prices, chart in self._charts.items()
                ),
                self._map_card,
                Card(
                    words, words("timing.counts"), self._counts, explanation=words("timing.about")
                ),
            ),
        )

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> Found:
        pairs, obstacle = {"common": pair(averse, progress=progress)}, ""
        try:
            pairs["own"] = pair(averse, own_prices=True, progress=progress)
        except InputError as error:
            obstacle = str(error)
        mapped = settings["prices"] if settings["prices"] in pairs else "common"
        shown = pairs[mapped]
        return Found(pairs, obstacle, mapped, shown.reforestation_delay(), shown.timing_counts())

    def draw(self, result: Found) -> None:
        words, year = self.words, result.pairs["common"].last_year
        self._obstacle.write(
            bool(result.obstacle) and note(words("land.no_own", cause=result.obstacle))
        )
        for prices, chart in self._charts.items():
            chart.show(self._lines(result.pairs[prices]) if prices in result.pairs else [])
        self._map_card.retitle(words(f"timing.{result.mapped}"))
        scale = Scale(
            words("timing.scale"),
            -_MOST_YEARS,
            _MOST_YEARS,
            palette.DIVERGING,
            digits=0,
            missing=words("timing.never", year=year),
        )
        delay = result.delay.clip(-_MOST_YEARS, _MOST_YEARS)
        self._map.show(result.pairs["common"].averse.sites, delay, scale)
        rows = (
            (words(f"timing.{kind}", year=year), words.number(count, 0))
            for kind, count in result.counts.items()
        )
        self._counts.write(
            table(words("timing.counts"), (words("timing.kind"), words("timing.sites")), rows)
        )

    def _lines(self, both: Pair) -> list[Line]:
        drawn = both.averse.years <= both.last_year
        return [
            Line(
                f"{self.words(label)}, {price_text(self.words, run)}",
                run.years[drawn],
                100 * run.agricultural_share[drawn],
                *look,
            )
            for label, run, look in (
                ("trusting", both.neutral, (TRUSTING, "solid")),
                ("cautious", both.averse, (CAUTIOUS, "dashed")),
            )
        ]
