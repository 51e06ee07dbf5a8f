"""Two scenarios' maps and their difference, which pan and zoom together."""

from typing import Any

from dashboard.components import Card, Grid, Html, Scale, SiteMap, note
from dashboard.pages.compare.curves import caption
from model.analysis.places.queries import layer_values
from model.planner.run import Run
from reporting.words import Words


class LinkedMaps:
    def __init__(self, words: Words) -> None:
        self._words = words
        first = SiteMap(words, "compare.left", words("maps.left_alt"), height=260)
        self._maps = [first] + [
            SiteMap(words, f"compare.{key}", words(f"maps.{key}_alt"), linked_to=first, height=260)
            for key in ("right", "difference")
        ]
        self._difference = Html(parts=[self._maps[2]], kind="stack")
        parts: list[Any] = [*self._maps[:2], self._difference]
        self._cards = [Card(words, "", part) for part in parts]
        self._layout = Grid(*self._cards, columns=3)

    def __panel__(self) -> Html:
        return self._layout

    def show(self, left: tuple[str, Run], right: tuple[str, Run], year: int) -> None:
        """Each side as (name, run). Both are shown in `year`, or in the last year they share."""
        words, (_, first), (_, second) = self._words, left, right
        year = int(min(year, first.years[-1], second.years[-1]))
        scale = Scale.of_layer(words, "farmland")
        for side, (name, run) in enumerate((left, right)):
            self._cards[side].retitle(f"{name}, {year}")
            self._cards[side].describe(caption(words, name, run))
            self._maps[side].show(run.sites, layer_values(run, "farmland", year), scale)

        self._cards[2].retitle(words("maps.difference", year=year), words("maps.difference_about"))
        self._cards[2].describe(caption(words, *left), caption(words, *right))
        comparable = first.sites == second.sites
        self._difference.write(not comparable and note(words("maps.other_grids")))
        if comparable != bool(self._difference.parts):
            self._difference.parts = [self._maps[2]] if comparable else []
        if comparable:
            values = layer_values(second, "difference", year, usual=first)
            self._maps[2].show(second.sites, values, Scale.of_layer(words, "difference"))
