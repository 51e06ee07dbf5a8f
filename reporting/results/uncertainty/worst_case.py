"""Where a run's worst case differs from the baseline. `name` is "gamma" or "theta"."""

from collections.abc import Mapping

from model.analysis.gain import valued, whole_value
from model.analysis.uncertainty.doubt import Doubt
from model.planner.run import Run
from model.sites.table import Sites
from reporting.figures import Chart, Map, Scale, palette
from reporting.results.uncertainty.sides import density_chart, density_lines, price_text
from reporting.words import Words

# Fixed, so that maps compare across scenarios.
_SHIFT_PERCENT = {"gamma": 5, "theta": 50}
_MOST_ENTROPY = 2


def sentence(averse: Run, words: Words) -> str:
    words, value = words.of("uncertainty"), valued(averse).value
    return words(
        "intro",
        xi=words.short(averse.scenario.xi),
        price=price_text(words, averse),
        whole=words.number(whole_value(value), 1),
        value=words.number(value.planner_value, 1),
        cost=words.number(value.uncertainty_cost, 1),
    )


def shift_map(
    sites: Sites, found: Doubt, words: Words, name: str, selected: int | None = None
) -> Map:
    words, most = words.of("uncertainty"), _SHIFT_PERCENT[name]
    scale = Scale(words("maps.shift"), -most, most, palette.DIVERGING, unit="%")
    title, alt = words(f"maps.{name}.title"), words(f"maps.{name}.alt")
    return Map(words, title, sites, 100 * found.shift, scale, selected=selected, description=alt)


def entropy_map(
    sites: Sites, doubts: Mapping[str, Doubt], words: Words, selected: int | None = None
) -> Map:
    """Each site's relative entropy, summed over `doubts`."""
    words = words.of("uncertainty")
    entropy = sum(each.relative_entropy for each in doubts.values())
    scale = Scale(words("maps.distance"), 0, _MOST_ENTROPY, digits=2)
    title, alt = words("maps.entropy.title"), words("maps.entropy.alt")
    return Map(words, title, sites, entropy, scale, selected=selected, description=alt)


def site_densities(sites: Sites, found: Doubt, words: Words, name: str, row: int) -> Chart:
    words, curves = words.of("uncertainty"), found.site_curves(row)
    kind = "reconstructed" if found.source == "reconstructed" else "title"
    place = f", {sites.place_names[row]}" if sites.place_names and sites.place_names[row] else ""
    return density_chart(
        words,
        words(f"site.{name}.{kind}", site=f"{sites.ids[row]}{place}"),
        [] if curves is None else density_lines(words, curves),
        words(f"site.{name}.unit"),
        words(f"site.{name}.alt"),
    )


def site_sentence(found: Doubt, words: Words, name: str, row: int) -> str:
    words, digits = words.of("uncertainty"), 0 if name == "gamma" else 2
    return words(
        "site.means" if found.mean[row] > 0 else "site.zero",
        baseline=words.number(found.mean[row], digits),
        worst=words.number(found.worst_mean[row], digits),
        shift=words.percent(found.shift[row], signed=True),
    )
