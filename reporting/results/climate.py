"""The climate model's paths, and how much of the social cost of carbon a transfer pays."""

import math
from collections.abc import Sequence

import pandas as pd

from model.analysis.outcome import MILESTONE_YEAR
from model.analysis.social_cost import Climate
from model.planner.run import Run
from model.planner.setup import price_path
from reporting.figures import Chart, Figure, Line, palette
from reporting.results.run import years_in_view
from reporting.tables import Table
from reporting.words import Words

# Each series, and its decimals.
SERIES = {"scc_per_tonne_co2": 2, "emissions": 3, "temperature": 3, "warming_rate": 5}
_YEARS_BETWEEN_ROWS = 10


def figures(result: Climate, words: Words) -> dict[str, Figure]:
    return {series: chart(series, [result], words) for series in SERIES}


def tables(result: Climate, words: Words) -> list[Table]:
    return [table(result, words, _YEARS_BETWEEN_ROWS)]


def sentence(result: Climate, words: Words) -> str:
    words, first = words.of("policy"), int(result.calendar_year[0])
    costs = [words.number(float(result.cost_in(year)), 1) for year in (first, MILESTONE_YEAR)]
    return words("climate.reading", first=first, later=MILESTONE_YEAR, now=costs[0], then=costs[1])


def chart(
    series: str,
    paths: Sequence[Climate],
    words: Words,
    chosen: Climate | None = None,
    run: Run | None = None,
) -> Chart:
    """With a `run`, the years stop where its own curves do, and its transfer is beside the cost."""
    words = words.of("policy")
    lines = [
        Line(
            case_name(path.lambda_, words),
            path.calendar_year,
            getattr(path, series),
            colour,
            "dashed" if path.lambda_ == math.inf else "solid",
            width=3.5 if path is (chosen or path) else 1.5,
        )
        for path, colour in zip(paths, palette.SERIES, strict=False)
    ]
    if run and series == "scc_per_tonne_co2":
        lines.append(Line(words("offer.present"), run.years[:-1], run.transfer_path))
    years = paths[0].calendar_year
    return Chart(
        words,
        words(f"{series}.title"),
        lines,
        y_label=words(f"{series}.unit"),
        digits=SERIES[series] - 1,
        x_range=(int(years[0]), years_in_view(run)[1] if run else int(years[-1])),
        description=words(f"{series}.alt"),
    )


def table(result: Climate, words: Words, step: int = 1, transfer: Sequence[float] = ()) -> Table:
    """Every `step`th year, with any `transfer` beside it."""
    words = words.of("policy")
    frame = _frame(result).assign(**{"transfer": transfer} if transfer else {})
    title = words(
        "climate.table",
        case=case_name(result.lambda_, words).lower(),
        jump=words(f"climate.{result.jump}"),
        ensemble=result.ensemble,
    )
    return _described(title, frame[::step], words)


def cases_table(paths: Sequence[Climate], words: Words) -> Table:
    """Several cases, one under another."""
    words = words.of("policy")
    frames = [
        pd.DataFrame(
            {"case": case_name(path.lambda_, words), "lambda": path.lambda_, "jump": path.jump}
            | dict(_frame(path))
        )
        for path in paths
    ]
    return _described(words("climate.title"), pd.concat(frames, ignore_index=True), words)


def shares_paid(result: Climate, run: Run, words: Words) -> list[tuple[str, str, str, str]]:
    """Key figures: the social cost at the run's start, and what share of it the transfer pays."""
    words, years, transfer = words.of("policy"), run.years[:-1], run.transfer_path
    cost = result.cost_in(years)
    with_own = transfer + price_path(run.scenario.carbon_price, len(years))
    figures = [
        (
            words("figures.cost", year=years[0]),
            words.number(cost[0], 1),
            words("unit.per_tonne"),
            words("figures.case", case=case_name(result.lambda_, words).lower()),
        )
    ]
    for at in dict.fromkeys((0, min(MILESTONE_YEAR - years[0], len(years) - 1))):
        remark = words(
            "figures.of",
            transfer=words.number(transfer[at], 1),
            cost=words.number(cost[at], 1),
            with_own=words.percent(with_own[at] / cost[at], 0),
        )
        share = words.percent(transfer[at] / cost[at], 0)
        figures.append((words("figures.paid", year=years[at]), share, "", remark))
    return figures


def case_name(lambda_: float, words: Words) -> str:
    """By how soon half of a tonne's warming arrives."""
    words, years = words.of("policy"), math.log(2) / lambda_
    if not years:
        return words("climate.at_once")
    unit, count = ("years", years) if years >= 1.5 else ("months", 12 * years)
    return words(f"climate.half_in_{unit}", count=words.short(float(f"{count:.2g}")))


def _frame(result: Climate) -> pd.DataFrame:
    columns = {name: getattr(result, name) for name in (*SERIES, "scc")}
    return pd.DataFrame({"year": result.calendar_year} | columns)


def _described(title: str, frame: pd.DataFrame, words: Words) -> Table:
    named = (*SERIES, "scc")
    return Table(
        title,
        frame,
        {name: words(f"{name}.unit") for name in named} | {"transfer": words("unit.per_tonne")},
        {name: words(f"{name}.title") for name in named}
        | {"year": words("year"), "transfer": words("parameter.transfer.label")},
        digits=SERIES | {"scc": 2, "transfer": 2},
        notes=[words("offer.assumption"), words("climate.grid_error")],
    )
