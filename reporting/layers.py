"""The map's layers, as they are named and explained."""

from model.analysis.places.layers import LAYERS, changed_since
from model.analysis.places.observed import phase
from model.constants import FIRST_YEAR
from model.planner.run import Run
from model.sites.recent import last_observed_year
from reporting.words import Words

_FROM_THE_DATA = ("gamma", "theta", "protected", "observed_clearing")


def layer_label(words: Words, name: str) -> str:
    return words.of("common")(f"layer.{name}.label")


def layer_title(words: Words, run: Run, name: str, year: int) -> str:
    """With its years, and whether the land of that year is observed, assumed or planned."""
    words, label = words.of("common"), layer_label(words, name)
    periods = {
        "observed_clearing": (FIRST_YEAR + 1, last_observed_year(run.sites)),
        "net_gain": (run.years[0], run.years[-1]),
    }
    if name in periods:
        first, last = periods[name]
        return words("layers.over_years", label=label, first=first, last=last)
    if not LAYERS[name].by_year:
        return label
    title = words("layers.in_year", label=label, year=year)
    if name == "change":
        title = words("layers.over_years", label=label, first=changed_since(run, year), last=year)
    return words(f"layers.{phase(run, year)}", title=title)


def layer_about(words: Words, name: str) -> str:
    """A layer that the plan makes carries the caveat about places."""
    words = words.of("common")
    about = words(f"layer.{name}.about")
    return about if name in _FROM_THE_DATA else f"{about} {words('layers.caveat')}"
