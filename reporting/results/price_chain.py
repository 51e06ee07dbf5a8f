"""The chain of cattle prices, and the monthly prices that it was fitted to."""

import numpy as np
import pandas as pd

from model.prices.chain import FittedChain, PriceChain
from model.prices.settings import STATE_NAMES
from reporting.figures import Chart, Figure, Line, palette
from reporting.tables import Table
from reporting.words import Words

_OUTLOOK_YEARS = 15


def figures(chain: PriceChain, words: Words) -> dict[str, Figure]:
    fitted = {"states": states(chain, words)} if isinstance(chain, FittedChain) else {}
    return {**fitted, "outlook": outlook(chain, words)}


def tables(chain: PriceChain, words: Words) -> list[Table]:
    return [chain_table(chain, words)]


def states(chain: FittedChain, words: Words) -> Chart:
    words, (low, high) = words.of("price_risk"), chain.prices
    year, month, price = chain.series.T
    dates, chance = year + (month - 1) / 12, chain.high_probability
    return Chart(
        words,
        words("history.title", first=int(year[0]), last=int(year[-1])),
        [
            Line(
                words("history.chance"), dates, low + (high - low) * chance, style="area", low=low
            ),
            Line(words("history.price"), dates, price, palette.INK, width=1.25),
            Line(words("history.state"), dates, np.where(chance > 0.5, high, low)),
        ],
        digits=2,
        description=words("history.alt"),
    )


def outlook(chain: PriceChain, words: Words) -> Chart:
    """The expected price in the years after a low one, and after a high one."""
    words, ahead = words.of("price_risk"), range(_OUTLOOK_YEARS + 1)
    expected = np.array([np.linalg.matrix_power(chain.transition, n) @ chain.prices for n in ahead])
    lines = [
        Line(words(f"outlook.{name}"), ahead, prices, colour)
        for name, prices, colour in zip(STATE_NAMES, expected.T, palette.SERIES, strict=False)
    ]
    title, label = words("outlook.title"), words("outlook.ahead")
    return Chart(words, title, lines, x_label=label, years=False, digits=2)


def chain_table(chain: PriceChain, words: Words) -> Table:
    words = words.of("price_risk")
    columns = {
        "state": [words(f"state.{name}") for name in STATE_NAMES],
        "level": chain.prices,
        "stays": np.diag(chain.transition),
        "share": chain.stationary_probabilities or (None, None),
    }
    title = words("history.own")
    notes = [words("history.stationary", price=words.number(chain.stationary_price, 2))]
    if isinstance(chain, FittedChain):
        title = words("history.caption", how=words(f"history.how.{chain.variance or chain.rule}"))
        if chain.log_price_sd is not None:
            columns["sd"] = chain.log_price_sd
            criteria = {"likelihood": chain.log_likelihood, "aic": chain.aic, "bic": chain.bic}
            written = {name: words.number(value, 2) for name, value in criteria.items()}
            notes.append(words("history.criteria", **written))
    return Table(
        title,
        pd.DataFrame(columns),
        {"stays": "fraction", "share": "fraction"},
        {name: words(f"history.{name}") for name in columns} | {"state": ""},
        digits={"level": 2, "sd": 3},
        transposed=True,
        notes=notes,
    )
