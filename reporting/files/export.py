"""Saving a run in the format that a file's suffix names."""

import os
import re
import unicodedata
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from model.analysis.offers.catalogue import OffersChoice
from model.analysis.places.layers import LAYERS, layer_named
from model.analysis.places.queries import as_run, usual_run
from model.atomic import save_bytes
from model.errors import InputError, Progress
from model.messages import Message
from model.planner.run import Run
from model.scenario import Scenario, checked_scenario
from model.sites.bundled import bundled_sites
from model.sites.geography import has_geography
from model.sites.source import Data
from model.storage.cache import CacheChoice
from reporting.files.run_tables import FRAMES, GIGATONNES, MONEY, study_table, workbook_tables
from reporting.files.study import Case, Study, chosen_year
from reporting.files.tables import table_bytes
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
    plain: bool = False,
    offers: OffersChoice = None,
    cache: CacheChoice = True,
    data: Data = None,
    progress: Progress | None = None,
) -> Path:
    """Write a run to a file, whole or not at all, with its scenario, units, warnings and credit.

    Args:
        run: A run, or a scenario to solve.
        path: Its suffix chooses the format: .csv (one `table`), .xlsx, .nc, .gpkg, .zip (the
            authors' text files), .png, .svg or .pdf (one `chart`), .gif (the map's `layer` over
            time) or .html (the brief).
        name: What to call the scenario.
        pins: Other scenarios to set beside it, by name.
        language: "en" or "pt", for words and number formats.
        year: Of maps and of tables of places; by default 2050.
        layer: The map's.
        table: For .csv: years (the default), summary, value, transfer_cost, states, gains, sites,
            observed or paths.
        chart: For an image: overview (the default), map, farmland, carbon or value.
        plain: For .csv: the column names on line 1, with the scenario and the credit in columns
            in place of the lines that start with #.
        offers: For the brief: a file of offers, in place of the bundled ones.
        cache: True, False or a folder.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        The path.
    """
    suffix = check_path(path)
    if not isinstance(pins, Mapping | None):
        raise InputError(Message("files.pins"))
    check_options(
        suffix,
        run.scenario if isinstance(run, Run) else checked_scenario(run),
        pins=bool(pins),
        language=language,
        year=year,
        layer=layer,
        table=table,
        chart=chart,
        plain=plain,
    )
    main = as_run(run, cache, data)
    own = None if main.sites == bundled_sites(main.scenario.sites) else main.sites
    runs = [(name, main)]
    for pin_name, pin in (pins or {}).items():
        runs.append((pin_name, pin if isinstance(pin, Run) else as_run(pin, cache, own)))
    # These two hold the plan alone, so business as usual is not solved again for them.
    alone = suffix in (".nc", ".zip")
    cases = [Case(label, each, each if alone else usual_run(each, cache)) for label, each in runs]
    study = Study.of(cases, language, year, layer, offers)
    content = study_bytes(study, suffix, table=table, chart=chart, plain=plain, progress=progress)
    save_bytes(path, content)
    return Path(path)


def check_path(path: str | PathLike[str]) -> str:
    """The suffix of `path`, if it can be exported to. Solves nothing and writes nothing."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(Message("files.suffix", path=str(path), suffixes=SUFFIXES))
    # Unlike Path's, this function does not raise on a name that is too long.
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(Message("files.is_folder", path=str(path)))
    if not os.path.isdir(Path(path).parent):  # noqa: PTH112
        raise InputError(Message("files.no_folder", path=str(path), folder=str(Path(path).parent)))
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
    plain: bool = False,
) -> None:
    """Refuse what `export` could not do, before anything is solved."""
    Words(language, "report")
    chosen_year(scenario, year)
    if not layer_named(layer).by_year and suffix == ".gif":
        moving = [name for name, each in LAYERS.items() if each.by_year]
        raise InputError(Message("files.still_layer", layer=layer, moving=moving))
    if table is not None and suffix != ".csv":
        raise InputError(Message("files.table", suffix=suffix))
    if plain and suffix != ".csv":
        raise InputError(Message("files.plain", suffix=suffix))
    if chart is not None and suffix not in IMAGES:
        raise InputError(Message("files.chart", suffix=suffix))
    for option, chosen, known in (("table", table, tuple(FRAMES)), ("chart", chart, CHARTS)):
        if chosen is not None and chosen not in known:
            raise InputError(Message("files.choice", name=option, choices=known, given=chosen))
    if pins and suffix in ONE_RUN_ONLY:
        raise InputError(Message("files.one_run", suffix=suffix))


def study_bytes(
    study: Study,
    suffix: str,
    *,
    table: str | None = None,
    chart: str | None = None,
    plain: bool = False,
    progress: Progress | None = None,
) -> bytes:
    """The content of a file with one of SUFFIXES."""
    match suffix:
        case ".csv" | ".xlsx":
            one = suffix == ".csv"
            tables = [study_table(study, table or "years")] if one else workbook_tables(study)
            return table_bytes(tables, suffix, study.header(), plain=plain)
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

            return brief_html(study, progress).encode()
        case _:
            return _image(study, chart or "overview", suffix.removeprefix("."))


def _image(study: Study, chart: str, image: str) -> bytes:
    """The overview has a map if the sites have outlines."""
    from reporting.files.images import image_bytes

    layout = [[chart]]
    if chart == "overview":
        placed = has_geography(study.main.run.sites)
        layout = [["map", "farmland"], ["map", "carbon"]] if placed else [["farmland", "carbon"]]
    units = {"map": study.layer.unit, "farmland": "%", "carbon": GIGATONNES, "value": MONEY}
    units = {name: units[name] for row in layout for name in row}
    figures = {name: study.figure(name) for name in units}
    rows = [[figures[name] for name in row] for row in layout]
    return image_bytes(rows, image, study.header(pins=chart != "map"), units=units)


def file_name(*parts: str, suffix: str) -> str:
    """A name that is safe in a header and on any disk, whatever the user typed into `parts`."""
    plain = unicodedata.normalize("NFKD", " ".join(parts)).encode("ascii", "ignore").decode()
    stem = "-".join(["amazon-planner", *re.findall("[a-z0-9]+", plain.lower())])
    return stem[:80].rstrip("-") + suffix
