"""Will the deal hold? Staying against walking away, and the fund that tips the balance."""

from dataclasses import replace

from model.analysis.commitment.check import Commitment, largest_fund
from reporting import measures
from reporting.figures import Chart, Figure, Line, palette
from reporting.tables import Table
from reporting.words import Words

_COLUMNS = ("staying", "walking_away", "fund_balance")
_YEARS_APART = 10


def figures(result: Commitment, words: Words) -> dict[str, Figure]:
    """Both stop with the deal. An upright line marks the year in which Brazil walks away."""
    words, shown = words.of("compare"), slice(max(result.years_in_force, 2))
    away, balance, red = result.walking_away, result.fund_balance, palette.WARNING
    lines = {
        "values": [
            ("staying", result.staying, palette.SCENARIO, "solid"),
            ("walking_away", away, red, "dotted" if result.fund else "solid"),
            *[("forfeiting", away - balance, red, "solid")] * bool(result.fund),
        ],
        "fund": [
            ("fund_balance", balance, palette.SERIES[0], "solid"),
            ("temptation", away - result.staying, red, "dashed"),
        ],
    }
    return {
        name: Chart(
            words,
            words(f"commitment.{name}_chart"),
            [
                Line(words(f"commitment.{key}"), result.years[shown], values[shown], colour, style)
                for key, values, colour, style in drawn
            ],
            marker=result.defection_year,
            description=words(f"commitment.{name}_about"),
        )
        for name, drawn in lines.items()
    }


def tables(result: Commitment, words: Words) -> list[Table]:
    """Every tenth year while the deal lasts, and the year in which Brazil walks away."""
    whole = every_year(result, words)
    shown = {*range(0, result.years_in_force, _YEARS_APART), result.defects_after_years or 0}
    return [replace(whole, frame=whole.frame.iloc[sorted(shown)])]


def every_year(result: Commitment, words: Words) -> Table:
    words = words.of("compare")
    terms = {"fund": words.short(result.fund), "years": result.interest_years}
    return Table(
        words("commitment.table" if result.fund else "commitment.table_no_fund", **terms),
        result.table(),
        dict.fromkeys(_COLUMNS, measures.MONEY),
        {"year": words("year")} | {name: words(f"commitment.{name}") for name in _COLUMNS},
        notes=[words("commitment.note", horizon=result.scenario.horizon)],
        figure=figures(result, words)["values"],
    )


def sentence(result: Commitment, words: Words) -> str:
    return " ".join(sentences(result, words))


def sentences(result: Commitment, words: Words) -> list[str]:
    """The verdict, and the remedy if there is a deal."""
    words, smallest, after = words.of("compare"), result.smallest_fund, result.defects_after_years
    if result.years_in_force == 0:
        return [words("commitment.no_deal")]
    if after is None:
        verdict = words("commitment.holds", year=result.years[result.years_in_force - 1])
    else:
        key = "commitment.defects" if after else "commitment.defects_at_once"
        verdict = words(key, year=result.defection_year, start=result.years[0])
    if smallest:
        terms = {"fund": words.number(smallest, 2), "years": result.interest_years}
        return [verdict, words("commitment.smallest", **terms)]
    if smallest == 0:
        return [verdict, words("commitment.needless")]
    if after == 0:
        return [verdict, words("commitment.empty_fund")]
    has_transfer = largest_fund(result.scenario) > 0
    return [verdict, words("commitment.no_fund" if has_transfer else "commitment.no_transfer")]
