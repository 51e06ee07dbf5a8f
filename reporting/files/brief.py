"""The brief: one HTML file that needs nothing else, and prints on A4 or Letter."""

import base64
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

import jinja2
from matplotlib.figure import Figure

from model.analysis.outcome import outcome
from model.analysis.places.by_state import by_state
from model.analysis.places.layers import LAYERS
from model.constants import FIRST_YEAR, TIPPING_RANGE
from model.parameters import PARAMETERS
from model.sites.geography import has_geography
from reporting.files import canvas, charts, maps, run_tables
from reporting.files.header import parameter_text, stated_parameters
from reporting.files.run_tables import GIGATONNES, MONEY, PER_TONNE, UNITS
from reporting.places import Rows, state_rows
from reporting.study import Study, chosen_year
from reporting.words import LANGUAGES, Words

_PAGE_INCHES = 7.6
_LONGEST_QUERY = 400  # a path of yearly prices would fill a page
_COST_COLUMNS = (
    "net_capture_gt",
    "extra_capture_gt",
    "transfers",
    "discounted_transfers",
    "effective_cost",
)
_COMPARED = ("years", *_COST_COLUMNS, "share_2050", "peak_share", "planner_value", "gain")


def brief_html(study: Study) -> str:
    words, (name, run, usual) = study.words, study.main
    placed, header = has_geography(run.sites), study.header()
    curves = canvas.new_figure(_PAGE_INCHES, 2.7 + 0.2 * (len(study.cases) // 2))
    charts.draw_panels(curves, [["farmland", "carbon"]], study)
    query = "?" + urlencode(run.scenario.to_query() | {"model": run.model_version}, safe=",:")
    return _template().render(
        words=words,
        language=LANGUAGES[words.language],
        title=words("brief.untitled") if name == words("common.this_scenario") else name,
        headline=_headline(study),
        figures=_key_figures(study),
        curves=_embedded(curves, "svg"),
        maps=_maps(study) if placed else [],
        value=_value_rows(study),
        cost=_cost_rows(study) if run.transfer_path.any() else None,
        states=state_rows(by_state(run, usual, study.year), words) if placed else None,
        pins=_pin_rows(study) if study.cases[1:] else None,
        assumptions=_assumption_rows(study),
        year=study.year,
        header=header,
        about=header.to_dict(),
        query=query if len(query) <= _LONGEST_QUERY else "",
    )


def _headline(study: Study) -> str:
    words, (_, run, usual) = study.words, study.main
    found = outcome(run, usual)
    net, extra = found.net_capture_gt, round(found.extra_capture_gt, 1)
    key = "captures" if net >= 0 else "emits"
    result = words(f"brief.{key}", years=found.years, amount=words.number(abs(net), 1))
    against = "better" if extra > 0 else "worse" if extra < 0 else "same"
    if run.scenario == usual.scenario:
        against = "as_usual"
    tipped = run.years[run.agricultural_share >= TIPPING_RANGE[0]]
    tipping = words("brief.tips", year=tipped[0]) if len(tipped) else words("brief.never_tips")
    return (
        f"{words(f'brief.{against}', result=result, extra=words.number(abs(extra), 1))} {tipping}"
    )


def _key_figures(study: Study) -> list[tuple[str, str, str, str]]:
    """Label, number, unit and remark."""
    words, (_, run, usual) = study.words, study.main
    found, year = outcome(run, usual), chosen_year(run.scenario, None)
    share, usual_share = (each.agricultural_share[year - FIRST_YEAR] for each in (run, usual))
    paid = words("brief.paid", amount=words.number(found.transfers, 1), years=found.years)
    values = {"value": run.value.planner_value, "usual": usual.value.planner_value}
    return [
        (
            words("brief.net_capture", years=found.years),
            words.number(found.net_capture_gt, 1, signed=True),
            GIGATONNES,
            words("common.usual_is", value=words.number(usual.net_capture_gt(), 1, signed=True)),
        ),
        (
            words("brief.farmland_in", year=year),
            words.percent(share),
            "",
            words("common.usual_is", value=words.percent(usual_share)),
        ),
        (
            words("column.effective_cost"),
            words.number(found.effective_cost, 2),
            PER_TONNE,
            words("brief.nothing_bought") if found.effective_cost is None else paid,
        ),
        (
            words("column.gain"),
            words.number(found.gain, 1, signed=True),
            words.unit(MONEY),
            words("brief.gain_remark", **{key: words.number(v, 1) for key, v in values.items()}),
        ),
    ]


def _maps(study: Study) -> list[tuple[str, str]]:
    """Title and image of two maps: the farmland, and the layer in view or what has changed."""
    main, words = study.main, study.words
    changed = "change" if main.run.scenario == main.usual.scenario else "difference"
    second = LAYERS[changed] if study.layer.name == "farmland" else study.layer
    found = []
    for layer in (LAYERS["farmland"], second):
        figure = canvas.new_figure(_PAGE_INCHES / 2, 3.2)
        figure.set_dpi(240)
        axes, title = figure.subplots(), maps.map_title(layer, study.year, words)
        maps.add_colour_bar([axes], maps.draw_map(axes, main, layer, study.year, ""), layer, words)
        found.append((title, _embedded(figure, "png")))
    return found


def _value_rows(study: Study) -> Rows:
    words = study.words
    parts = run_tables.value_frame(study.main, study.year).itertuples(index=False)
    rows = [
        [
            words(f"value.{part}"),
            words.number(own, 1),
            words.number(usual, 1),
            words.number(gap, 1, signed=True),
        ]
        for part, own, usual, gap in parts
    ]
    headings = [study.main.name, words("common.usual"), words("column.value_difference")]
    return Rows([words.unit(MONEY), *headings], rows)


def _cost_rows(study: Study) -> Rows:
    columns = ("years", *_COST_COLUMNS)
    costs = run_tables.transfer_cost_frame(study.main, study.year).to_dict("records")
    rows = [[_cell(key, cost[key], study.words) for key in columns] for cost in costs]
    return Rows([_heading(key, study.words) for key in columns], rows)


def _pin_rows(study: Study) -> Rows:
    words = study.words
    outcomes = [outcome(case.run, case.usual).to_dict() for case in study.cases]
    rows = [
        [_heading(key, words), *(_cell(key, each[key], words) for each in outcomes)]
        for key in _COMPARED
    ]
    return Rows([words("column.scenario"), *(case.name for case in study.cases)], rows)


def _assumption_rows(study: Study) -> Rows:
    words, runs = study.words, [case.run for case in study.cases]
    rows = [
        [
            words.with_unit(words(f"parameter.{name}"), PARAMETERS[name].unit),
            *(parameter_text(run.scenario, name, words) for run in runs),
        ]
        for name in stated_parameters(*(run.scenario for run in runs))
    ]
    counts = [words("common.site_count", count=len(run.sites)) for run in runs]
    names = [case.name for case in study.cases]
    return Rows([words("column.parameter"), *names], [*rows, [words("brief.data"), *counts]])


def _heading(column: str, words: Words) -> str:
    unit = UNITS.get(column, "")
    unbroken = "" if unit == "fraction" else words.unit(unit).replace(" ", "\N{NO-BREAK SPACE}")
    return words.with_unit(words(f"column.{column}"), unbroken)


def _cell(column: str, value: float | None, words: Words) -> str:
    if UNITS.get(column) == "fraction":
        return words.percent(value)
    return words.number(value, {"years": 0, "effective_cost": 2}.get(column, 1))


def _embedded(figure: Figure, image: str) -> str:
    kind = "svg+xml" if image == "svg" else image
    return (
        f"data:image/{kind};base64,{base64.b64encode(canvas.image_bytes(figure, image)).decode()}"
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("brief.html")
