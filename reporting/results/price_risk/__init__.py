"""The plan under price risk: what is said of it, its paths, and its values."""

from model.analysis.price_risk.result import PriceRisk
from reporting.figures import Figure
from reporting.results import price_chain
from reporting.results.price_risk import headline, paths, values
from reporting.tables import Table
from reporting.words import Words


def sentence(risk: PriceRisk, words: Words) -> str:
    return " ".join([headline.sentence(risk, words), *headline.remarks(risk, words)])


def figures(risk: PriceRisk, words: Words) -> dict[str, Figure]:
    drawn: dict[str, Figure] = {
        "farmland": paths.fan(risk, words, "agricultural_share"),
        "carbon": paths.fan(risk, words, "carbon_stock_gt"),
    }
    if risk.simulation is not None:
        drawn["value"] = values.value_spread(risk, words)
    return drawn | price_chain.figures(risk.chain, words)


def tables(risk: PriceRisk, words: Words) -> list[Table]:
    shown = [values.value_table(risk, words)]
    if risk.usual is not risk:
        shown.append(values.deal_table(risk, words))
    if risk.first_year.solved.uncertainty_cost:
        shown.append(values.odds_table(risk, words))
    return [*shown, values.length_table(risk, words)]
