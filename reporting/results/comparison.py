"""Named scenarios side by side. Where their baselines differ, each is shown with its own."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import cycle

from model.analysis.comparison import Comparison
from model.analysis.places.layers import layer_named, layer_values
from model.planner.run import Run
from reporting import describe, measures
from reporting.figures import Figure, Map, palette
from reporting.results.run import layer_scale
from reporting.results.side_by_side import (
    Column,
    Drawn,
    curves,
    measure_columns,
    table_of,
    value_table,
)
from reporting.tables import Table
from reporting.words import Words


def figures(
    result: Comparison,
    words: Words,
    year: int | None = None,
    colours: Mapping[str, str] | None = None,
) -> dict[str, Figure]:
    words = words.of("compare")
    colours = colours or dict(zip(result.runs, cycle(palette.SERIES)))
    if shared := shared_usual(result):
        baselines = [Drawn(usual_name(result, words), shared, palette.USUAL)]
    else:
        baselines = [
            Drawn(words("own_usual.curve", name=name), usual, colours[name], "dashed")
            for name, usual in result.usual.items()
            if usual.scenario != result.runs[name].scenario
        ]
    drawn = [Drawn(name, run, colours[name]) for name, run in result.runs.items()]
    return curves([*baselines, *drawn], words, year)


def tables(result: Comparison, words: Words) -> list[Table]:
    """The outcomes, and the values. A baseline that all share is the first column."""
    words, shared = words.of("compare"), shared_usual(result)
    if shared:
        cases = {name: (run, shared) for name, run in result.runs.items()}
        years = max(each.years for each in result.outcomes.values())
        result = Comparison.of({usual_name(result, words): (shared, shared)} | cases, years)
    names = Column("name", words("pins.scenario"), list(result.runs))
    runs, outcomes = list(result.runs.values()), list(result.outcomes.values())
    columns = measure_columns(words, outcomes)
    if not shared:
        at = [column.name for column in columns].index("extra_capture_gt")
        captures = [each.net_capture_gt - each.extra_capture_gt for each in outcomes]
        label, unit = words("own_usual.capture"), measures.UNITS["net_capture_gt"]
        columns.insert(at, Column("usual_capture_gt", label, captures, unit, signed=True))
    own_prices = [describe.value_text(words, "carbon_price", r.scenario.carbon_price) for r in runs]
    price = Column("carbon_price", describe.label(words, "carbon_price"), own_prices)
    notes = [words("cost_note")] + [words("own_usual.note")] * (not shared)
    return [
        table_of(words("pins.table"), [names, price, *columns], transposed=True, notes=notes),
        value_table(words, names, runs, list(result.usual.values()), shows_usual=not shared),
    ]


def maps(first: tuple[str, Run], second: tuple[str, Run], words: Words, year: int) -> list[Map]:
    """Two named runs' farmland, and its difference if they are on the same sites.

    They are shown in `year`, or in the last year that they share.
    """
    words, (_, first_run), (_, second_run) = words.of("compare"), first, second
    year = int(min(year, first_run.years[-1], second_run.years[-1]))
    farmland = layer_scale(layer_named("farmland"), words)
    found = [
        Map(
            words,
            f"{name}, {year}",
            run.sites,
            layer_values(run, "farmland", year),
            farmland,
            description=words("maps.alt", name=name, year=year),
        )
        for name, run in (first, second)
    ]
    if first_run.sites == second_run.sites:
        title = words("maps.difference", year=year)
        scale = replace(layer_scale(layer_named("difference"), words), label=words("maps.legend"))
        values = layer_values(second_run, "difference", year, first_run)
        alt = words("maps.difference_alt")
        found.append(Map(words, title, second_run.sites, values, scale, description=alt))
    return found


def shared_usual(result: Comparison) -> Run | None:
    """The business as usual that all the scenarios have, if they have one."""
    first, *others = result.usual.values()
    return first if all(is_same_world(first, other) for other in others) else None


def is_same_world(usual: Run, other: Run) -> bool:
    # With level prices, neither the accounting nor the solver changes business as usual.
    ours, theirs = (each.scenario.reset("solver", "seed") for each in (usual, other))
    if not (usual.problem.needs_spells or other.problem.needs_spells):
        ours, theirs = ours.reset("accounting"), theirs.reset("accounting")
    return ours == theirs and usual.sites == other.sites


def usual_name(result: Comparison, words: Words) -> str:
    return unused_name(words("usual"), result.runs)


def unused_name(name: str, taken: Collection[str]) -> str:
    """One of our own names, set apart from a scenario that has taken it."""
    while name in taken:
        name += "*"
    return name
