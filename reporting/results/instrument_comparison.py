"""The instruments compared: cost against effect, and the cheapest way to a target."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from model.analysis.gain import HELD_YEARS
from model.analysis.instruments.frontier import InstrumentComparison
from model.analysis.instruments.levers import INSTRUMENTS
from model.analysis.instruments.trials import Trial
from model.planner.run import Run
from reporting.figures import Chart, Figure, Line, Map, Scale, palette
from reporting.tables import Table
from reporting.words import Words

_COLOURS = dict(zip(INSTRUMENTS, (palette.SCENARIO, *palette.SERIES), strict=False))
_EFFECTS = ("extra_capture_gt", "extra_held_gt", "discounted_capture_gt")


def figures(result: InstrumentComparison, words: Words) -> dict[str, Figure]:
    return {"frontier": chart(result, words)}


def tables(result: InstrumentComparison, words: Words) -> list[Table]:
    """The answers, if there is a target, or else each instrument at its strictest."""
    if result.target is not None:
        return [answer_table(result, words)]
    strictest = [(name, sweep[-1]) for name, sweep in result.sweeps.items()]
    return [_table(result, words, "strictest", strictest)]


def sentence(result: InstrumentComparison, words: Words) -> str:
    words = words.of("policy")
    if result.target is None:
        return words("frontier.theorem")
    when = "discounted" if result.discounted else "years"
    goal = words(f"verdict.{when}", target=words.short(result.target), **_period(result))
    if result.cheapest is None:
        return words("verdict.none", goal=goal)
    best = result.reaching[result.cheapest]
    cheapest = words(
        "verdict.cheapest",
        goal=goal,
        instrument=words(f"name.{result.cheapest}").lower(),
        setting=_setting(result.cheapest, best, words),
        cost=words.number(best.cost, 1),
    )
    failing = ", ".join(words(f"name.{name}").lower() for name in result.out_of_reach)
    rest = words("verdict.cannot", instruments=failing) if failing else words("verdict.all")
    return f"{cheapest} {rest}"


def chart(result: InstrumentComparison, words: Words) -> Chart:
    words = words.of("policy")

    def line(label: str, trials: Sequence[Trial], colour: str, style: str = "solid") -> Line:
        effects = [trial.effect(result.discounted) for trial in trials]
        return Line(label, effects, [trial.cost for trial in trials], colour, style)

    lines = []
    for name, sweep in result.sweeps.items():
        lines.append(line(words(f"name.{name}"), sweep, _COLOURS[name]))
        if name in result.reaching:
            lines.append(line("", [result.reaching[name]], _COLOURS[name], "dots"))
    lines.append(Line(words("usual"), [0], [0], palette.USUAL, "dots"))
    if _has_policy(result):
        lines.append(line(words("this_scenario"), [result.current], palette.INK, "dots"))
    effect = "discounted_capture_gt" if result.discounted else "extra_capture_gt"
    labels = _labels(result, words)
    return Chart(
        words,
        words("frontier.title"),
        lines,
        x_label=words.with_unit(labels[effect], words("unit.gt")),
        y_label=words.with_unit(labels["cost"], words("unit.billion")),
        years=False,
        marker=result.target,
        description=words("frontier.alt"),
    )


def protection_map(run: Run, words: Words, selected: int | None = None) -> Map:
    """The forest in the sites where the run's instruments forbid clearing."""
    words, problem = words.of("policy"), run.problem
    forest = 100 * (problem.land - problem.farmland) / np.maximum(problem.land, 1)
    values = np.where(False if problem.protected is None else problem.protected, forest, np.nan)
    label, missing = words("protected.scale"), words("protected.open")
    scale = Scale(label, 0, 100, palette.GREENS[1:], "%", 0, missing=missing)
    title, alt = words("protected.title"), words("protected.alt")
    return Map(words, title, run.sites, values, scale, selected=selected, description=alt)


def answer_table(result: InstrumentComparison, words: Words) -> Table:
    """Those that reach the target, cheapest first, and then the others at their best."""
    table = _table(result, words, "answers", [*(result.reaching | result.out_of_reach).items()])
    table.frame["reaches"] = [at < len(result.reaching) for at in range(len(table.frame))]
    return table


def sweep_table(result: InstrumentComparison, words: Words) -> Table:
    """Every setting that was tried, and the scenario's own policy."""
    swept = [(name, trial) for name, sweep in result.sweeps.items() for trial in sweep[1:]]
    own = [("current", result.current)] if _has_policy(result) else []
    return _table(result, words, "sweeps", swept + own)


def sweep_file(result: InstrumentComparison, words: Words) -> Table:
    """The sweeps for programs: instruments by their keys, and settings as a Scenario takes them."""
    frame = result.table()
    frame["setting"] = [
        ",".join(map(str, each)) if isinstance(each, list) else each for each in frame["setting"]
    ]
    words = words.of("policy")
    labels, figure = _labels(result, words), chart(result, words)
    return Table(words("frontier.title"), frame, _units(words), labels, figure=figure)


def _table(
    result: InstrumentComparison, words: Words, key: str, trials: Sequence[tuple[str, Trial]]
) -> Table:
    words = words.of("policy")
    rows = [
        {"instrument": words(f"name.{name}"), "setting": _setting(name, trial, words)}
        | trial.figures()
        for name, trial in trials
    ]
    effects = _EFFECTS if result.discounted or key != "answers" else _EFFECTS[:2]
    frame = pd.DataFrame(rows, columns=["instrument", "setting", "cost", *effects])
    return Table(words(f"{key}.title"), frame, _units(words), _labels(result, words))


def _labels(result: InstrumentComparison, words: Words) -> dict[str, str]:
    period = words("measure.between", **_period(result))
    measured = ("extra_capture_gt", "extra_held_gt", "gain")
    own = ("instrument", "setting", "cost", "discounted_capture_gt", "reaches")
    return {
        each: words(f"measure.{each}", period=period, held_years=HELD_YEARS) for each in measured
    } | {each: words(f"column.{each}") for each in own}


def _units(words: Words) -> dict[str, str]:
    money = dict.fromkeys(("cost", "gain"), words("unit.billion"))
    return money | dict.fromkeys(_EFFECTS, words("unit.gt"))


def _period(result: InstrumentComparison) -> dict[str, int]:
    return {"start": result.scenario.start_year, "end": result.scenario.start_year + result.years}


def _has_policy(result: InstrumentComparison) -> bool:
    return result.current.scenario != result.current.scenario.business_as_usual()


def _setting(name: str, trial: Trial, words: Words) -> str:
    if name not in INSTRUMENTS:
        return ""
    value = getattr(trial.scenario, INSTRUMENTS[name])
    if name == "clearing_quota" and value == 0:
        return words("setting.moratorium")
    if name == "protected_states":
        return ", ".join(value) or words("setting.none")
    if name == "protected_sites":
        value = len(value)
    shown = words.short(100 * value if name == "cattle_tax" else value, 3)
    return words(f"setting.{name}", value=shown)
