"""The trusting planner's values beside the cautious one's, on the whole objective."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from model.ambiguity.summary import LEVEL_NAMES, band
from model.analysis.gain import valued, whole_value
from model.analysis.uncertainty.doubt import smoothed
from model.analysis.uncertainty.effects import Pair, gain_of
from model.analysis.uncertainty.trust import TrustCost
from model.planner.run import Run
from reporting.figures import Chart, Line
from reporting.results.uncertainty.sides import SIDES, density_chart, density_lines, price_text
from reporting.tables import Table
from reporting.value import value_rows, value_title
from reporting.words import Words

PROSPECTS = {"planner_value": 1, "net_capture": 2}  # with their decimals
_PLANS = ("trust.trusting_plan", "trust.cautious_plan")


def overview_table(pairs: Sequence[Pair], words: Words) -> Table:
    """A row for each transfer. Business as usual is solved for the gains."""
    words, first = words.of("uncertainty"), pairs[0]

    def row(both: Pair) -> dict[str, object]:
        neutral, averse = (whole_value(valued(run).value) for run in (both.neutral, both.averse))
        return {
            "transfer": _transfer(words, both.averse),
            "neutral": neutral,
            "averse": averse,
            "change": averse - neutral,
            "neutral_gain": gain_of(both.neutral),
            "averse_gain": gain_of(both.averse),
            "engine": words(f"engine.{both.averse.scenario.engine}"),
        }

    frame = pd.DataFrame(map(row, pairs))
    prices = {
        "neutral": price_text(words, first.neutral),
        "averse": price_text(words, first.averse),
    }
    return Table(
        words("values.title"),
        frame,
        labels={name: words(f"values.{name}") for name in frame},
        signed=["change", "neutral_gain", "averse_gain"],
        notes=[words("values.prices", **prices)],
    )


def parts_tables(pairs: Sequence[Pair], words: Words) -> list[Table]:
    """For the trusting planner and for the cautious one, with a column for each transfer."""
    words, sides = (
        words.of("uncertainty"),
        zip(*((p.neutral, p.averse) for p in pairs), strict=True),
    )
    return [
        _value_table(
            words,
            words(f"values.{side}_parts"),
            {_transfer(words, run): run for run in runs},
        )
        for side, runs in zip(SIDES, sides, strict=True)
    ]


def trust_sentence(cost: TrustCost, words: Words) -> str:
    words = words.of("uncertainty")

    def by(amount: float) -> str:
        return words(
            "trust.more" if amount > 0 else "trust.less", amount=words.number(abs(amount), 1)
        )

    return words("trust.verdict", trusted=by(-cost.premium), doubted=by(cost.protection))


def doubted_table(cost: TrustCost, words: Words) -> Table:
    """Both plans, each at its own worst case."""
    words = words.of("uncertainty")
    plans = {words(plan): run for plan, run in zip(_PLANS, cost.doubted, strict=True)}
    return _value_table(words, words("trust.doubted"), plans, difference=True)


def prospect_chart(cost: TrustCost, words: Words, name: str) -> Chart:
    """`name` is one of PROSPECTS."""
    words, draws = words.of("uncertainty"), [each.draws for each in getattr(cost, name)]
    curves = smoothed(*draws)
    lines = density_lines(words, curves, _PLANS)
    for sample, line in zip(draws, lines[:], strict=True):
        low, _, high = band(sample).values()
        x = np.linspace(low, high, 60)
        lines.append(Line("", x, np.interp(x, curves.x, np.asarray(line.y)), line.colour, "area"))
    title, unit = _prospect_title(cost, words, name), words(f"trust.{name}.unit")
    return density_chart(words, title, lines, unit, words("trust.alt"))


def prospect_table(cost: TrustCost, words: Words, name: str) -> Table:
    words = words.of("uncertainty")
    frame = pd.DataFrame(
        {"plan": words(plan), **band(each.draws), "mean": each.expected}
        for plan, each in zip(_PLANS, getattr(cost, name), strict=True)
    )
    if name == "net_capture":
        frame["worst"] = [run.net_capture_gt(cost.years) for run in cost.doubted]
    labels = {column: words(f"trust.{column}") for column in (*LEVEL_NAMES, "mean", "worst")}
    title, digits = _prospect_title(cost, words, name), dict.fromkeys(labels, PROSPECTS[name])
    return Table(title, frame, labels=labels | {"plan": ""}, digits=digits)


def _prospect_title(cost: TrustCost, words: Words, name: str) -> str:
    start = cost.doubted[0].scenario.start_year
    return words(f"trust.{name}.title", start=start, end=start + cost.years)


def _value_table(
    words: Words, title: str, runs: Mapping[str, Run], difference: bool = False
) -> Table:
    rows = value_rows(words, *runs.values())
    frame = pd.DataFrame([(row.label, *row.amounts) for row in rows], columns=["part", *runs])
    if difference:
        frame["difference"] = [row.amounts[1] - row.amounts[0] for row in rows]
    return Table(
        title,
        frame,
        labels={"part": "", "difference": words("difference")},
        signed=["difference"],
        total=True,
        notes=[f"{value_title(words, *runs.values())}."],
    )


def _transfer(words: Words, run: Run) -> str:
    return words("values.at", transfer=words.short(run.transfer_path[0]))
