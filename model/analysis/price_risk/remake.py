"""Writes the fits, the calibrated prices and the paths that ship; part of `make derived`."""

from collections.abc import Iterator

from model.analysis.price_risk.planning import drawn_histories, price_risk
from model.parallel import map_ordered
from model.prices import shipped
from model.prices.calibration import Past
from model.prices.chain import fit_key, fit_price_chain
from model.prices.first_year import FirstYear
from model.prices.hidden_markov import hidden_markov
from model.prices.paths import History, follow_all, path_key
from model.prices.settings import OPENING_PATHS, PRICE_XI_STOPS, SETTINGS, Settings
from model.scenario import Scenario
from model.sites.bundled import bundled_sites, monthly_cattle_prices
from model.storage.cache import Entry

# What the page shows first: with no query, its business as usual, and with a link that has none.
OPENING_SCENARIOS = (Scenario.today(transfer=10), Scenario.today(), Scenario())


def fits() -> dict[str, Entry]:
    prices = monthly_cattle_prices()[:, 2]
    return {
        fit_key(prices, variance): hidden_markov(prices, variance)
        for variance in map(str, SETTINGS["variance"].choices)
    }


def shipped_pasts() -> Iterator[Past]:
    """From both starts and on both grids: each stop of the doubt, and common variance."""
    cases = [*(Settings(price_xi=doubt) for doubt in PRICE_XI_STOPS), Settings(variance="common")]
    for settings in cases:
        chain = fit_price_chain(settings.variance, cache=False)
        for grid in (1043, 78):
            for scenario in (Scenario(sites=grid), Scenario.today(sites=grid)):
                yield Past(scenario, bundled_sites(grid), chain, settings, chain.series)


def opening_paths(scenario: Scenario) -> tuple[FirstYear, list[History]]:
    risk = price_risk(scenario, False)
    settings = Settings(paths=OPENING_PATHS)
    return risk.first_year, drawn_histories(risk.chain, settings, scenario.seed)


def _followed(scenario: Scenario) -> dict[str, Entry]:
    first, histories = opening_paths(scenario)
    return {path_key(first.case, history): entry for history, entry in follow_all(first, histories)}


def main(workers: int | None = None) -> None:
    entries = fits()
    shipped.write_entries(entries)  # the calibrations rest on the new fits, and the paths on both
    pasts = list(shipped_pasts())
    found = map_ordered(Past.search, pasts, workers=workers)
    shipped.write_entries(entries | {p.key: entry for p, entry in zip(pasts, found, strict=True)})
    paths = map_ordered(_followed, OPENING_SCENARIOS, workers=workers)
    shipped.write_paths({key: entry for each in paths for key, entry in each.items()})
