"""What the page's sections have in common."""

from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import Line, LineChart, controls, note, palette
from dashboard.view import View
from model.analysis.uncertainty.doubt import Curves
from model.errors import Progress
from model.planner.run import Run
from reporting.words import Words

TRUSTING = palette.SERIES[0]  # also the baseline
CAUTIOUS = palette.SERIES[1]  # also the worst case


class Section:
    """One tab. It is built when first shown; `compute` runs on a thread and `draw` follows it."""

    computes_on: ClassVar[tuple[str, ...]] = ()  # the settings that `compute` is given
    long: ClassVar[bool] = False
    layout: Any

    def __init__(self, view: View) -> None:
        self.view, self.words = view, view.words

    @staticmethod
    def compute(averse: Run, settings: dict[str, Any], progress: Progress) -> Any:
        raise NotImplementedError

    def draw(self, result: Any) -> None:
        raise NotImplementedError


def setting_choice(view: View, name: str) -> Markup:
    words = view.words
    options = {key: words(f"{name}.{key}") for key in view.SETTINGS[name].choices}
    return controls.choice(name, words(f"{name}.label"), options, view.setting(name))


def source_note(words: Words, source: str) -> Markup | None:
    return note(words("reconstructed"), kind="warning") if source == "reconstructed" else None


def price_text(words: Words, run: Run) -> str:
    price = run.scenario.carbon_price
    return (
        words("price.one", price=words.short(price))
        if isinstance(price, float)
        else words("price.path")
    )


def density_chart(words: Words, name: str, description: str, x_label: str = "") -> LineChart:
    return LineChart(
        name,
        description,
        x_label=x_label,
        y_label=words("density"),
        years=False,
        digits=3,
        height=210,
    )


def density_lines(
    words: Words, curves: Curves, labels: tuple[str, str] = ("baseline", "worst_case")
) -> list[Line]:
    """Two densities, told apart by their dashes as well as by their colours."""
    looks = ((TRUSTING, "solid"), (CAUTIOUS, "dashed"))
    return [
        Line(words(label), curves.x, density, *look)
        for label, density, look in zip(labels, curves.densities, looks, strict=True)
    ]
