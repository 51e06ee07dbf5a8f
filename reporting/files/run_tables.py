"""The tables of a study. Each stacks the scenario and its pins, told apart by `scenario`."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from model.analysis.gain import HELD_YEARS, valued
from model.analysis.outcome import outcome
from model.analysis.places import by_state
from model.analysis.places.gains import state_gains
from model.analysis.places.layers import LAYERS, layer_values, layers_for, year_index
from model.analysis.places.observed import Phase, observed_totals, unplanned
from model.analysis.transfer_cost import REPORTED_YEARS, purchase
from model.constants import BILLION
from model.planner.run import Run
from model.sites.geography import has_geography, main_state
from reporting import measures
from reporting.files.study import Case, Study
from reporting.layers import layer_label
from reporting.places import state_caveat
from reporting.tables import Table
from reporting.value import value_notes, value_rows
from reporting.words import Words

MONEY, GIGATONNES, PER_TONNE = "US$ billion", "Gt CO2e", "US$/t CO2e"

_GAINS = (
    "cattle_income",
    "payments",
    "forest_services",
    "adjustment_costs",
    "uncertainty_cost",
    "net",
)
_GAIN = "gain_"  # before each of their columns
# Named as on the page. A table's own column says for how many years they count.
_MEASURED = (
    measures.BILL,
    "transfers",
    "net_capture_gt",
    "extra_held_gt",
    "effective_cost",
    "gain",
)

UNITS = {
    **by_state.UNITS,
    **{name: layer.unit for name, layer in LAYERS.items()},
    **dict.fromkeys(("cleared_ha", "abandoned_ha"), "ha"),
    **dict.fromkeys(("usual_agricultural_share", "share_2050", "peak_share"), "fraction"),
    **dict.fromkeys(("usual_carbon_stock_gt", "yearly_capture_gt", "extra_held_gt"), GIGATONNES),
    **dict.fromkeys((_GAIN + term for term in _GAINS), MONEY),
    **dict.fromkeys(("transfer", "effective_cost"), PER_TONNE),
    **dict.fromkeys(("discounted_transfers", "planner_value", "gain", "paid"), MONEY),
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
        "paid": run.payments.total / BILLION,
    }
    return pd.DataFrame(
        {
            "year": run.years,
            "agricultural_share": run.agricultural_share,
            "carbon_stock_gt": run.carbon_stock_gt,
            "farmland_ha": np.append(run.problem.farmland.sum(), run.totals.farmland),
            # Nothing is decided in the last year.
            **{name: np.append(flow, np.nan) for name, flow in flows.items()},
            "usual_agricultural_share": usual.agricultural_share,
            "usual_carbon_stock_gt": usual.carbon_stock_gt,
        }
    )


def summary_frame(case: Case, year: int) -> pd.DataFrame:
    return pd.DataFrame([outcome(case.run, case.usual).to_dict()]).apply(pd.to_numeric)


def value_frame(case: Case, year: int) -> pd.DataFrame:
    """The rows that add up, and after their total whatever else there is to know."""
    runs = (case.run, case.usual)
    rows = {row.term: row.amounts for row in value_rows(Words(), *runs)}
    rows.setdefault("planner_value", tuple(valued(run).value.planner_value for run in runs))
    if case.run.value.taxes_and_fees:
        rows["taxes_and_fees"] = tuple(run.value.taxes_and_fees for run in runs)
    frame = pd.DataFrame.from_dict(rows, "index", columns=["value", "usual_value"])
    frame["value_difference"] = frame["value"] - frame["usual_value"]
    return frame.rename_axis("component").reset_index()


def transfer_cost_frame(case: Case, year: int) -> pd.DataFrame:
    costs = [purchase(case.run, case.usual, years).to_dict() for years in REPORTED_YEARS]
    return pd.DataFrame(costs).drop_duplicates("years").apply(pd.to_numeric)


def states_frame(case: Case, year: int) -> pd.DataFrame:
    frame = by_state.with_whole(by_state.by_state(case.run, case.usual, year)).reset_index()
    frame.insert(1, "year", year)
    return frame


def gains_frame(case: Case, year: int) -> pd.DataFrame:
    gains = by_state.with_whole(state_gains(case.run, case.usual).table)
    return gains.add_prefix(_GAIN).reset_index()


def sites_frame(case: Case, year: int) -> pd.DataFrame:
    run, sites, layers = case.run, case.run.sites, layers_for(case.run)
    farmland, carbon = (state[year_index(run, year)] for state in run.states)
    frame = pd.DataFrame(
        {
            "site": sites.ids,
            **({"label": sites.labels} if sites.labels else {}),
            **({"state": main_state(sites)} if has_geography(sites) else {}),
            **({"municipality": sites.place_names} if sites.place_names else {}),
            "year": year,
            "land_ha": sites.land,
            "farmland_ha": farmland,
            "carbon_stock_t": carbon,
            **{name: layer_values(run, name, year, case.usual) for name in layers},
        }
    )
    return frame.astype({name: "Int64" for name, layer in layers.items() if layer.is_year})


def observed_frame(case: Case, year: int) -> pd.DataFrame:
    sites, mapped = case.run.sites, observed_totals(case.run.sites)
    hectares = dict(zip(mapped.years, mapped.farmland, strict=True))
    if since := unplanned(sites, case.run.scenario.start_year).get(Phase.OBSERVED):
        hectares |= zip(since.years, since.farmland.sum(axis=1), strict=True)
    farmland = np.array(list(hectares.values()))
    shares = {"agricultural_share": farmland / sites.land.sum(), "farmland_ha": farmland}
    return pd.DataFrame({"year": list(hectares), **shares})


def paths_frame(run: Run) -> pd.DataFrame:
    """Z, X, U and V, with a row for each year and site."""
    names = {"Z": "farmland_ha", "X": "carbon_stock_t", "U": "cleared_ha", "V": "abandoned_ha"}
    paths = run.dataset[list(names)].reset_coords(drop=True)
    return paths.to_dataframe().rename(columns=names).reset_index()


FRAMES: dict[str, Callable[[Case, int], pd.DataFrame]] = {
    "years": years_frame,
    "summary": summary_frame,
    "value": value_frame,
    "transfer_cost": transfer_cost_frame,
    "states": states_frame,
    "gains": gains_frame,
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
    notes = [state_caveat(words)] if "state" in frame else []
    if name == "value":
        notes += value_notes(words, study.main.run)
    labels = {column: _label(column, study) for column in frame}
    return Table(words(f"table.{name}"), frame, units_of(frame), labels, notes=notes)


def workbook_tables(study: Study) -> list[Table]:
    """All that the data allows but the sites' paths, which are too long for a sheet."""
    placed = all(has_geography(case.run.sites) for case in study.cases)
    left_out = ("paths",) if placed else ("paths", "states", "gains")
    return [study_table(study, name, for_people=True) for name in FRAMES if name not in left_out]


def _label(column: str, study: Study) -> str:
    words = study.words
    if column in LAYERS:
        return layer_label(words, column)
    if column.startswith(_GAIN):
        term = words.of("gains")(f"column.{column.removeprefix(_GAIN)}")
        return words("column.gain_of", term=term)
    starts = {case.run.scenario.start_year for case in study.cases}
    start = starts.pop() if len(starts) == 1 else words("column.the_start")
    if column in _MEASURED:
        period = words("column.since", start=start)
        return words(f"measure.{column}", period=period, held_years=HELD_YEARS)
    return words(f"column.{column}", start=start)


def units_of(frame: pd.DataFrame) -> dict[str, str]:
    return {column: UNITS[column] for column in frame if column in UNITS}
