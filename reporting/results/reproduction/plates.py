"""The study's figures, in rows that are printed together."""

from collections.abc import Iterator
from dataclasses import replace

from model.analysis.reproduction.parts import LAMBDAS, TRANSFERS
from model.analysis.reproduction.study import Reproduction
from model.analysis.social_cost import climate
from model.analysis.uncertainty.doubt import doubt
from model.analysis.uncertainty.effects import pair
from model.planner.run import Run
from model.prices.chain import fit_price_chain
from model.scenario import Scenario
from model.solving import solve
from reporting.figures import Chart, Figure, Line, palette
from reporting.results import climate as climate_shown
from reporting.results.price_chain import states
from reporting.results.price_risk.paths import fan
from reporting.results.run import site_map, tipping_range, years_in_view
from reporting.results.uncertainty import land, worst_case
from reporting.words import Words

Plate = list[list[Figure]]
_PANEL_TRANSFERS, _PANEL_YEARS = (0, 10, 15, 25), (2027, 2047, 2067)
_SERIES = ("agricultural_share", "carbon_stock_gt")


def by_transfer(study: Reproduction, words: Words) -> dict[str, Figure]:
    words, runs = words.of("reproduction"), _ladder(study)
    colours = (palette.USUAL, *palette.SERIES)

    def lines(name: str, times: float) -> list[Line]:
        return [
            Line(words("at_transfer", transfer=b), run.years, times * getattr(run, name), colour)
            for (b, run), colour in zip(runs.items(), colours, strict=False)
        ]

    years = (runs[0].scenario.start_year, years_in_view(runs[0])[1])
    farmland = lines("agricultural_share", 100)
    return {
        "farmland": Chart(
            words,
            words("farmland_axis"),
            farmland,
            y_suffix="%",
            x_range=years,
            shades=[tipping_range(words)],
        ),
        "carbon": Chart(words, words("carbon_axis"), lines("carbon_stock_gt", 1), x_range=years),
    }


def plates(study: Reproduction, words: Words) -> Iterator[tuple[str, Plate]]:
    words, runs = words.of("reproduction"), _ladder(study)
    start = runs[0].scenario.start_year
    layers = (("farmland", "carbon"), ("gamma", "theta"))
    yield "start", [[site_map(runs[0], words, layer, start) for layer in row] for row in layers]
    for name, chart in by_transfer(study, words).items():
        yield name, [[chart]]

    def panel(transfer: int, year: int) -> Figure:
        drawn = site_map(runs[transfer], words, "farmland", year, usual=runs[0])
        return replace(drawn, title=words("panel", transfer=transfer, year=year))

    yield "panels", [[panel(b, year) for year in _PANEL_YEARS] for b in _PANEL_TRANSFERS]
    yield from _on_ambiguity(study, words)
    yield "price_states", [[states(fit_price_chain(cache=study.cache), words)]]
    yield "fans", [[fan(risk, words, name) for name in _SERIES] for risk in study.fans.values()]
    paths = [climate(lambda_, study.cache) for lambda_ in LAMBDAS]
    series = ("emissions", "scc_per_tonne_co2")
    yield "climate_paths", [[climate_shown.chart(name, paths, words) for name in series]]


def _on_ambiguity(study: Reproduction, words: Words) -> Iterator[tuple[str, Plate]]:
    averse = [solve(Scenario(xi=1, transfer=transfer), study.cache) for transfer in (0, 15)]
    for change, run in zip(("clearing", "reforestation"), averse, strict=True):
        both = pair(run, cache=study.cache)
        counted = land.change_years(both, words, change)
        yield f"{change}_years", [[*land.change_maps(both, words, change)], [counted, counted]]
    sites = averse[0].sites
    doubts = [{name: doubt(run, name) for name in ("gamma", "theta")} for run in averse]
    densities: Plate = [
        [
            worst_case.site_densities(sites, each, words, name, int(each.relative_entropy.argmax()))
            for name, each in found.items()
        ]
        for found in doubts
    ]
    yield "densities", densities
    yield "entropy", [[worst_case.entropy_map(sites, found, words) for found in doubts]]


def _ladder(study: Reproduction) -> dict[int, Run]:
    return {transfer: solve(Scenario(transfer=transfer), study.cache) for transfer in TRANSFERS}
