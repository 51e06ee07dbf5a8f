"""Saving a run in the format that a file's suffix names."""

import os
import re
import unicodedata
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from model.analysis.places.layers import LAYERS, layer_named
from model.analysis.places.queries import as_run, usual_run
from model.atomic import save_bytes
from model.errors import InputError, Progress
from model.planner.run import Run
from model.scenario import Scenario, checked_scenario
from model.sites.bundled import bundled_sites
from model.sites.source import Data
from model.storage.cache import CacheChoice
from reporting.files.run_tables import FRAMES, study_table, workbook_tables
from reporting.files.tables import table_bytes
from reporting.study import Case, Study, chosen_year
from reporting.words import Words

IMAGES = (".png", ".svg", ".pdf")
SUFFIXES = (".csv", ".xlsx", ".nc", ".gpkg", ".zip", *IMAGES, ".gif", ".html")
ONE_RUN_ONLY = (".nc", ".zip", ".gif")
CHARTS = ("overview", "map", "farmland", "carbon", "value")


def export(
    run: Run | Scenario,
    path: str | PathLike[str],
    *,
    name: str = "",
    pins: Mapping[str, Run | Scenario] | None = None,
    language: str = "en",
    year: int | None = None,
    layer: str = "farmland",
    table: str | None = None,
    chart: str | None = None,
    cache: CacheChoice = True,
    data: Data = None,
    progress: Progress | None = None,
) -> Path:
    """Write `run` to `path`, whole or not at all, with its scenario, units, version and credit.

    The suffix chooses the format: .csv (one `table`), .xlsx, .nc, .gpkg, .zip (the authors' text
    files), .png, .svg or .pdf (one `chart`), .gif (the map's `layer` over time), .html (the brief).
    `pins` are other scenarios to set beside it, by name. Maps and tables of places show `year`.
    """
    suffix = check_path(path)
    if not isinstance(pins, Mapping | None):
        raise InputError("pins must be a mapping from names to scenarios or runs")
    check_options(
        suffix,
        run.scenario if isinstance(run, Run) else checked_scenario(run),
        pins=bool(pins),
        language=language,
        year=year,
        layer=layer,
        table=table,
        chart=chart,
    )
    main = as_run(run, cache, data)
    own = None if main.sites == bundled_sites(main.scenario.sites) else main.sites
    runs = [(name, main)]
    for pin_name, pin in (pins or {}).items():
        runs.append((pin_name, pin if isinstance(pin, Run) else as_run(pin, cache, own)))
    # These two hold the plan alone, so business as usual is not solved for them.
    alone = suffix in (".nc", ".zip")
    cases = [Case(label, each, each if alone else usual_run(each, cache)) for label, each in runs]
    study = Study.of(cases, language, year, layer)
    save_bytes(path, study_bytes(study, suffix, table=table, chart=chart, progress=progress))
    return Path(path)


def check_path(path: str | PathLike[str]) -> str:
    """The suffix of `path`, if it can be exported to. Solves nothing and writes nothing."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end it in {', '.join(SUFFIXES)}")
    # Unlike Path's, this function does not raise on a name that is too long.
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(Path(path).parent):  # noqa: PTH112
        raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
    if suffix == ".gpkg":
        from reporting.files.geopackage import geo_libraries

        geo_libraries()
    return suffix


def check_options(
    suffix: str,
    scenario: Scenario,
    *,
    pins: bool,
    language: str,
    year: int | None,
    layer: str,
    table: str | None = None,
    chart: str | None = None,
) -> None:
    """Refuse what `export` could not do, before anything is solved."""
    Words(language, "report")
    chosen_year(scenario, year)
    if not layer_named(layer).by_year and suffix == ".gif":
        moving = ", ".join(name for name, each in LAYERS.items() if each.by_year)
        raise InputError(f"the layer {layer} is the same every year: animate one of {moving}")
    if table is not None and suffix != ".csv":
        raise InputError(f"table chooses what a .csv file holds, not a {suffix} file")
    if chart is not None and suffix not in IMAGES:
        raise InputError(f"chart chooses what an image shows, not a {suffix} file")
    for option, chosen, known in (("table", table, tuple(FRAMES)), ("chart", chart, CHARTS)):
        if chosen is not None and chosen not in known:
            raise InputError(f"{option} must be one of {', '.join(known)}, not {chosen!r}")
    if pins and suffix in ONE_RUN_ONLY:
        raise InputError(f"a {suffix} file holds one scenario: export each pin by itself")


def study_bytes(
    study: Study,
    suffix: str,
    *,
    table: str | None = None,
    chart: str | None = None,
    progress: Progress | None = None,
) -> bytes:
    """The content of a file with one of SUFFIXES."""
    match suffix:
        case ".csv" | ".xlsx":
            one = suffix == ".csv"
            tables = [study_table(study, table or "years")] if one else workbook_tables(study)
            by_state = any("state" in each.frame for each in tables)
            notes = [study.words("about.approximate")] if by_state else []
            return table_bytes(tables, suffix, study.header(*notes))
        case ".nc":
            from model.storage.netcdf import to_bytes

            return to_bytes(study.main.run, scenario_name=study.main.name)
        case ".zip":
            from reporting.files.authors import authors_bytes

            return authors_bytes(study.main.run, study.header(pins=False))
        case ".gpkg":
            from reporting.files.geopackage import geopackage_bytes

            return geopackage_bytes(study)
        case ".gif":
            from reporting.files.animation import animation_bytes

            return animation_bytes(study, progress)
        case ".html":
            from reporting.files.brief import brief_html

            return brief_html(study).encode()
        case _:
            from reporting.files.charts import study_image

            return study_image(study, chart or "overview", suffix.removeprefix("."))


def file_name(*parts: str, suffix: str) -> str:
    """A name that is safe in a header and on any disk, whatever the user typed into `parts`."""
    plain = unicodedata.normalize("NFKD", " ".join(parts)).encode("ascii", "ignore").decode()
    stem = "-".join(["amazon-planner", *re.findall("[a-z0-9]+", plain.lower())])
    return stem[:80].rstrip("-") + suffix
