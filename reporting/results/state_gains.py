"""Who gains: the states' table, their ranked bars, and what they say."""

import math
from collections.abc import Iterator

import pandas as pd

from model.analysis.places.by_state import with_whole
from model.analysis.places.gains import StateGains
from reporting.figures import BarChart, Bars, Figure, palette
from reporting.headline import listed
from reporting.places import state_caveat
from reporting.tables import Table
from reporting.words import Words


def figures(gains: StateGains, words: Words) -> dict[str, Figure]:
    return {"net": bars(gains, words)}


def tables(gains: StateGains, words: Words) -> list[Table]:
    return [table(gains, words)]


def sentence(gains: StateGains, words: Words) -> str:
    """Which states lose, what would make them whole, and what Indigenous lands earn."""
    words = words.of("gains")
    if is_usual(gains):
        return words("no_deal")
    return " ".join([*_losses(gains, words), *_indigenous(gains, words)])


def is_usual(gains: StateGains) -> bool:
    return gains.scenario.reset("regrowth_cutoff") == gains.scenario.business_as_usual()


def bars(gains: StateGains, words: Words) -> BarChart:
    words, net = words.of("gains"), _ranked(gains)["net"]
    sides = (("gains", net >= 0, palette.SERIES[0]), ("loses", net < 0, palette.WARNING))
    return BarChart(
        words,
        words("bars"),
        [words.state(state) for state in net.index],
        [Bars(words(key), net.where(on), colour) for key, on, colour in sides if on.any()],
        digits=_digits(gains),
        overlaid=True,
        description=words("alt"),
    )


def table(gains: StateGains, words: Words) -> Table:
    """The last row is Brazil's. The notes give the rules for sharing, and the caveat."""
    words, years = words.of("gains"), gains.scenario.years
    frame = with_whole(_ranked(gains)).rename(words.state)
    frame.insert(0, "net", frame.pop("net"))  # so that it stays in view on a narrow screen
    return Table(
        words("caption", first=years[0], last=years[-1]),
        frame,
        labels={name: words(f"column.{name}") for name in ("state", *frame)},
        digits=dict.fromkeys(frame, _digits(gains)),
        signed=list(frame),
        total=True,
        notes=[rules(gains, words), state_caveat(words)],
        figure=bars(gains, words),
    )


def _ranked(gains: StateGains) -> pd.DataFrame:
    """The largest gain first, and the uncertainty cost only where there is one."""
    ranked = gains.table.sort_values("net", ascending=False, kind="stable")
    return ranked if ranked["uncertainty_cost"].any() else ranked.drop(columns="uncertainty_cost")


def rules(gains: StateGains, words: Words) -> str:
    """The rules for sharing that this scenario calls on."""
    scenario = gains.scenario
    applies = {
        "sites": True,
        "forest": scenario.forest_payment,
        "avoided": scenario.avoided_clearing_payment,
        "adjustment": True,
        "uncertainty": gains.table["uncertainty_cost"].any(),
        "taxes": scenario.cattle_tax or scenario.clearing_fee,
        "indigenous": gains.indigenous_payments,
    }
    return " ".join(words.of("gains")(f"rule.{name}") for name, needed in applies.items() if needed)


def _digits(gains: StateGains) -> int:
    """Enough for three figures of the largest net, however small the data or the deal."""
    largest = gains.table["net"].abs().max()
    return min(max(1, 2 - math.floor(math.log10(largest))), 6) if largest else 1


def _money(gains: StateGains, amount: float, words: Words) -> str:
    return words.number(amount, _digits(gains))


def _losses(gains: StateGains, words: Words) -> Iterator[str]:
    if not gains.losers:
        yield words("none_lose")
        return
    states = listed(words, [words.state(code) for code in gains.losers])
    amount = _money(gains, gains.losses, words)
    yield words("many_lose" if gains.losers[1:] else "one_loses", states=states, amount=amount)
    share = gains.compensation_share
    if share is None:
        yield words("unpaid")
    else:
        yield words("whole" if share <= 1 else "beyond", share=words.percent(share))
    if round(gains.gain, _digits(gains)) < 0:
        yield words("brazil_loses")


def _indigenous(gains: StateGains, words: Words) -> Iterator[str]:
    earned = gains.indigenous_payments
    if not earned:
        return
    amount = _money(gains, earned, words)
    if 0 < earned <= gains.payments:
        yield words("indigenous", amount=amount, share=words.percent(earned / gains.payments))
    else:
        yield words("indigenous_only", amount=amount)
