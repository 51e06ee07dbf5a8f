"""`amazon-planner states`, `site`, `layer` and `backtest`: where and when the land changes."""

import math
import textwrap
from typing import TYPE_CHECKING, Annotated, Any

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.output import number, print_table
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.analysis.places.site_story import SiteStory
    from reporting.tables import Table

Year = Annotated[int | None, typer.Option(help="Default: 2050, or the last year if sooner.")]
_YEARS_PRINTED = (2020, 2025, 2030, 2040, 2050, 2067, 2100)
_BACKTEST_FLAGS = (
    *("sites", "carbon_price", "cattle_price", "xi", "discount_rate", "horizon"),
    *("zeta_u", "zeta_v", "pooled_adjustment"),
)


@command()
def states(scenario: Scenario, job: Job, year: Year = None) -> None:
    """Who gains, by state; and each state's farmland and carbon at the start of a year."""
    from model.analysis.outcome import header
    from model.analysis.places.by_state import APPROXIMATE, UNITS, by_state, with_whole
    from model.analysis.places.queries import as_run, who_gains
    from reporting import places
    from reporting.headline import farmland_year
    from reporting.results import state_gains
    from reporting.words import Words

    run = job.run(as_run, scenario)
    year, words = farmland_year(run) if year is None else year, Words()
    usual, shared = run.usual, who_gains(run, cache=job.cache)
    totals = by_state(run, usual, year)

    def readable() -> None:
        _print(places.totals_table(run, usual, year, words))
        if state_gains.is_usual(shared):
            _say(places.state_caveat(words))
        else:
            _print(state_gains.table(shared, words), state_gains.sentence(shared, words))

    *rows, whole = with_whole(totals).reset_index().replace(math.nan, None).to_dict("records")
    about = header(run.scenario) | {"year": year, "units": UNITS, "note": APPROXIMATE}
    found = {"states": rows, "total": whole, "gains": shared.figures()}
    job.show(about | found, readable, warnings=run.warnings)


@command()
def site(
    scenario: Scenario,
    job: Job,
    site: Annotated[
        str, typer.Argument(metavar="SITE", help="The site's id, or a municipality's name.")
    ],
) -> None:
    """One site's path, and why: cattle income against carbon value."""
    from model.analysis.outcome import header
    from model.analysis.places.queries import explain_site

    story = job.run(explain_site, scenario, site)
    job.show(story, lambda: _print_story(story), extra=header(story.scenario))


def _print_story(story: "SiteStory") -> None:
    from reporting.results import site_story as told
    from reporting.words import Words

    words = Words("en", "report")
    _say(f"{told.title(story, words)}: {told.facts(story, words)}", *told.verdicts(story, words))
    print_table("Present values", *told.accounts(story, words).cells(words))
    shares = story.share(story.farmland_path)
    path = zip(story.years, story.farmland_path, shares, story.carbon_path, strict=True)
    rows = [
        [str(year), number(farmland, 0), words.percent(share), number(carbon / 1e6)]
        for year, farmland, share, carbon in path
        if year in (story.years[0], *_YEARS_PRINTED, story.years[-1])
    ]
    print_table("Planned path", ["Year", "Farmland, ha", "Share", "Carbon, Mt CO2e"], rows)
    if story.namesakes:
        _say(f"Other sites of this municipality: {', '.join(map(str, story.namesakes))}.")


@command()
def layer(
    scenario: Scenario,
    job: Job,
    name: Annotated[
        str,
        typer.Argument(
            metavar="LAYER",
            help="farmland, change, difference, carbon, reforestation_year, clearing_year, "
            "gamma, theta, net_gain, protected or observed_clearing.",
        ),
    ] = "farmland",
    year: Year = None,
) -> None:
    """A layer of the map, site by site. The year may be any from 2017, whatever the start."""
    from model.analysis.outcome import header
    from model.analysis.places.layers import layer_named
    from model.analysis.places.observed import phase
    from model.analysis.places.queries import as_run, map_layer
    from reporting.headline import farmland_year
    from reporting.layers import layer_title
    from reporting.words import Words

    shown = layer_named(name)
    run = job.run(as_run, scenario)
    year = farmland_year(run) if year is None else year
    values = map_layer(run, name, year, cache=job.cache).to_series()
    places = run.sites.place_names

    def text(value: float) -> str:
        if math.isnan(value):
            return "never" if shown.is_year else "n/a"
        return f"{value:.0f}" if shown.is_year else number(value, shown.decimals)

    def readable() -> None:
        columns = {"Site": map(str, values.index), shown.unit: map(text, values)}
        columns |= {"Municipality": map(str, places)} if places else {}
        title = layer_title(Words(), run, name, year)
        print_table(title, list(columns), zip(*columns.values(), strict=True))

    found: dict[str, Any] = {
        "layer": name,
        "unit": shown.unit,
        "year": year if shown.by_year else None,
        "phase": phase(run, year) if shown.by_year else None,
        "site": values.index.tolist(),
        "municipality": places,
        "value": values.replace(math.nan, None).tolist(),
    }
    job.show(header(run.scenario) | found, readable, warnings=run.warnings)


@command(only=_BACKTEST_FLAGS)
def backtest(scenario: Scenario, job: Job) -> None:
    """The planner from 2017, beside the clearing observed since and a naive forecast."""
    from model.analysis.places.history import backtest
    from reporting.results import backtest as history
    from reporting.words import Words

    test, words = job.run(backtest, scenario), Words()

    def readable() -> None:
        _say(history.sentence(test, words), history.details(test, words))
        for table in history.tables(test, words):
            _print(table)
        _say(" ".join(history.limits(test, words)), test.sites.observed_credit)

    job.show(test, readable)


def _print(table: "Table", reading: str = "") -> None:
    from reporting.words import Words

    print_table(table.title, *table.cells(Words()))
    _say(reading, *table.notes)


def _say(*paragraphs: str) -> None:
    for paragraph in filter(None, paragraphs):
        print(textwrap.fill(paragraph, 80), end="\n\n")
