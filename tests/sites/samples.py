"""Small files for the readers' tests, made from the bundled calibration."""

import io
import zipfile

import numpy as np
import pandas as pd
import shapely

from model.paths import DATA_DIR
from model.sites.own import SiteHints, check_upload

REQUIRED = ["id", "z_2017", "zbar_2017", "gamma_fit", "theta_fit"]
HEADER = ",".join(REQUIRED)
CLEAN = f"{HEADER}\n1,1200.5,50000,605.85,0.193\n2,0,1234567.25,587,1.25\n7,30,30,410.1,2.5\n"


def bundled_path(grid):
    return DATA_DIR / "calibration" / f"sites_{grid}.csv"


def bundled_frame(grid=78):
    return pd.read_csv(bundled_path(grid))


def whole_frame(grid=78):
    """With the observed columns too."""
    return bundled_frame(grid).merge(pd.read_csv(DATA_DIR / "observed" / f"sites_{grid}.csv"))


def checked(frame, name="sites.csv", **hints):
    return check_upload({name: frame.to_csv(index=False).encode()}, hints=SiteHints(**hints))


def keys(messages):
    return [each.key.rpartition(".")[2] for each in messages]


def boxes(frame):
    return shapely.box(frame.west, frame.south, frame.east, frame.north)


def write_polygons(path, frame, shapes, crs="EPSG:4326", **options):
    import geopandas

    options["driver"] = {
        ".kml": "LIBKML",
        ".kmz": "LIBKML",
        ".sqlite": "SQLite",
        ".gdb": "OpenFileGDB",
    }.get(path.suffix)
    geopandas.GeoDataFrame(frame, geometry=shapes, crs=4326).to_crs(crs).to_file(path, **options)
    return path


def write_table(path, frame):
    if path.suffix == ".xls":
        return old_workbook(path, [frame.columns, *frame.itertuples(index=False)])
    if path.suffix == ".dta":
        frame.to_stata(path, write_index=False, version=118)
    else:
        (frame.to_parquet if path.suffix == ".parquet" else frame.to_excel)(path, index=False)
    return path


def old_workbook(path, rows):
    import xlwt

    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Plan 1"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell, *[dated] * hasattr(cell, "year"))
    book.save(path)
    return path


def zipped(contents):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return packed.getvalue()


def contents_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def authors_folder(folder, grid=78, order=None):
    """The authors' layout, without the fitting files. Returns the table that it holds."""
    frame = bundled_frame(grid) if order is None else bundled_frame(grid).iloc[order]
    areas = frame[["id", "z_1995", "z_2008", "z_2017", "zbar_1995", "zbar_2017"]]
    decoys = areas.assign(gamma=1.0, theta=2.0, area_forest_2017=frame.zbar_2017 - frame.z_2017)
    decoys.to_csv(folder / f"calibration_{grid}_sites.csv", index=False)
    frame[["gamma_fit", "theta_fit"]].to_csv(
        folder / f"productivity_params_{grid}.csv", index=False
    )
    write_polygons(folder / f"grid_{grid}_sites.geojson", frame[["id"]], boxes(frame), "EPSG:5880")
    prices = pd.read_csv(DATA_DIR / "calibration" / "cattle_price_monthly.csv")
    prices.assign(price=0.5).to_csv(folder / "seriesPriceCattle_prepared.csv", index=False)
    return frame


def fitting_files(folder, frame):
    """γ's files from the bundled regressors, and θ's made up: two municipalities a site."""

    def write(name, table):
        write_polygons(folder / f"{name}.geojson", table, [shapely.box(0, 0, 1, 1)] * len(table))

    def regressors(sites):
        named = sites[["log_hist_precip", "log_hist_temp", "lat", "lon"]]
        return pd.concat([(sites.id * 0 + 1).rename("X1"), named], axis=1).assign(
            latlon=sites.lat * sites.lon
        )

    fine = bundled_frame(1043)
    write("gamma_reg", regressors(fine).join(fine[["log_co2e_ha_2017", "id_group"]]))
    write(f"gamma_fit_{len(frame)}", regressors(frame).join(frame.id_group))
    random, count = np.random.default_rng(0), len(frame) + 1
    towns = pd.DataFrame(random.normal(size=(count, 8)), columns=list("hgfedcba")).assign(h=1.0)
    towns["group_id"] = 100 + np.arange(count) % 5
    slaughter = 4 + 0.3 * towns.g + 0.2 * (towns.group_id - 102) + random.normal(0, 0.2, count)
    write("theta_reg", towns.assign(log_slaughter=slaughter, weights=random.uniform(1, 9, count)))
    overlaps = [
        towns.iloc[shift : count - 1 + shift].assign(id=frame.id.to_numpy(), muni_site_area=area)
        for shift, area in ((0, 3.0), (1, 1.0))
    ]
    write(f"theta_fit_{len(frame)}", pd.concat(overlaps, ignore_index=True))
    return towns
