"""A GeoPackage for QGIS: the sites and the states as polygons, and tables to join to them."""

import tempfile
from pathlib import Path

import geopandas
import pandas as pd
import pyogrio

from model.analysis.places.by_state import WHOLE
from model.analysis.places.layers import layer_values
from model.messages import Message
from model.planner.run import Run
from model.sites import geography
from reporting.files import run_tables
from reporting.files.study import Case, Study, chosen_year
from reporting.places import state_caveat

_MOST_PATH_ROWS = 2_000_000  # beyond this, NetCDF is the format for whole paths


def run_geodataframe(run: Run, year: int | None) -> geopandas.GeoDataFrame:
    geography.require_geography(run.sites, Message("files.geodataframe"))
    frame = run_tables.sites_frame(Case("", run, run.usual), chosen_year(run.scenario, year))
    placed = _placed(frame, run)
    placed.attrs["units"] = run_tables.units_of(frame)
    return placed


def geopackage_bytes(study: Study) -> bytes:
    main, year = study.main, study.year_of(study.main)
    geography.require_geography(main.run.sites, Message("files.geopackage"))
    layers: dict[str, pd.DataFrame] = {
        f"sites_pin_{position}" if position else "sites": _sites(case, study.year_of(case))
        for position, case in enumerate(study.cases)
    }
    states = run_tables.states_frame(main, year).merge(run_tables.gains_frame(main, year))
    outlined = geography.state_frame().merge(states[states["state"] != WHOLE], how="right")
    layers["states"] = outlined[[*states, "geometry"]]
    layers["years"] = run_tables.study_table(study, "years").frame
    if main.run.states[0].size <= _MOST_PATH_ROWS:
        layers["paths"] = run_tables.paths_frame(main.run)

    units = {key: unit for f in layers.values() for key, unit in run_tables.units_of(f).items()}
    header = study.header(state_caveat(study.words), study.words("about.map_credit"))
    about = header.rows(units | {"farmland_YEAR": "%"})
    layers["about"] = pd.DataFrame({"key": list(about), "value": list(about.values())})
    # GDAL adds layers only to a file on disk.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.gpkg"
        for name, frame in layers.items():
            pyogrio.write_dataframe(
                frame,
                path,
                layer=name,
                dataset_metadata=about,
                dataset_options={"VERSION": "1.2"},  # older QGIS warns of later versions
            )
        return path.read_bytes()


def _sites(case: Case, year: int) -> pd.DataFrame:
    """With the farmland share at the start and of each decade, ready to style without a join."""
    run = case.run
    decades = [year for year in run.years if year == run.years[0] or year % 10 == 0]
    shares = {f"farmland_{year}": layer_values(run, "farmland", year) for year in decades}
    frame = run_tables.sites_frame(case, year).assign(**shares)
    frame.insert(0, "scenario", case.name)
    return _placed(frame, run)


def _placed(frame: pd.DataFrame, run: Run) -> geopandas.GeoDataFrame:
    return geopandas.GeoDataFrame(frame, geometry=geography.site_frame(run.sites).geometry.copy())
