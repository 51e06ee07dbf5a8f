"""The trusting and the cautious planner, as they are named and drawn."""

from collections.abc import Sequence

from model.analysis.uncertainty.doubt import Curves
from model.analysis.uncertainty.effects import Pair
from model.planner.run import Run
from model.scenario import Scenario
from reporting.figures import Chart, Line, palette
from reporting.words import Words

SIDES = ("trusting", "cautious")
# They are told apart by their dashes as well as their colours. So are baseline and worst case.
LOOKS = ((palette.SERIES[0], "solid"), (palette.SERIES[1], "dashed"))


def scenarios_of(both: Pair, words: Words) -> dict[str, Scenario]:
    """For the footer of an image."""
    words, runs = words.of("uncertainty"), (both.neutral, both.averse)
    return {words(side): run.scenario for side, run in zip(SIDES, runs, strict=True)}


def price_text(words: Words, run: Run) -> str:
    price = run.scenario.carbon_price
    if isinstance(price, float):
        return words("price.one", price=words.short(price))
    return words("price.path")


def density_lines(
    words: Words, curves: Curves, labels: Sequence[str] = ("baseline", "worst_case")
) -> list[Line]:
    return [
        Line(words(label), curves.x, density, *look)
        for label, density, look in zip(labels, curves.densities, LOOKS, strict=False)
    ]


def density_chart(words: Words, title: str, lines: list[Line], x_label: str, alt: str) -> Chart:
    return Chart(
        words,
        title,
        lines,
        x_label=x_label,
        y_label=words("density"),
        years=False,
        digits=3,
        description=alt,
    )
