"""The tables of a study. Each stacks the scenario and its pins, told apart by `scenario`."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from model.analysis.outcome import outcome
from model.analysis.places import by_state
from model.analysis.places.layers import LAYERS, layer_values, year_index
from model.analysis.places.observed import observed_totals
from model.analysis.places.site_story import SiteStory
from model.analysis.transfer_cost import REPORTED_YEARS, transfer_cost
from model.constants import BILLION
from model.planner.run import Run
from model.sites.geography import has_geography, main_state
from reporting.files.tables import Plot, Table
from reporting.places import signed_accounts, site_title
from reporting.study import Case, Study
from reporting.words import Words

MONEY, GIGATONNES, PER_TONNE = "US$ billion", "Gt CO2e", "US$/t CO2e"

UNITS = {
    **by_state.UNITS,
    **{name: layer.unit for name, layer in LAYERS.items()},
    **dict.fromkeys(("cleared_ha", "abandoned_ha"), "ha"),
    **dict.fromkeys(("usual_agricultural_share", "share_2050", "peak_share"), "fraction"),
    **dict.fromkeys(("usual_carbon_stock_gt", "yearly_capture_gt"), GIGATONNES),
    **dict.fromkeys(("transfer", "effective_cost"), PER_TONNE),
    **dict.fromkeys(("discounted_transfers", "planner_value", "gain"), MONEY),
    **dict.fromkeys(("value", "usual_value", "value_difference"), MONEY),
    "carbon_stock_t": "t CO2e",
}


def years_frame(case: Case, year: int) -> pd.DataFrame:
    run, usual = case.run, case.usual
    flows = {
        "cleared_ha": run.totals.cleared,
        "abandoned_ha": run.totals.abandoned,
        "yearly_capture_gt": run.totals.net_capture / BILLION,
        "transfer": run.transfer_path,
    }
    return pd.DataFrame(
        {
            "year": run.years,
            "agricultural_share": run.agricultural_share,
            "carbon_stock_gt": run.carbon_stock_gt,
            "farmland_ha": np.append(run.sites.farmland.sum(), run.totals.farmland),
            # Nothing is decided in the last year.
            **{name: np.append(flow, np.nan) for name, flow in flows.items()},
            "usual_agricultural_share": usual.agricultural_share,
            "usual_carbon_stock_gt": usual.carbon_stock_gt,
        }
    )


def summary_frame(case: Case, year: int) -> pd.DataFrame:
    return pd.DataFrame([outcome(case.run, case.usual).to_dict()]).apply(pd.to_numeric)


def signed_value(run: Run) -> dict[str, float]:
    """With the adjustment costs negative, as on screen, so that the parts add up to the total."""
    return run.value.to_dict() | {"adjustment_costs": -run.value.adjustment_costs}


def value_frame(case: Case, year: int) -> pd.DataFrame:
    """Taxes and the cost of uncertainty have a row only where there are some."""
    frame = pd.DataFrame({"value": signed_value(case.run), "usual_value": signed_value(case.usual)})
    unused = [row for row in ("taxes_and_fees", "uncertainty_cost") if not frame.loc[row].any()]
    frame = frame.drop(unused).assign(value_difference=lambda f: f["value"] - f["usual_value"])
    return frame.rename_axis("component").reset_index()


def transfer_cost_frame(case: Case, year: int) -> pd.DataFrame:
    costs = [transfer_cost(case.run, case.usual, years).to_dict() for years in REPORTED_YEARS]
    return pd.DataFrame(costs).drop_duplicates("years").apply(pd.to_numeric)


def states_frame(case: Case, year: int) -> pd.DataFrame:
    frame = by_state.with_whole(by_state.by_state(case.run, case.usual, year)).reset_index()
    frame.insert(1, "year", year)
    return frame


def sites_frame(case: Case, year: int) -> pd.DataFrame:
    run, sites = case.run, case.run.sites
    farmland, carbon = (state[year_index(run, year)] for state in run.states)
    frame = pd.DataFrame(
        {
            "site": sites.ids,
            **({"state": main_state(sites)} if has_geography(sites) else {}),
            "year": year,
            "land_ha": sites.land,
            "farmland_ha": farmland,
            "carbon_stock_t": carbon,
            **{name: layer_values(run, name, year, case.usual) for name in LAYERS},
        }
    )
    return frame.astype({name: "Int64" for name, layer in LAYERS.items() if layer.is_year})


def observed_frame(case: Case, year: int) -> pd.DataFrame:
    seen = observed_totals(case.run.sites)
    shares = {"agricultural_share": seen.agricultural_share, "farmland_ha": seen.farmland}
    return pd.DataFrame({"year": seen.years, **shares})


def paths_frame(run: Run) -> pd.DataFrame:
    """Z, X, U and V, with a row for each year and site."""
    names = {"Z": "farmland_ha", "X": "carbon_stock_t", "U": "cleared_ha", "V": "abandoned_ha"}
    return run.dataset[list(names)].to_dataframe().rename(columns=names).reset_index()


FRAMES: dict[str, Callable[[Case, int], pd.DataFrame]] = {
    "years": years_frame,
    "summary": summary_frame,
    "value": value_frame,
    "transfer_cost": transfer_cost_frame,
    "states": states_frame,
    "sites": sites_frame,
    "observed": observed_frame,
    "paths": lambda case, year: paths_frame(case.run),
}


def study_table(study: Study, name: str, *, for_people: bool = False) -> Table:
    """One of FRAMES. For people, states and the parts of the value go by name, not by code."""
    words = study.words
    frames = {case.name: FRAMES[name](case, study.year_of(case)) for case in study.cases}
    frame = pd.concat(frames, names=["scenario"]).reset_index(level=0).reset_index(drop=True)
    if for_people and "state" in frame:
        frame["state"] = frame["state"].map(words.state, na_action="ignore")
    if for_people and "component" in frame:
        frame["component"] = [words(f"value.{part}") for part in frame["component"]]
    return _labelled(words(f"table.{name}"), frame, words)


def site_tables(story: SiteStory, usual: SiteStory, words: Words) -> list[Table]:
    """One site's path beside business as usual, and its accounts."""
    path = {
        "year": story.years,
        "agricultural_share": story.share(story.farmland_path),
        "farmland_ha": story.farmland_path,
        "carbon_stock_t": story.carbon_path,
        "usual_agricultural_share": usual.share(usual.farmland_path),
    }
    plot = Plot("year", ("agricultural_share", "usual_agricultural_share"))
    return [
        _labelled(site_title(story, words), pd.DataFrame(path), words, plot),
        Table(words("table.accounts"), signed_accounts(story, words)),
    ]


def workbook_tables(study: Study) -> list[Table]:
    """All that the data allows but the sites' paths, which are too long for a sheet."""
    placed = all(has_geography(case.run.sites) for case in study.cases)
    names = [name for name in FRAMES if name != "paths" and (placed or name != "states")]
    return [study_table(study, name, for_people=True) for name in names]


def _labelled(title: str, frame: pd.DataFrame, words: Words, plot: Plot | None = None) -> Table:
    labels = {key: words(f"{'layer' if key in LAYERS else 'column'}.{key}") for key in frame}
    return Table(title, frame, units_of(frame), labels, plot)


def units_of(frame: pd.DataFrame) -> dict[str, str]:
    return {column: UNITS[column] for column in frame if column in UNITS}
