"""What the plan is worth under price risk, what a deal buys, and the checks on the tree."""

import numpy as np
import pandas as pd

from model.analysis.gain import gain, valued, whole_value
from model.analysis.outcome import DEFAULT_YEARS
from model.analysis.price_risk.result import PriceRisk
from model.analysis.transfer_cost import purchase
from model.prices.simulation import Simulation
from reporting import measures
from reporting.figures import BarChart, Bars, palette
from reporting.results.price_risk.spread import has_tenths, mean_label, spread, spread_label
from reporting.tables import Table
from reporting.value import ValueRow, rows_of, value_title
from reporting.words import Words


def value_table(risk: PriceRisk, words: Words) -> Table:
    """The paths first, then the constant price, then what the planner expects at the start."""
    words, rows, scenario = words.of("price_risk"), _rows(risk, words), risk.scenario
    steady, expected, *by_path = np.array([row.amounts for row in rows]).T
    columns, labels = {"part": [row.label for row in rows]}, {"part": ""}
    notes = [words("parts.expected", year=scenario.start_year, tau=risk.settings.tau)]
    if count := len(by_path):
        columns["mean"], labels["mean"] = np.mean(by_path, axis=0), mean_label(words, count)
        asked, years = risk.settings.paths, risk.settings.years
        notes.insert(0, words("parts.paths", count=count, asked=asked, years=years))
    if count > 1:
        ends = ("p10", "p90") if has_tenths(count) else ("lowest", "highest")
        columns |= dict(zip(ends, spread(by_path), strict=True))
        labels |= {end: words(f"parts.{end}") for end in ends}
    columns |= {"constant_price": steady, "first_year": expected}
    labels["constant_price"] = words("constant")
    labels["first_year"] = words("parts.first_year", year=scenario.start_year)
    if risk.value.uncertainty_cost:
        notes.append(words("parts.doubt"))
    if taxes := risk.value.taxes_and_fees:
        notes.append(words("value.tax_note", amount=words.number(taxes, 1)))
    title = value_title(words, risk.constant_price)
    return Table(title, pd.DataFrame(columns), labels=labels, total=True, notes=notes)


def value_spread(risk: PriceRisk, words: Words) -> BarChart:
    """Each part along the paths, less that at the constant price."""
    words, rows = words.of("price_risk"), _rows(risk, words)
    steady, _, *by_path = np.array([row.amounts for row in rows]).T
    bars, count = [], len(by_path)
    if count:
        bars.append(Bars(mean_label(words, count), np.mean(by_path, axis=0) - steady))
    if count > 1:
        low, high = spread(by_path) - steady
        bars.append(Bars(spread_label(words, count), high, palette.SERIES[4], low))
    return BarChart(
        words,
        words("parts.chart"),
        [row.label for row in rows],
        bars,
        x_label=words("parts.axis"),
        description=words("parts.alt"),
    )


def deal_table(risk: PriceRisk, words: Words, years: int = DEFAULT_YEARS) -> Table:
    """The transfer cost and Brazil's gain, each against business as usual at the same prices."""
    words, constant = words.of("price_risk"), risk.constant_price
    paths, usual_paths = risk.simulation, risk.usual_simulation
    cases = []
    if paths and usual_paths:
        years = min(years, risk.settings.years)
        gained = _mean_value(paths) - _mean_value(usual_paths)
        cases.append((mean_label(words, len(paths.paths)), risk.transfer_cost(years, True), gained))
    expected = words("parts.first_year", year=risk.scenario.start_year)
    cases += [
        (
            words("constant"),
            purchase(constant, constant.usual, years),
            gain(constant, constant.usual),
        ),
        (expected, risk.transfer_cost(years), risk.gain),
    ]
    bought, shown = cases[0][1], (*measures.PURCHASE_MEASURES, "gain")
    return Table(
        words("deal.title"),
        pd.DataFrame(
            {"case": name, **each.to_dict(), "gain": gained} for name, each, gained in cases
        )[["case", *shown]],
        {measure: measures.unit(words, measure) for measure in shown},
        {measure: measures.label(words, measure, bought) for measure in shown} | {"case": ""},
        digits={"effective_cost": 2},
        signed=[measure for measure in shown if measure.endswith(("_gt", "gain"))],
        transposed=True,
        notes=[measures.cost_explained(words, bought)],
    )


def odds_table(risk: PriceRisk, words: Words) -> Table:
    """The chance that the price stays: as fitted, and in the worst case at each branching."""
    words, start = words.of("price_risk"), risk.scenario.start_year
    rows = [(words("worst.chain"), *np.diag(risk.chain.transition))]
    for ahead in range(min(risk.settings.tau, risk.scenario.horizon - 1)):
        label = words("worst.year", year=start + ahead, next=start + ahead + 1)
        rows.append((label, *risk.first_year.stay_probabilities(ahead).values()))
    return Table(
        words("worst.title"),
        pd.DataFrame(rows, columns=["case", "low", "high"]),
        {"low": "fraction", "high": "fraction"},
        {"case": "", "low": words("worst.low"), "high": words("worst.high")},
    )


def length_table(risk: PriceRisk, words: Words) -> Table:
    """The value at each length of the tree. The shorter trees are solved for it."""
    words, values = words.of("price_risk"), risk.value_by_tau
    change = np.diff(values, prepend=np.nan)
    return Table(
        words("length.title"),
        pd.DataFrame({"tau": range(len(values)), "value": values, "change": change}),
        labels={name: words(f"length.{name}") for name in ("tau", "value", "change")},
        digits={"value": 2, "change": 2},
        signed=["change"],
        notes=[words("length.gap", gap=f"{risk.gap:.0e}")],
    )


def _rows(risk: PriceRisk, words: Words) -> list[ValueRow]:
    """At the constant price, expected at the start, and then along each path."""
    paths = risk.simulation.paths if risk.simulation else ()
    steady, expected = valued(risk.constant_price).value, risk.first_year.judged_value
    return rows_of(words, steady, expected, *(path.judged_value for path in paths))


def _mean_value(simulation: Simulation) -> float:
    return float(np.mean([whole_value(path.judged_value) for path in simulation.paths]))
