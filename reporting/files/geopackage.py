"""A GeoPackage for QGIS: the sites and the states as polygons, and tables to join to them."""

import tempfile
from pathlib import Path
from types import ModuleType

import pandas as pd
import shapely

from model.analysis.places.by_state import WHOLE
from model.analysis.places.layers import layer_values
from model.optional import import_extra
from model.sites import geography
from reporting.files import run_tables
from reporting.study import Case, Study

_DEGREES = "EPSG:4326"
_MOST_PATH_ROWS = 2_000_000  # beyond this, NetCDF is the format for whole paths


def geo_libraries() -> tuple[ModuleType, ModuleType]:
    purpose = "a GeoPackage"
    return import_extra("geopandas", "geo", purpose), import_extra("pyogrio", "geo", purpose)


def geopackage_bytes(study: Study) -> bytes:
    geopandas, pyogrio = geo_libraries()
    main = study.main
    geography.require_geography(main.run.sites, "a GeoPackage")

    def placed(frame: pd.DataFrame, outlines: object) -> pd.DataFrame:
        return geopandas.GeoDataFrame(frame, geometry=outlines, crs=_DEGREES)

    layers = {
        f"sites_pin_{position}" if position else "sites": placed(
            _sites(case, study.year_of(case)), geography.site_geometries(case.run.sites)
        )
        for position, case in enumerate(study.cases)
    }
    states = run_tables.states_frame(main, study.year)
    states = states[states["state"] != WHOLE]
    outlines = geography.state_geometries()
    layers["states"] = placed(
        states, [outlines.get(code, shapely.MultiPolygon()) for code in states["state"]]
    )
    layers["years"] = run_tables.study_table(study, "years").frame
    if main.run.states[0].size <= _MOST_PATH_ROWS:
        layers["paths"] = run_tables.paths_frame(main.run)

    units = {key: unit for f in layers.values() for key, unit in run_tables.units_of(f).items()}
    header = study.header(study.words("about.approximate"), geography.MAP_CREDIT)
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
    """With the farmland share of 2017 and of each decade, ready to style without a join."""
    run = case.run
    decades = [year for year in run.years if year == run.years[0] or year % 10 == 0]
    shares = {f"farmland_{year}": layer_values(run, "farmland", year) for year in decades}
    frame = run_tables.sites_frame(case, year).assign(**shares)
    frame.insert(0, "scenario", case.name)
    return frame
