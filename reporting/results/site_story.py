"""One site's story: its paths, its accounts, and the sentences that read them."""

from collections.abc import Iterator

import pandas as pd

from model.analysis.places.hectare import Hectare, Reason
from model.analysis.places.site_story import SiteStory
from reporting.figures import Chart, Figure, Line, palette
from reporting.places import unplanned_line
from reporting.tables import Table
from reporting.words import Words

_YEARS_DRAWN = 50
_SOMETIMES = ("payments", "clearing_fee", "switching_back")  # have a row only where they count


def figures(
    story: SiteStory, words: Words, usual: SiteStory | None = None, year: int | None = None
) -> dict[str, Figure]:
    """Farmland and carbon, beside `usual` if that is given, with a marker at `year`."""
    words = words.of("report")
    uses, midway = (story.forest, story.farmland), story.years[len(story.years) // 2]
    switches = [each for use in uses for each in (use.switch_year, use.back_year) if each]
    early = [each + 10 for each in switches if each < midway]
    last = max(story.years[0] + _YEARS_DRAWN, year or 0, *early)
    shown = story.years <= last
    drawn = [("usual", usual, palette.USUAL), ("this_scenario", story, palette.SCENARIO)]
    farmland, carbon = (
        [
            Line(words(key), each.years[shown], times * each.share(getattr(each, path))[shown], ink)
            for key, each, ink in drawn
            if each
        ]
        for path, times in (("farmland_path", 100), ("carbon_path", 1))
    )
    past = {"mapped": (story.observed_years, story.observed_farmland), **story.recent}
    farmland += [
        unplanned_line(words, name, years, 100 * story.share(hectares))
        for name, (years, hectares) in past.items()
    ]
    return {
        "farmland": Chart(
            words,
            words("site.path"),
            farmland,
            y_suffix="%",
            y_range=(-4, 104),
            marker=year,
            description=words("site.path_alt"),
        ),
        "carbon": Chart(
            words,
            words("site.carbon"),
            carbon,
            digits=0,
            marker=year,
            description=words("site.carbon_alt"),
        ),
    }


def tables(story: SiteStory, words: Words) -> list[Table]:
    return [accounts(story, words)]


def sentence(story: SiteStory, words: Words) -> str:
    return " ".join([f"{title(story, words)}: {facts(story, words)}", *verdicts(story, words)])


def title(story: SiteStory, words: Words) -> str:
    words = words.of("report")
    if story.municipality:
        return words("site.named", name=story.municipality, site=story.site)
    number = words("site.title", site=story.site)
    return f"{number}, {words.state(story.state)}" if story.state else number


def facts(story: SiteStory, words: Words) -> str:
    words = words.of("report")
    said = words(
        "site.facts",
        land=words.number(story.land, 0),
        share=words.percent(story.share(story.farmland_path)[0]),
        start=story.years[0],
        gamma=words.number(story.carbon_density, 0),
        theta=words.number(story.productivity, 2),
    )
    if story.protected_hectares < 1:
        return said
    protected = words.percent(story.protected_hectares / story.forest.hectares, 0)
    return f"{said} {words('site.protected', share=protected)}"


def verdicts(story: SiteStory, words: Words) -> list[str]:
    """A paragraph on the forest, and one on the farmland."""
    return [" ".join(_verdict(story, use, words.of("report"))) for use in ("forest", "farmland")]


def _verdict(story: SiteStory, use: str, words: Words) -> Iterator[str]:
    hectare: Hectare = getattr(story, use)

    def compared(key: str, cattle: float, carbon: float) -> str:
        amounts = {"cattle": words.number(cattle, 0), "carbon": words.number(carbon, 0)}
        return words(f"site.{use}_{key}", year=hectare.switch_year, start=story.years[0], **amounts)

    if hectare.near_horizon:
        yield compared("for_now", hectare.cattle_income_2017, hectare.carbon_value_2017)
        if (hectare.cattle_income_2017 > hectare.carbon_value_2017) == (use == "forest"):
            yield words("site.waits")
        yield words("site.near_horizon", last=story.years[-1])
        return
    yield compared(hectare.reason, hectare.cattle_income, hectare.carbon_value + hectare.payments)
    if hectare.reason is Reason.NO_SUCH_LAND:
        return
    if round(hectare.payments):
        yield words("site.with_payments", amount=words.number(hectare.payments, 0))
    if hectare.switch_year is not None and hectare.switch_year > story.years[0]:
        yield words("site.waits")
    if hectare.switching_back > max(hectare.gain, 1):
        yield words(f"site.{use}_switches_back", year=hectare.back_year)
        if use == "forest" and story.scenario.regrowth_cutoff:
            yield words("site.cutoff")
    if hectare.break_even_price is not None and hectare.break_even_price >= 0:
        yield words("site.break_even", price=words.number(hectare.break_even_price, 1))


def accounts(story: SiteStory, words: Words) -> Table:
    """A column for each use that the site has, signed so that it adds up to its last row."""
    words, start = words.of("report"), story.years[0]
    switches = ((story.forest, 1, "clearing"), (story.farmland, -1, "reforesting"))
    frame = pd.DataFrame(
        {
            words(f"site.{key}", year=hectare.switch_year or start): _signed_terms(hectare, sign)
            for hectare, sign, key in switches
            if hectare.reason is not Reason.NO_SUCH_LAND
        }
    )
    unused = [
        term for term, row in frame.iterrows() if term in _SOMETIMES and not row.round().any()
    ]
    named = frame.drop(unused).rename(lambda term: words(f"site.{term}"))
    return Table(
        words("site.accounts"),
        named.rename_axis(words("site.accounts")),
        digits=dict.fromkeys(frame, 0),
        signed=list(frame),
        total=True,
    )


def path(story: SiteStory, words: Words, usual: SiteStory | None = None) -> Table:
    """A row for each year of the plan."""
    words = words.of("report")
    columns = {
        "agricultural_share": ("fraction", story.share(story.farmland_path)),
        "farmland_ha": ("ha", story.farmland_path),
        "carbon_stock_t": ("t CO2e", story.carbon_path),
    }
    if usual:
        columns["usual_agricultural_share"] = ("fraction", usual.share(usual.farmland_path))
    frame = pd.DataFrame({"year": story.years} | {name: v for name, (_, v) in columns.items()})
    return Table(
        title(story, words),
        frame,
        {name: unit for name, (unit, _) in columns.items()},
        {name: words(f"column.{name}") for name in frame},
        digits={"farmland_ha": 0, "carbon_stock_t": 0},
        figure=figures(story, words, usual)["farmland"],
    )


def _signed_terms(hectare: Hectare, sign: int) -> dict[str, float]:
    return {
        "cattle_income": sign * hectare.cattle_income,
        "carbon_value": -sign * hectare.carbon_value,
        "payments": -sign * hectare.payments,
        "clearing_fee": -hectare.clearing_fee,
        "adjustment_cost": -hectare.adjustment_cost,
        "switching_back": hectare.switching_back,
        "gain": hectare.gain,
    }
