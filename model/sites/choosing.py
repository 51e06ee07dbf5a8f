"""Which of a user's files is the site table, which the polygons, and which the cattle prices."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from model.sites.authors import grid_of, named
from model.sites.columns import SITE_TABLE
from model.sites.reading import files as source
from model.sites.reading.features import POLYGON_SUFFIXES, UNREAD_SUFFIXES, has_polygons
from model.sites.reading.files import TABLE_SUFFIXES, AnyPath, File
from model.sites.reading.findings import Unreadable, a_few, printable
from model.sites.reading.guard.parts import PART_SUFFIXES
from model.sites.reading.layout import Layout
from model.sites.reading.limits import MAX_TABLES
from model.sites.reading.tables import has_table

_PRICE_STEMS = ("seriespricecattle_prepared", "cattle_price_monthly", "cattle_prices")


@dataclass(frozen=True)
class Chosen:
    main: File  # a table, or polygons that hold the columns themselves
    files: Sequence[File]  # all that came with it
    polygons: File | None = None
    prices: File | None = None
    from_authors: bool = False


def choose_at(path: AnyPath, grid: int, polygons: AnyPath | None, layout: Layout) -> Chosen:
    """From a folder, an archive, or one file and those named like it."""
    location = Path(path).expanduser()
    name = printable(location.name or location)
    given, extra = (None, []) if polygons is None else _polygons_at(Path(polygons).expanduser())
    if _is_folder(location) or location.suffix.casefold() == ".zip":
        return choose_among(name, _around(location), grid, layout, given, extra)
    main, *beside = _around(location)
    if grid_of(main) and not has_table(main, SITE_TABLE) and location.is_file():
        return _authors(main, [*source.in_folder(location.parent, depth=0), *extra], given)
    if main.suffix in PART_SUFFIXES:
        main = next((file for file in beside if file.suffix in (".shp", ".tab", ".mif")), main)
    if holds_polygons(main):
        return Chosen(main, [*beside, *extra], given)
    if not given and not _polygon_files(beside):
        beside = _with_geodatabases(source.unzipped(f for f in beside if f.suffix == ".zip"))
    return Chosen(main, [*beside, *extra], given or _polygons_for(main, beside))


def choose_among(
    name: str,
    files: Sequence[File],
    grid: int,
    layout: Layout,
    polygons: File | None = None,
    extra: Sequence[File] = (),
) -> Chosen:
    """From the files of a folder, an archive or an upload."""
    files = _with_geodatabases(files)
    everything = [*files, *extra]
    if calibrations := [file for file in files if grid_of(file)]:
        main = _one_table(name, calibrations, grid)
        if not has_table(main, SITE_TABLE):
            return _authors(main, everything, polygons)
    tables = [f for f in files if f.suffix in TABLE_SUFFIXES and f.stem not in _PRICE_STEMS]
    if len(tables) > MAX_TABLES:
        raise Unreadable(name, "too_many_tables", limit=MAX_TABLES)
    tables = [file for file in tables if not has_polygons(file)]
    is_mapped = any(map(holds_polygons, files))
    # A lone table is taken as it is, so that what it lacks can be said.
    lone = len(tables) == 1 and (tables[0].suffix != ".txt" or not is_mapped)
    if tables := tables if lone else [file for file in tables if has_table(file, layout)]:
        main = _one_table(name, tables, grid)
        polygons = polygons or _polygons_for(main, files)
    elif is_mapped:
        main = _only_polygons(name, files)
    elif len(files) == 1:
        main = files[0]
    else:
        raise Unreadable(name, "no_table", names=layout.lacking([]))
    return Chosen(main, everything, polygons, _prices(main, files))


def holds_polygons(file: File) -> bool:
    """Whether a file is to be read as polygons, if only to say why it cannot be."""
    return file.suffix in (".json", *UNREAD_SUFFIXES) or has_polygons(file)


def _with_geodatabases(files: Sequence[File]) -> list[File]:
    """A File Geodatabase is a folder, which is listed as one more file."""
    folders = {file.path.parent for file in files if file.suffix == ".gdbtable"}
    return [*files, *(File(path, bytes) for path in sorted(folders) if path.suffix == ".gdb")]


def _polygons_at(path: Path) -> tuple[File, list[File]]:
    files = _with_geodatabases(_around(path))
    if not _is_folder(path) and path.suffix.casefold() != ".zip":
        return files[0], files
    return _only_polygons(printable(path.name), files), files


def _around(path: Path) -> list[File]:
    if _is_folder(path):
        files = source.in_folder(path)
        if any(grid_of(file) or file.suffix in POLYGON_SUFFIXES for file in files):
            return files
        # An archive may hold the polygons, or be just a backup of the tables beside it.
        has_tables = any(file.suffix in TABLE_SUFFIXES for file in files)
        packed = source.unzipped(file for file in files if file.suffix == ".zip")
        return files + [f for f in packed if not (has_tables and f.suffix in TABLE_SUFFIXES)]
    if path.suffix.casefold() == ".zip":
        return source.unzipped([source.on_disk(path)])
    return [source.on_disk(path), *source.with_same_stem(path)]


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False  # reading it will say why


def _authors(main: File, files: Sequence[File], polygons: File | None) -> Chosen:
    polygons = polygons or named(f"grid_{grid_of(main)}_sites", POLYGON_SUFFIXES, files, main)
    return Chosen(main, files, polygons, _prices(main, files), from_authors=True)


def _one_table(name: str, tables: Sequence[File], grid: int) -> File:
    if len(tables) > 1:
        of_grid = [file for file in tables if str(grid) in re.findall(r"\d+", file.stem)]
        if len(of_grid) != 1:
            raise Unreadable(name, "several_tables", names=_listed(of_grid or tables))
        return of_grid[0]
    return tables[0]


def _polygons_for(table: File, files: Sequence[File]) -> File | None:
    found = _polygon_files(files)
    found = [file for file in found if file.stem == table.stem] or found
    if len(found) > 1:
        raise Unreadable(table.name, "several_maps", names=_listed(found))
    return found[0] if found else None


def _only_polygons(name: str, files: Sequence[File]) -> File:
    found = _polygon_files(files) or list(filter(holds_polygons, files))[:1]
    if len(found) != 1:
        raise Unreadable(name, "several_maps" if found else "no_polygons", names=_listed(found))
    return found[0]


def _polygon_files(files: Sequence[File]) -> list[File]:
    found = [file for file in files if file.suffix in (*POLYGON_SUFFIXES, ".parquet")]
    return list(filter(has_polygons, found[: MAX_TABLES + 1]))


def _prices(main: File, files: Sequence[File]) -> File | None:
    found = (named(stem, TABLE_SUFFIXES, files, main) for stem in _PRICE_STEMS)
    return next((file for file in found if file and file is not main), None)


def _listed(files: Sequence[File]) -> list[str]:
    return a_few([file.name for file in files], 4)
