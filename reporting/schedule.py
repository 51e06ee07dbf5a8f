"""A run's payments over time: the price in each year, and what is paid."""

from numpy.typing import ArrayLike

from model.constants import BILLION
from model.planner.run import Run
from reporting.figures import Chart, Line, palette
from reporting.results.run import years_in_view
from reporting.words import Words


def price_chart(run: Run, words: Words) -> Chart:
    return _chart("path", run, run.transfer_path, words("unit.per_tonne"), words)


def paid_chart(run: Run, words: Words) -> Chart:
    return _chart("paid", run, run.payments.total / BILLION, words("unit.billion"), words)


def _chart(key: str, run: Run, values: ArrayLike, unit: str, words: Words) -> Chart:
    words, years = words.of("policy"), run.years[:-1]
    return Chart(
        words,
        words(f"{key}.title"),
        [
            Line(words("usual"), years, 0 * years, palette.USUAL),
            Line(words("this_scenario"), years, values),
        ],
        y_label=unit,
        digits=2,
        x_range=(int(years[0]), years_in_view(run)[1]),
        description=words(f"{key}.alt"),
    )
