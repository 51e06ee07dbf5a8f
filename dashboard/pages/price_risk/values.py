"""The headline, the decomposition with its spread, and the value at each length of the tree."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dashboard.components import (
    BarChart,
    Bars,
    Card,
    Html,
    key_figures,
    note,
    palette,
    paragraph,
    table,
    tag,
)
from dashboard.saving import TableDownload
from dashboard.view import View
from model.analysis.price_risk.result import PriceRisk
from model.constants import FIRST_YEAR, MEAN_CATTLE_PRICE
from model.prices.setup import price_level
from reporting.files.tables import Table
from reporting.words import Words

_HEADLINE_YEAR = 2050
_ASIDES = ("taxes_and_fees", "uncertainty_cost")


class Headline:
    def __init__(self, words: Words) -> None:
        self._words, self.html = words, Html()

    def show(self, risk: PriceRisk, provisional: bool) -> None:
        words, scenario = self._words, risk.scenario
        level = price_level(scenario)[0]
        low, high = (words.number(level * price, 2) for price in risk.chain.prices)
        sentence = words(
            "headline.sentence",
            low=low,
            high=high,
            start=high if risk.settings.start_state else low,
            value=words.number(risk.value.planner_value, 1),
            constant=words.number(risk.constant_price.value.planner_value, 1),
        )
        remarks = [
            scenario.cattle_price != MEAN_CATTLE_PRICE and words("headline.scaled"),
            scenario.xi < math.inf and f"{words('headline.ambiguity')} {words('reconstructed')}",
        ]
        self.html.write(
            tag("p", sentence, class_="headline"),
            key_figures(self._figures(risk, provisional)),
            [note(remark) for remark in remarks if remark],
        )

    def _figures(self, risk: PriceRisk, provisional: bool) -> list[tuple[str, str, str, str]]:
        words, constant, simulation = self._words, risk.constant_price, risk.simulation
        first, usual = (
            (totals.cleared[0] - totals.abandoned[0]) / 1e6
            for totals in (risk.first_year.totals, constant.totals)
        )
        at = min(_HEADLINE_YEAR - FIRST_YEAR, risk.settings.years)
        share, spread = risk.first_year.agricultural_share[at], words("fan.expected")
        if simulation is not None:
            shares = simulation.trajectories("agricultural_share")[:, at]
            low, high = (words.percent(each, 2) for each in np.percentile(shares, [10, 90]))
            share, spread = shares.mean(), words("headline.range", low=low, high=high)
        price = np.ravel(risk.scenario.carbon_price or 0)[0]
        source = "provisional" if provisional else "calibrated" if risk.calibration else "given"
        return [
            (
                words("headline.value"),
                words.number(risk.value.planner_value, 1),
                words("unit.billion"),
                words("headline.against", value=words.number(constant.value.planner_value, 1)),
            ),
            (
                words("headline.first_year", year=FIRST_YEAR),
                words.number(first, 2, signed=True),
                words("headline.million_hectares"),
                words("headline.against", value=words.number(usual, 2, signed=True)),
            ),
            (words("headline.farmland", year=FIRST_YEAR + at), words.percent(share, 2), "", spread),
            (
                words("parameter.carbon_price.label"),
                words.short(price),
                words("unit.per_tonne"),
                words(f"headline.{source}"),
            ),
        ]


class ValueCards:
    def __init__(self, view: View) -> None:
        self._words = words = view.words
        self._parts, self._lengths, self._download = Html(), Html(), TableDownload(view)
        self._spread = BarChart(
            "price_risk.spread",
            words("parts.alt"),
            x_label=words("parts.axis"),
            digits=2,
            height=190,
        )
        self.decomposition = Card(
            words,
            words("parts.title"),
            self._parts,
            self._spread,
            self._download,
            explanation=words("parts.about"),
        )
        self.tree_length = Card(
            words, words("length.title"), self._lengths, explanation=words("length.about")
        )

    def show(self, risk: PriceRisk, values: Sequence[float]) -> None:
        """`values` is V(0) … V(τ), or empty while they are awaited."""
        words, parts = self._words, _decomposition(risk)
        labels = {name: words(f"parts.{name}") for name in parts}
        rows = (
            [words(f"value.{part}"), *(words.number(each, 1) for each in row)]
            for part, row in parts.iterrows()
        )
        count = len(risk.simulation.paths) if risk.simulation else 0
        asked, years = risk.settings.paths, risk.settings.years
        self._parts.write(
            table(words("parts.title"), ["", *labels.values()], rows),
            asked > 0
            and paragraph(words("parts.paths", count=count, asked=asked, years=years), muted=True),
        )

        self._show_spread(parts)

        rows = (
            [str(tau), words.number(value, 2), words.number(change, 2, signed=True)]
            for tau, (value, change) in enumerate(
                zip(values, np.diff(values, prepend=np.nan), strict=True)
            )
        )
        header = [words("tau.label"), words("length.value"), words("length.change")]
        self._lengths.write(
            table(words("length.title"), header, rows),
            paragraph(words("length.gap", gap=f"{risk.gap:.0e}"), muted=True),
        )

        units = dict.fromkeys(parts, words("unit.billion"))
        tables = [Table(words("parts.file"), parts, units=units, labels=labels)]
        if risk.simulation is not None:
            tables.append(self._paths_table(risk))
        made_by = words("parts.settings", settings=_settings_text(risk, count))
        self._download.offer(tables, risk.scenario, [made_by])

    def _show_spread(self, parts: pd.DataFrame) -> None:
        words = self._words
        over = parts.drop(list(_ASIDES), errors="ignore")
        over = over.sub(over["constant_price"], axis=0)
        bars = [Bars(words("parts.first_year"), over["first_year"], palette.SERIES[2])]
        if "mean" in over:
            bars.append(Bars(words("parts.band"), over["p90"], start=over["p10"]))
        self._spread.show([words(f"value.{part}") for part in over.index], bars)

    def _paths_table(self, risk: PriceRisk) -> Table:
        units = {
            "cattle_price": self._words("price_unit"),
            "agricultural_share": "fraction",
            "carbon_stock_gt": self._words("unit.gt"),
        }
        assert risk.simulation is not None
        frames = [
            pd.DataFrame(
                {"path": number, "year": risk.simulation.years}
                | {name: pd.Series(getattr(path, name)) for name in units}
            )
            for number, path in enumerate(risk.simulation.paths, 1)
        ]
        return Table(self._words("paths.label"), pd.concat(frames, ignore_index=True), units=units)


def _decomposition(risk: PriceRisk) -> pd.DataFrame:
    columns = {"constant_price": risk.constant_price.value, "first_year": risk.value}
    if (simulation := risk.simulation) is not None:
        columns["mean"] = simulation.value
        columns |= {f"p{percent}": simulation.value_percentile(percent) for percent in (10, 90)}
    frame = pd.DataFrame({name: value.to_dict() for name, value in columns.items()})
    unused = [part for part in _ASIDES if not frame.loc[part].any()]
    return frame.drop(unused).rename_axis("part")


def _settings_text(risk: PriceRisk, paths: int) -> str:
    settings = risk.settings.to_dict() | {"paths": paths}
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())
