"""Places in sentences and formatted rows, alike in the dashboard, the terminal and the brief."""

from typing import NamedTuple

import pandas as pd

from model.analysis.places.by_state import UNITS, with_whole
from model.analysis.places.site_story import Hectare, Reason, SiteStory
from model.constants import FIRST_YEAR
from reporting.study import NOTICEABLE_CHURN
from reporting.words import NO_NUMBER, Words

STATE_COLUMNS = (
    "farmland_ha",
    "agricultural_share",
    "farmland_change_ha",
    "carbon_stock_gt",
    "net_capture_gt",
    "extra_capture_gt",
)


class Rows(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


def site_title(story: SiteStory, words: Words) -> str:
    title = words("site.title", site=story.site)
    return f"{title}, {words.state(story.state)}" if story.state else title


def site_facts(story: SiteStory, words: Words) -> str:
    return words(
        "site.facts",
        land=words.number(story.land, 0),
        share=words.percent(story.share(story.farmland_path)[0]),
        gamma=words.number(story.carbon_density, 0),
        theta=words.number(story.productivity, 2),
    )


def verdicts(story: SiteStory, words: Words) -> list[str]:
    """A paragraph on the forest, one on the farmland, and one on any churning."""
    found = [_verdict(story, use, words) for use in ("forest", "farmland")]
    if story.churned_hectares > NOTICEABLE_CHURN:
        found.append(words("about.churn", hectares=words.number(story.churned_hectares, 0)))
    return found


def _verdict(story: SiteStory, use: str, words: Words) -> str:
    hectare: Hectare = getattr(story, use)

    def compared(key: str, cattle: float, carbon: float) -> str:
        amounts = {"cattle": words.number(cattle, 0), "carbon": words.number(carbon, 0)}
        return words(f"site.{use}_{key}", year=hectare.switch_year, **amounts)

    if hectare.near_horizon:
        at_first = compared("for_now", hectare.cattle_income_2017, hectare.carbon_value_2017)
        return f"{at_first} {words('site.near_horizon', last=story.years[-1])}"
    sentences = [compared(hectare.reason, hectare.cattle_income, hectare.carbon_value)]
    if hectare.switch_year is not None and hectare.switch_year > FIRST_YEAR:
        sentences.append(words("site.waits"))
    if hectare.switching_back > max(hectare.gain, 1):
        sentences.append(words("site.switches_back"))
    if hectare.reason is not Reason.NO_SUCH_LAND and hectare.break_even_price is not None:
        sentences.append(words("site.break_even", price=words.number(hectare.break_even_price, 1)))
    return " ".join(sentences)


def signed_accounts(story: SiteStory, words: Words) -> pd.DataFrame:
    """A column for each use that the site has, signed so that it adds up to its last row."""
    switches = ((story.forest, 1, "clearing"), (story.farmland, -1, "reforesting"))
    columns = {
        words(f"site.{key}", year=hectare.switch_year or FIRST_YEAR): _signed_terms(hectare, sign)
        for hectare, sign, key in switches
        if hectare.reason is not Reason.NO_SUCH_LAND
    }
    accounts = pd.DataFrame(columns)
    unused = [
        term
        for term, values in accounts.iterrows()
        if term in ("clearing_fee", "switching_back") and not values.round().any()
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
        "clearing_fee": -hectare.clearing_fee,
        "adjustment_cost": -hectare.adjustment_cost,
        "switching_back": hectare.switching_back,
        "gain": hectare.gain,
    }


def state_rows(totals: pd.DataFrame, words: Words, *, narrow: bool = False) -> Rows:
    """One year's totals, and the whole in the last row. `narrow` leaves out the first column."""
    columns = STATE_COLUMNS[1:] if narrow else STATE_COLUMNS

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
    return Rows([words("column.state"), *headings], rows)
