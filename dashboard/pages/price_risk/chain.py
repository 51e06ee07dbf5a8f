"""The price history with its fitted states, and the worst-case probabilities."""

import math

import numpy as np

from dashboard.components import Card, Html, Line, LineChart, note, palette, paragraph, table
from model.analysis.price_risk.result import PriceRisk
from model.constants import FIRST_YEAR
from model.prices.chain import FittedChain
from model.prices.settings import STATE_NAMES
from reporting.words import Words


class ChainCards:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._prices = LineChart(
            "price_risk.history", words("history.alt"), y_label=words("price_unit"), digits=2
        )
        self._fit, self._stays = Html(), Html()
        self.history = Card(
            words,
            words("history.title"),
            self._prices,
            self._fit,
            explanation=words("history.about"),
        )
        self.worst_case = Card(
            words, words("worst.title"), self._stays, explanation=words("worst.about")
        )

    def show(self, risk: PriceRisk) -> None:
        if isinstance(risk.chain, FittedChain):
            self._show_history(risk.chain)
        self._show_worst_case(risk)

    def _show_history(self, fit: FittedChain) -> None:
        words, (low, high) = self._words, fit.prices
        year, month, price = fit.series.T
        dates = year + (month - 1) / 12
        smoothed = low + (high - low) * fit.high_probability
        fitted = np.where(fit.high_probability > 0.5, high, low)
        self._prices.show(
            [
                Line(
                    words("history.chance"),
                    dates,
                    smoothed,
                    style="area",
                    low=np.full(len(dates), low),
                ),
                Line(words("history.price"), dates, price, palette.INK, width=1.25),
                Line(words("history.state"), dates, fitted),
            ]
        )
        stays = np.diag(fit.transition)
        rows = [
            [words("history.level"), *(words.number(each, 2) for each in fit.prices)],
            [words("history.stays"), *(words.percent(each, 1) for each in stays)],
        ]
        summary = [words("history.stationary", price=words.number(fit.stationary_price, 2))]
        if fit.log_price_sd is not None:
            rows.append([words("history.sd"), *(words.number(sd, 3) for sd in fit.log_price_sd)])
            aic, bic = words.number(fit.aic, 1), words.number(fit.bic, 1)
            summary.append(words("history.criteria", aic=aic, bic=bic))
        header = ["", *(words(f"state.{name}") for name in STATE_NAMES)]
        self._fit.write(
            table(words("history.caption"), header, rows), paragraph(" ".join(summary), muted=True)
        )

    def _show_worst_case(self, risk: PriceRisk) -> None:
        words, first = self._words, risk.first_year
        rows = [
            [words("worst.chain"), *(words.percent(p, 1) for p in np.diag(risk.chain.transition))]
        ]
        for ahead in range(min(risk.settings.tau, risk.scenario.horizon - 1)):
            stays = first.stay_probabilities(ahead).values()
            label = words("worst.year", year=FIRST_YEAR + ahead, next=FIRST_YEAR + ahead + 1)
            rows.append([label, *(words.percent(stay, 1) for stay in stays)])
        header = ["", words("worst.low"), words("worst.high")]
        self._stays.write(
            table(words("worst.title"), header, rows),
            risk.settings.price_xi == math.inf and note(words("worst.trusted")),
        )
