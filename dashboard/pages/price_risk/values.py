"""The value and its spread, what the deal buys, the fitted chain, and the checks on the tree."""

import math
from collections.abc import Sequence

from dashboard.components import Card, Html, note, paragraph
from dashboard.figures import Drawing
from dashboard.pages.price_risk.request import Details
from dashboard.saving import TableDownload
from dashboard.view import View
from model.analysis.price_risk.result import PriceRisk
from model.prices.chain import FittedChain
from reporting.results import price_chain
from reporting.results.price_risk import paths, values


class ValueCards:
    def __init__(self, view: View) -> None:
        self._words = words = view.words
        self._parts, self._deal, self._fit = Html(), Html(), Html()
        self._odds, self._lengths, self._download = Html(), Html(), TableDownload(view)
        self._spread = Drawing(view, "price_risk.spread", height=200)
        self._history = Drawing(view, "price_risk.history")
        about = f"{words('value.explained')} {words('parts.about')}"
        self.value = Card(words, "", self._parts, self._download, explanation=about)
        self.deal = Card(words, words("deal.title"), self._deal, explanation=words("deal.about"))
        self._chain = Card(words, "", self._history, self._fit, explanation=words("history.about"))
        self.others = [
            Card(words, words("parts.chart"), self._spread, explanation=words("parts.about")),
            self._chain,
            Card(words, words("worst.title"), self._odds, explanation=words("worst.about")),
            Card(words, words("length.title"), self._lengths, explanation=words("length.about")),
        ]

    def show(self, risk: PriceRisk, details: Details | None, warnings: Sequence[str]) -> None:
        words, table = self._words, values.value_table(risk, self._words)
        self.value.retitle(table.title)
        self._parts.write(table.html(words))
        self._spread.show(values.value_spread(risk, words), risk.scenario, warnings)

        assert isinstance(risk.chain, FittedChain)
        history = price_chain.states(risk.chain, words)
        self._chain.retitle(history.title)
        self._history.show(history, risk.scenario, risk.chain.warnings)
        self._fit.write(price_chain.chain_table(risk.chain, words).html(words))
        trusted = risk.settings.price_xi == math.inf and note(words("worst.trusted"))
        self._odds.write(values.odds_table(risk, words).html(words), trusted)

        waiting = paragraph(words("task.updating"), muted=True)
        self._lengths.write(details.lengths.html(words) if details else waiting)
        self._deal.write(details.deal.html(words) if details and details.deal else waiting)
        if details is None:  # a file must hold the warnings
            self._download.withdraw()
            return
        tables = [table, details.deal] if details.deal else [table]
        if risk.simulation is not None:
            tables.append(paths.paths_table(risk.simulation, words))
        made_by = words("parts.settings", settings=_flags(risk))
        self._download.offer(tables, risk.scenario, warnings, [made_by])


def _flags(risk: PriceRisk) -> str:
    settings = risk.settings.to_dict() | {
        "paths": len(risk.simulation.paths) if risk.simulation else 0
    }
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())
