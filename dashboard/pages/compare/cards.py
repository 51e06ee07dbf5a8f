"""The cards of this page: each shows a figure or a table of reporting/results."""

from collections.abc import Iterable, Mapping, Sequence

from dashboard.components import Card, Grid, Html, note
from dashboard.figures import Drawing, MapDrawing
from dashboard.saving import TableDownload
from dashboard.view import View
from model.scenario import Scenario
from reporting.figures import Figure, Map
from reporting.tables import Table

Scenarios = Scenario | Mapping[str, Scenario]


class FigureCards:
    """A card for each figure, by name. `explanations` holds the key of each one's words."""

    def __init__(
        self, page: View, name: str, explanations: Mapping[str, str], height: int = 240
    ) -> None:
        self._drawings = {
            key: Drawing(page, f"compare.{name}.{key}", height=height) for key in explanations
        }
        self._cards = {
            key: Card(page.words, "", self._drawings[key], explanation=page.words(about))
            for key, about in explanations.items()
        }
        self._layout = Grid(*self._cards.values(), columns=min(len(explanations), 2))

    def __panel__(self) -> Html:
        return self._layout

    def show(
        self, figures: Mapping[str, Figure], scenarios: Scenarios, warnings: Sequence[str]
    ) -> None:
        for key, figure in figures.items():
            self._cards[key].retitle(figure.title)
            self._drawings[key].show(figure, scenarios, warnings)


def curve_cards(page: View, name: str) -> FigureCards:
    return FigureCards(page, name, {key: f"curves.{key}_about" for key in ("farmland", "carbon")})


class TableCard:
    """A table on the page and its download, made from one Table so that they cannot differ."""

    def __init__(self, page: View, name: str, explanation: str = "") -> None:
        self._words, self._html = page.words, Html()
        self._download = TableDownload(page, name)
        self._card = Card(
            page.words, "", self._html, self._download, explanation=explanation, save=False
        )

    def __panel__(self) -> Html:
        return self._card.__panel__()

    def show(
        self,
        table: Table,
        scenarios: Scenarios,
        warnings: Iterable[str],
        saved: Table | None = None,
    ) -> None:
        """`saved` is the whole of a table that is shown in part."""
        self._card.retitle(table.title)
        self._html.write(table.html(self._words))
        self._download.offer(saved or table, scenarios, warnings)


class LinkedMaps:
    """Two scenarios' maps and their difference, which pan and zoom together."""

    def __init__(self, page: View) -> None:
        words = page.words
        first = MapDrawing(page, "compare.left", height=260)
        self._maps = [first] + [
            MapDrawing(page, f"compare.{key}", linked_to=first, height=260)
            for key in ("right", "difference")
        ]
        about = words("maps.difference_about")
        self._cards = [
            *(Card(words, "", each) for each in self._maps[:2]),
            Card(words, "", self._maps[2], explanation=about),
        ]
        self._instead = Card(words, words("difference"), Html(note(words("maps.other_grids"))))
        self._layout, self._is_whole = Grid(*self._cards, columns=3), True

    def __panel__(self) -> Html:
        return self._layout

    def show(self, maps: Sequence[Map], scenarios: Scenarios, warnings: Sequence[str]) -> None:
        """With only two `maps`, the third card says why there is no difference."""
        for card, drawing, figure in zip(self._cards, self._maps, maps, strict=False):
            card.retitle(figure.title)
            drawing.show(figure, scenarios, warnings)
        if self._is_whole != (is_whole := len(maps) == len(self._maps)):
            self._is_whole = is_whole
            self._layout.parts = self._cards if is_whole else [*self._cards[:2], self._instead]
