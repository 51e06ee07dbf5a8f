"""What the page's sections have in common."""

from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import controls
from dashboard.view import View
from model.ambiguity.baseline import PARAMETER_NAMES
from model.analysis.uncertainty.doubt import doubt
from model.errors import Progress
from model.planner.run import Run
from reporting.words import Words


class Section:
    """One tab. It is built when first shown; `compute` runs on a thread and `draw` follows it."""

    computes_on: ClassVar[tuple[str, ...]] = ()  # the settings that `compute` is given
    long: ClassVar[bool] = False
    layout: Any

    def __init__(self, view: View) -> None:
        self.view, self.words = view, view.words

    @staticmethod
    def compute(
        averse: Run, settings: dict[str, Any], words: Words, progress: Progress
    ) -> tuple[Any, list[str]]:
        """What `draw` needs, and the warnings of the runs behind it. By default, the doubts."""
        return {name: doubt(averse, name) for name in PARAMETER_NAMES}, averse.warnings

    def draw(self, result: Any, averse: Run, warnings: list[str]) -> None:
        raise NotImplementedError


def setting_choice(view: View, name: str) -> Markup:
    words = view.words
    options = {key: words(f"{name}.{key}") for key in view.SETTINGS[name].choices}
    return controls.choice(name, words(f"{name}.label"), options, view.setting(name))
