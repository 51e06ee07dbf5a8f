"""Places in sentences and formatted rows, alike in the dashboard, the terminal and the brief."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
from numpy.typing import ArrayLike

from model.analysis.places.by_state import APPROXIMATE, UNITS, by_state, with_whole
from model.analysis.places.hectare import Hectare, Reason
from model.analysis.places.site_story import SiteStory
from model.planner.run import Run
from reporting.figures import Line, palette
from reporting.tables import Table
from reporting.words import NO_NUMBER, Words

STATE_COLUMNS = (
    "farmland_ha",
    "agricultural_share",
    "farmland_change_ha",
    "carbon_stock_gt",
    "net_capture_gt",
    "extra_capture_gt",
)


_SHOWN_TIMES = {
    "agricultural_share": 100,
    "farmland_change_ha": 1e-6,
    "carbon_stock_gt": 1,
    "net_capture_gt": 1,
    "extra_capture_gt": 1,
}
_UNPLANNED = {
    "mapped": ("observed", palette.INK, "dots", 0),
    "observed": ("", palette.INK, "solid", 2.5),  # the dots' entry in the legend serves for both
    "assumed": ("assumed", palette.INK, "dotted", 2.5),
    "trend": ("trend", palette.USUAL, "dashed", 1.2),
}


class Rows(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


def site_title(story: SiteStory, words: Words) -> str:
    if story.municipality:
        return words("site.named", name=story.municipality, site=story.site)
    title = words("site.title", site=story.site)
    return f"{title}, {words.state(story.state)}" if story.state else title


def site_facts(story: SiteStory, words: Words) -> str:
    facts = words(
        "site.facts",
        land=words.number(story.land, 0),
        share=words.percent(story.share(story.farmland_path)[0]),
        start=story.years[0],
        gamma=words.number(story.carbon_density, 0),
        theta=words.number(story.productivity, 2),
    )
    if story.protected_hectares < 1:
        return facts
    protected = words.percent(story.protected_hectares / story.forest.hectares, 0)
    return f"{facts} {words('site.protected', share=protected)}"


def verdicts(story: SiteStory, words: Words) -> list[str]:
    """A paragraph on the forest, and one on the farmland."""
    return [" ".join(_verdict(story, use, words)) for use in ("forest", "farmland")]


def _verdict(story: SiteStory, use: str, words: Words) -> Iterator[str]:
    hectare: Hectare = getattr(story, use)

    def compared(key: str, cattle: float, carbon: float) -> str:
        amounts = {"cattle": words.number(cattle, 0), "carbon": words.number(carbon, 0)}
        return words(f"site.{use}_{key}", year=hectare.switch_year, start=story.years[0], **amounts)

    if hectare.near_horizon:
        yield compared("for_now", hectare.cattle_income_2017, hectare.carbon_value_2017)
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


def signed_accounts(story: SiteStory, words: Words) -> pd.DataFrame:
    """A column for each use that the site has, signed so that it adds up to its last row."""
    start = story.years[0]
    switches = ((story.forest, 1, "clearing"), (story.farmland, -1, "reforesting"))
    columns = {
        words(f"site.{key}", year=hectare.switch_year or start): _signed_terms(hectare, sign)
        for hectare, sign, key in switches
        if hectare.reason is not Reason.NO_SUCH_LAND
    }
    accounts = pd.DataFrame(columns)
    unused = [
        term
        for term, values in accounts.iterrows()
        if term in ("payments", "clearing_fee", "switching_back") and not values.round().any()
    ]
    named = accounts.drop(unused).rename(lambda term: words(f"site.{term}"))
    return named.rename_axis(words("site.accounts"))


def site_accounts(story: SiteStory, words: Words) -> Rows:
    accounts = signed_accounts(story, words)
    rows = [
        [str(term), *(words.number(value, 0, signed=True) for value in values)]
        for term, values in accounts.iterrows()
    ]
    return Rows([words("site.accounts"), *accounts], rows)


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


def state_rows(totals: pd.DataFrame, words: Words, *, narrow: bool = False) -> Rows:
    """One year's totals, and the whole in the last row. `narrow` leaves out the first column."""
    words, columns = words.of("report"), STATE_COLUMNS[1:] if narrow else STATE_COLUMNS

    def cell(column: str, value: float) -> str:
        if UNITS[column] == "fraction":
            return NO_NUMBER if pd.isna(value) else words.percent(value)
        signed = any(word in column for word in ("change", "difference", "capture"))
        return words.number(value / 1e6 if UNITS[column] == "ha" else value, 2, signed=signed)

    headings = [words(f"state_column.{name}") for name in columns]
    rows = [
        [words.state(str(state)), *(cell(name, row[name]) for name in columns)]
        for state, row in with_whole(totals).iterrows()
    ]
    return Rows([words("state_column.state"), *headings], rows)


def totals_table(run: Run, usual: Run, year: int, words: Words) -> Table:
    """Land and carbon by state at the start of `year`, and Brazil's in the last row."""
    words = words.of("report")
    frame = with_whole(by_state(run, usual, year))[list(_SHOWN_TIMES)] * pd.Series(_SHOWN_TIMES)
    return Table(
        words("state.caption", year=year),
        frame.rename(words.state),
        labels={name: words(f"state_column.{name}") for name in ("state", *frame)},
        digits=dict.fromkeys(frame, 2) | {"agricultural_share": 1},
        signed=("farmland_change_ha", "net_capture_gt", "extra_capture_gt"),
        total=True,
        notes=[state_units(run, words)],
    )


def unplanned_line(words: Words, name: str, years: ArrayLike, values: ArrayLike) -> Line:
    """Land or carbon that is no plan's: "mapped", "observed", "assumed" or the "trend"."""
    label, colour, style, width = _UNPLANNED[name]
    return Line(label and words.of("explore")(label), years, values, colour, style, width=width)


def state_units(run: Run, words: Words) -> str:
    return words.of("report")("state.units", start=run.scenario.start_year)


def state_caveat(words: Words) -> str:
    """Why a figure by state is less sure than Brazil's."""
    return f"{words.cause(APPROXIMATE)} {words.of('common')('layers.caveat')}"
