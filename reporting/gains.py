"""Who gains, in rows, sentences and bars."""

import math
from collections.abc import Iterator

import pandas as pd

from model.analysis.places.by_state import with_whole
from model.analysis.places.gains import StateGains
from reporting.places import Rows
from reporting.words import Words


def caption(gains: StateGains, words: Words) -> str:
    years = gains.scenario.years
    return words.of("gains")("caption", first=years[0], last=years[-1])


def is_usual(gains: StateGains) -> bool:
    return gains.scenario.reset("regrowth_cutoff") == gains.scenario.business_as_usual()


def ranked(gains: StateGains) -> pd.DataFrame:
    """The largest gain first, and the uncertainty cost only where there is one."""
    table = gains.table.sort_values("net", ascending=False, kind="stable")
    return table if table["uncertainty_cost"].any() else table.drop(columns="uncertainty_cost")


def rows(gains: StateGains, words: Words) -> Rows:
    """The last row is Brazil's."""
    words, table = words.of("gains"), with_whole(ranked(gains))
    return Rows(
        [words(f"column.{name}") for name in ("state", *table)],
        [
            [words.state(str(state)), *(_money(gains, value, words, True) for value in row)]
            for state, row in table.iterrows()
        ],
    )


def sentences(gains: StateGains, words: Words) -> list[str]:
    """Which states lose, what would make them whole, and what Indigenous lands earn."""
    words = words.of("gains")
    if is_usual(gains):
        return [words("no_deal")]
    return [" ".join(_losses(gains, words)), *_indigenous(gains, words)]


def rules(gains: StateGains, words: Words) -> list[str]:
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
    return [words.of("gains")(f"rule.{name}") for name, needed in applies.items() if needed]


def digits(gains: StateGains) -> int:
    """Enough for three figures of the largest net, however small the data or the deal."""
    largest = gains.table["net"].abs().max()
    return min(max(1, 2 - math.floor(math.log10(largest))), 6) if largest else 1


def _money(gains: StateGains, amount: float, words: Words, signed: bool = False) -> str:
    return words.number(amount, digits(gains), signed=signed)


def _losses(gains: StateGains, words: Words) -> Iterator[str]:
    if not gains.losers:
        yield words("none_lose")
        return
    *most, last = map(words.state, gains.losers)
    states = words("and", most=", ".join(most), last=last) if most else last
    amount = _money(gains, gains.losses, words)
    yield words("many_lose" if most else "one_loses", states=states, amount=amount)
    share = gains.compensation_share
    if share is None:
        yield words("unpaid")
    else:
        yield words("whole" if share <= 1 else "beyond", share=words.percent(share))
    if round(gains.gain, digits(gains)) < 0:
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
