"""What happens along the price paths, in a sentence and four figures."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import stdtrit

from model.analysis.gain import valued, whole_value
from model.analysis.outcome import DEFAULT_YEARS, MILESTONE_YEAR
from model.analysis.price_risk.result import PriceRisk
from model.arrays import Floats
from model.constants import BILLION, MEAN_CATTLE_PRICE
from model.prices.setup import price_level
from reporting import describe
from reporting.markup import KeyFigure
from reporting.results.price_risk.spread import spread, spread_label
from reporting.words import NO_NUMBER, Words


def sentence(risk: PriceRisk, words: Words) -> str:
    words, settings = words.of("price_risk"), risk.settings
    level = price_level(risk.scenario)[0]
    low, high = (words.number(level * price, 2) for price in risk.chain.prices)
    constant = whole_value(valued(risk.constant_price).value)
    said = {"low": low, "high": high, "constant": words.number(constant, 1)}
    if risk.simulation is None:
        expected = words.number(whole_value(risk.first_year.judged_value), 1)
        start = words(f"headline.from_{settings.start_price}")
        key = "headline.waiting" if settings.paths else "headline.no_paths"
        return words(key, **said, value=expected, start=start, year=risk.scenario.start_year)
    values, at = _values(risk), _milestone(risk)
    paths = "headline.one_path" if len(values) == 1 else "headline.paths"
    return words(
        "headline.sentence",
        **said,
        paths=words(paths, count=len(values)),
        year=risk.scenario.start_year + at,
        share=words.percent(risk.simulation.trajectories("agricultural_share")[:, at].mean()),
        constant_share=words.percent(risk.constant_price.agricultural_share[at]),
        value=words.number(values.mean(), 1),
    )


def remarks(risk: PriceRisk, words: Words) -> list[str]:
    """How to read the difference, and what it rests on."""
    words, scenario, unseen = words.of("price_risk"), risk.scenario, risk.unseen_years
    found = []
    if len(values := _values(risk)) > 1:
        error = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values))
        difference = values.mean() - whole_value(valued(risk.constant_price).value)
        verdict = "chance" if abs(difference) <= error else "real"
        start = words(f"headline.from_{risk.settings.start_price}")
        found.append(words(f"headline.{verdict}", error=words.number(error, 1), start=start))
    if scenario.cattle_price != MEAN_CATTLE_PRICE:
        found.append(words("headline.scaled"))
    if scenario.xi < math.inf:
        found.append(words("headline.ambiguity"))
        if risk.constant_price.sites.theta_is_reconstructed:
            found.append(words("reconstructed"))
    if unseen:
        found.append(words("headline.unseen", first=unseen[0], last=unseen[-1]))
    return found


def key_figures(risk: PriceRisk, words: Words, provisional: bool = False) -> list[KeyFigure]:
    """A `provisional` carbon price is the one without risk, while this risk's is calibrated."""
    words, constant, start = words.of("price_risk"), risk.constant_price, risk.scenario.start_year
    paths = risk.simulation.paths if risk.simulation else ()
    at, years = _milestone(risk), min(DEFAULT_YEARS, risk.settings.years)

    def figure(
        label: str, unit: str, by_path: Floats, steady: float, write: Callable[[float], str]
    ) -> KeyFigure:
        remark = words("headline.against", value=write(steady))
        if len(by_path) > 1:
            low, high = map(write, spread(by_path))
            said = "headline.same" if low == high else "headline.range"
            among = spread_label(words, len(by_path))
            remark = f"{words(said, low=low, high=high, among=among)}; {remark}"
        return KeyFigure(label, write(by_path.mean()) if paths else NO_NUMBER, unit, remark)

    source = "provisional" if provisional else "calibrated" if risk.calibration else "given"
    return [
        figure(
            words("headline.farmland", year=start + at),
            words("measure.of_land"),
            100 * np.array([path.agricultural_share[at] for path in paths]),
            100 * constant.agricultural_share[at],
            lambda share: words.number(share, 1),
        ),
        figure(
            words("headline.capture", start=start, end=start + years),
            words("unit.gt"),
            np.array([path.course.net_capture[:years].sum() / BILLION for path in paths]),
            constant.net_capture_gt(years),
            lambda tonnes: words.number(tonnes, 1, signed=True),
        ),
        figure(
            words("headline.value"),
            words("unit.billion"),
            _values(risk),
            whole_value(valued(constant).value),
            lambda value: words.number(value, 1),
        ),
        KeyFigure(
            describe.label(words, "carbon_price"),
            words.short(np.ravel(risk.scenario.carbon_price or 0)[0]),
            words("unit.per_tonne"),
            words(f"headline.{source}"),
        ),
    ]


def _values(risk: PriceRisk) -> Floats:
    paths = risk.simulation.paths if risk.simulation else ()
    return np.array([whole_value(path.judged_value) for path in paths])


def _milestone(risk: PriceRisk) -> int:
    """Years from the start to 2050, or to the end of the paths."""
    return min(MILESTONE_YEAR - risk.scenario.start_year, risk.settings.years)
