"""`amazon-planner states`, `site` and `layer`: where and when the land changes."""

import math
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.output import number, print_json, print_table
from model.scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame

Year = Annotated[int | None, typer.Option(help="Default: 2050, or the last year if sooner.")]
_YEARS_PRINTED = (2017, 2020, 2025, 2030, 2040, 2050, 2067, 2100)


@app.command()
@scenario_flags()
def states(
    scenario: Scenario,
    year: Year = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Farmland and carbon by state, at the start of a year."""
    from model.analysis.outcome import header
    from model.analysis.places.by_state import APPROXIMATE, UNITS, with_whole
    from model.analysis.places.queries import as_run, state_totals
    from reporting.places import state_rows
    from reporting.study import chosen_year
    from reporting.words import Words

    year = chosen_year(scenario, year)
    run = as_run(scenario, not no_cache, data)
    totals = state_totals(run, year, cache=not no_cache)
    if json:
        *rows, whole = _records(with_whole(totals).reset_index())
        about = {"year": year, "units": UNITS, "note": APPROXIMATE}
        return print_json(header(run.scenario) | about | {"states": rows, "total": whole})
    print_table(
        f"By state, at the start of {year}", *state_rows(totals, Words("en", "report"), narrow=True)
    )
    print(Words("en", "report")("about.state_units"), APPROXIMATE, sep="\n")


@app.command()
@scenario_flags()
def site(
    scenario: Scenario,
    site: Annotated[int, typer.Argument(metavar="ID", help="The site's id.")],
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """One site's path, and why: cattle income against carbon value."""
    from model.analysis.outcome import header
    from model.analysis.places.queries import explain_site
    from reporting import places as readable
    from reporting.words import Words

    story, words = (
        explain_site(scenario, site, cache=not no_cache, data=data),
        Words("en", "report"),
    )
    if json:
        return print_json(header(story.scenario) | story.to_dict())
    paragraphs = [
        f"{readable.site_title(story, words)}: {readable.site_facts(story, words)}",
        *readable.verdicts(story, words),
    ]
    print(*map(textwrap.fill, paragraphs), sep="\n\n", end="\n\n")
    print_table("Present values", *readable.site_accounts(story, words))
    shares = story.share(story.farmland_path)
    path = zip(story.years, story.farmland_path, shares, story.carbon_path, strict=True)
    rows = [
        [str(year), number(farmland, 0), words.percent(share), number(carbon / 1e6)]
        for year, farmland, share, carbon in path
        if year in _YEARS_PRINTED or year == story.years[-1]
    ]
    print_table("Path", ["Year", "Farmland, ha", "Share", "Carbon, Mt CO2e"], rows)


@app.command()
@scenario_flags()
def layer(
    scenario: Scenario,
    name: Annotated[
        str,
        typer.Argument(
            metavar="LAYER",
            help="farmland, change, difference, carbon, reforestation_year, clearing_year, "
            "gamma or theta.",
        ),
    ] = "farmland",
    year: Year = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """A layer of the map, site by site."""
    from model.analysis.outcome import header
    from model.analysis.places.layers import layer_named
    from model.analysis.places.queries import as_run, map_layer
    from reporting.study import chosen_year

    shown, year = layer_named(name), chosen_year(scenario, year)
    run = as_run(scenario, not no_cache, data)
    values = map_layer(run, name, year, cache=not no_cache).to_series()
    if json:
        about = {"layer": name, "unit": shown.unit, "year": year if shown.by_year else None}
        listed = {"site": values.index.tolist(), "value": list(map(_or_null, values))}
        return print_json(header(run.scenario) | about | listed)

    def text(value: float) -> str:
        if math.isnan(value):
            return "never" if shown.is_year else "n/a"
        return f"{value:.0f}" if shown.is_year else number(value, shown.decimals)

    title = f"{shown.label}, {year}" if shown.by_year else shown.label
    print_table(title, ["Site", shown.unit], ([str(i), text(v)] for i, v in values.items()))


def _records(frame: "DataFrame") -> list[dict[str, Any]]:
    return [{key: _or_null(v) for key, v in row.items()} for row in frame.to_dict("records")]


def _or_null(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value
