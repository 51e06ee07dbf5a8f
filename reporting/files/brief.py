"""The brief: one HTML file that needs nothing else, and prints on A4 or Letter."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from model.analysis.gain import HELD_YEARS
from model.analysis.offers.comparison import compare_offers
from model.analysis.outcome import outcome
from model.analysis.places.gains import state_gains
from model.analysis.transfer_cost import REPORTED_YEARS, purchase
from model.constants import FIRST_YEAR, TIPPING_RANGE
from model.errors import InputError, Progress, SolveError
from model.planner.run import Run
from model.scenario import Scenario
from model.sites.geography import has_geography
from model.solving import with_carbon_price
from reporting import describe, markup, measures
from reporting.figures import Figure
from reporting.files.header import stated_parameters
from reporting.files.images import Rows, image_bytes
from reporting.files.printing import PAGE_INCHES, data_address, template
from reporting.files.study import Study
from reporting.headline import headline, key_figures
from reporting.places import state_caveat, totals_table
from reporting.results import offer_comparison
from reporting.results import state_gains as gains_shown
from reporting.results.run import value_table
from reporting.words import LANGUAGES, Words

_LONGEST_QUERY = 400  # a path of yearly prices would fill a page


def brief_html(study: Study, progress: Progress | None = None) -> str:
    words, (name, run, usual) = study.words, study.main
    placed, header = has_geography(run.sites), study.header()
    curves = [[study.figure("farmland"), study.figure("carbon")]]
    value = value_table(run, words, usual=usual)
    figures = key_figures(words, run, usual)
    chosen = describe.changed_among(run.scenario, ["regrowth_cutoff"])
    linked = run.scenario if chosen else run.scenario.reset("regrowth_cutoff")
    query = "?" + urlencode(linked.to_query() | {"model": run.model_version}, safe=",:")
    return template("brief.html").render(
        words=words,
        language=LANGUAGES[words.language],
        title=words("brief.untitled") if name == words("this_scenario") else name,
        headline=f"{headline(words, run, usual)} {_tipping(run, words)}",
        figures=markup.key_figures(figure._replace(about="") for figure in figures),
        curves=_embedded(curves, "svg", PAGE_INCHES, 2.8 + 0.2 * (len(study.cases) // 2)),
        maps=_maps(study) if placed else [],
        value=replace(value, labels={**value.labels, "this_scenario": name}),
        cost=_cost(study),
        pins=_pins(study) if study.cases[1:] else None,
        assumptions=_assumptions(study),
        states=_states(study) if placed else None,
        offers=_offers(study, progress),
        header=header,
        about=header.to_dict(),
        query=query if len(query) <= _LONGEST_QUERY else "",
    )


def _tipping(run: Run, words: Words) -> str:
    tipped = run.years[run.agricultural_share >= TIPPING_RANGE[0]]
    return words("brief.tips", year=tipped[0]) if len(tipped) else words("brief.never_tips")


def _maps(study: Study) -> list[tuple[str, str]]:
    """Title and image of two maps: the farmland, and the layer in view or what has changed."""
    main = study.main
    changed = "change" if main.run.scenario == main.usual.scenario else "difference"
    second = changed if study.layer.name == "farmland" else study.layer.name
    maps = (study.map(layer=layer) for layer in ("farmland", second))
    return [(m.title, _embedded(replace(m, title=""), "png", PAGE_INCHES / 2, 3.25)) for m in maps]


def _cost(study: Study) -> dict[str, Any] | None:
    words, (_, run, usual) = study.words, study.main
    if not run.payments.total.any():
        return None
    periods = list({(each := purchase(run, usual, y)).years: each for y in REPORTED_YEARS}.values())
    shown = (measures.BILL, *(m for m in measures.PURCHASE_MEASURES if m != measures.BILL))
    within = {"period": words("brief.in_the_period"), "held_years": HELD_YEARS}
    rows = [
        [
            f"{words(f'measure.{measure}', **within)} ({measures.unit(words, measure)})",
            *(measures.text(words, measure, getattr(each, measure)) for each in periods),
        ]
        for measure in shown
    ]
    start = run.scenario.start_year
    header = ["", *(words("brief.period", start=start, end=start + each.years) for each in periods)]
    return {
        "table": markup.table(words("brief.cost"), header, rows),
        "note": measures.cost_explained(words, periods[-1]),
    }


def _pins(study: Study) -> Markup:
    words, outcomes = study.words, [outcome(case.run, case.usual) for case in study.cases]
    header = [words("column.scenario"), *(case.name for case in study.cases)]
    rows = measures.rows(words, measures.MEASURES, *outcomes)
    return markup.table(words("brief.pins"), header, rows)


def _assumptions(study: Study) -> Markup:
    words, runs = study.words, [case.run for case in study.cases]
    rows = [
        [
            describe.label(words, name),
            *(describe.value_text(words, name, getattr(run.scenario, name)) for run in runs),
        ]
        for name in stated_parameters(*(run.scenario for run in runs))
    ]
    counts = [words("about.site_count", count=len(run.sites)) for run in runs]
    header = [words("column.parameter"), *(case.name for case in study.cases)]
    return markup.table(words("brief.assumptions"), header, [*rows, [words("brief.data"), *counts]])


def _states(study: Study) -> dict[str, Any]:
    words, (_, run, usual) = study.words, study.main
    gains = state_gains(run, usual)
    totals = totals_table(run, usual, study.year_of(study.main), words)
    found = {"sentence": gains_shown.sentence(gains, words), "totals": totals, "gains": None}
    if gains_shown.is_usual(gains):
        return found | {"caveat": state_caveat(words)}
    bars = gains_shown.bars(gains, words)
    panels = [[bars, study.map(layer="net_gain")]]
    image = _embedded(panels, "png", PAGE_INCHES, 3.4)
    return found | {
        "gains": gains_shown.table(gains, words),
        "image": image,
        "alt": bars.description,
    }


def _offers(study: Study, progress: Progress | None) -> dict[str, Any]:
    words, run = study.words, study.main.run
    try:
        result = compare_offers(
            _as_asked(run), run.cache, offers=study.offers, data=run.sites, progress=progress
        )
    except SolveError as error:  # the rest of the brief still holds
        return {"refusal": words("brief.no_offers", cause=error)}
    chart = offer_comparison.chart(result, words)
    return {
        "intro": words.of("offers")("intro", year=result.scenario.start_year),
        "sentence": offer_comparison.sentence(result, words),
        "image": _embedded(chart, "svg", PAGE_INCHES, 3.5),
        "alt": chart.description,
        "table": offer_comparison.table(result, words, brief=True),
        "terms": [
            (deal.offer.name.said_in(words.language), offer_comparison.modelled(deal, words))
            for deal in result.deals
            if deal.offer
        ],
        "warnings": [words.cause(each) for each in result.warnings if each not in run.warnings],
    }


def _as_asked(run: Run) -> Scenario:
    """Offers are compared from today, where a carbon price that was calibrated is so afresh."""
    scenario = run.scenario.reset("solver", "engine")
    if scenario.start_year != FIRST_YEAR:
        return scenario
    unpriced = scenario.reset("carbon_price")
    try:
        calibrated = with_carbon_price(unpriced, run.cache, data=run.sites)
    except InputError:  # the data has no history
        return scenario
    return unpriced if calibrated.carbon_price == scenario.carbon_price else scenario


def _embedded(figures: Figure | Rows, image: str, width: float, height: float) -> str:
    return data_address(image_bytes(figures, image, size=(width, height)), image)
