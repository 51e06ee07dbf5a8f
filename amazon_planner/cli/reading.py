"""The flags for a user's files: the files of prices, and what a file may not say for itself."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.scenario import Scenario

_PANEL = "Reading your files"
# Each flag's type, the name of its value, and its help.
_SITE_FLAGS = {
    "polygons": (Path, "FILE", "The sites' outlines, if they are not beside --data."),
    "data_key": (str, "COLUMN", "The polygons' column that holds the sites' ids."),
    "data_layer": (str, "NAME", "The layer of polygons, or else the sheet, to read."),
    "data_column": (list[str], "OURS=YOURS", "Your heading for a column: z_2017=pasture."),
    "area_unit": (str, "UNIT", "Of areas whose heading states none: km2, m2, acres. Default: ha."),
}
_PRICE_FLAGS = {
    "price_column": (str, "COLUMN", "The heading of the prices in their file, or a part of it."),
    "price_sheet": (str, "NAME", "The sheet that holds the prices."),
    "price_unit": (str, "UNIT", "In place of what the file states: 'US$/kg', 'R$/arroba'."),
    "exchange_rate": (str, "RATE", "Units of the prices' currency to one US$ of 2017."),
    "price_factor": (str, "FACTOR", "Multiplies the prices, in place of any other conversion."),
}
# The field that each file fills, and the fields that it cannot be combined with.
_PATH_FILES = {
    "cattle_price_file": ("cattle_price", ("cattle_price",), "cattle prices"),
    "transfer_file": ("transfer_table", ("transfer", "transfer_table"), "transfers"),
}
_SERIES = ("series", "price_series")
_PRICE_FILES = (*_SERIES, *_PATH_FILES)


def file_flags(function: Callable[..., None], today: bool = False) -> Callable[..., None]:
    """Add the flags that suit a command's own, and give it what was read in place of the paths.

    A command with the argument `hints` reads its files itself, and gets the flags there.
    """
    own = inspect.signature(function).parameters
    files = {name: spec for name, spec in _PATH_FILES.items() if spec[0] in own}
    has_prices = files or any(name in own for name in _SERIES)
    flags = (_SITE_FLAGS if "data" in own else {}) | (_PRICE_FLAGS if has_prices else {})

    @functools.wraps(function)
    def with_files(**arguments: Any) -> None:
        given = {name: value for name in flags if (value := arguments.pop(name))}
        if "hints" in own:
            arguments["hints"] = given
        elif given or any(arguments[name] for name in files):
            _read_files(arguments, given, today)
        function(**{name: value for name, value in arguments.items() if name not in files})

    added = [
        *(
            _flag(name, Path, "FILE", f"A table of {what} by year, in place of {flag}.")
            for name, (_, rivals, what) in files.items()
            for flag in [PARAMETERS[rivals[0]].flag]
        ),
        *(_flag(name, *spec) for name, spec in flags.items()),
    ]
    kept = [*(each for each in own.values() if each.name != "hints"), *added]
    with_files.__signature__ = inspect.Signature(kept)  # type: ignore[attr-defined]
    with_files.__annotations__ = {each.name: each.annotation for each in kept}
    return with_files


def hints_for(given: dict[str, Any], files: dict[str, Any]) -> dict[str, Any]:
    """For `data` and each file of prices, what the flags say of it.

    Those about prices are for the cattle prices, or for the transfers if only those are given.
    """
    from model.sites.own import SiteHints, named_columns
    from model.sites.series import NO_HINTS, PriceHints

    named = [name for name in _PRICE_FILES if files.get(name)]
    for flag in given:
        if not (files.get("data") or (named and flag in _PRICE_FLAGS)):
            wanted = (
                ["--data"] if flag in _SITE_FLAGS else ["--cattle-price-file", "--price-series"]
            )
            raise InputError(Message("file.flag_alone", flag=_spelled(flag), files=wanted))
    prices = PriceHints(*map(given.get, _PRICE_FLAGS))
    sites = SiteHints(
        given.get("data_key"),
        given.get("data_layer"),
        named_columns(given.get("data_column", [])),
        given.get("area_unit"),
    )
    hints = dict.fromkeys(named, prices) | ({"transfer_file": NO_HINTS} if named[1:] else {})
    return hints | {"data": sites if named else replace(sites, prices=prices)}


def _read_files(arguments: dict[str, Any], given: dict[str, Any], today: bool) -> None:
    from model.sites import series
    from model.sites.own import loaded_sites

    hints = hints_for(given, arguments)
    if arguments.get("data") and given:
        grid = Scenario(sites=arguments.get("sites") or Scenario.sites).sites
        polygons = given.get("polygons")
        arguments["data"] = loaded_sites(arguments["data"], grid, polygons, hints["data"])
    for name in _SERIES:
        if arguments.get(name) and given:
            arguments[name] = series.loaded(series.read_cattle_prices, arguments[name], hints[name])
    for name, (field, rivals, _) in _PATH_FILES.items():
        if not (path := arguments.get(name)):
            continue
        if both := [PARAMETERS[each].flag for each in rivals if arguments.get(each) is not None]:
            raise InputError(Message("command.flag_and_file", flag=both[0], path=str(path)))
        if field == "cattle_price":
            usual = Scenario.today() if today or arguments.get("today") else Scenario()
            start = usual.replace(start_year=arguments.get("start_year") or usual.start_year)
            read = series.read_cattle_price_path
            arguments[field] = series.loaded(read, path, hints[name], start.start_year)
        else:
            arguments[field] = series.loaded(series.read_transfer_table, path, hints[name])


def _flag(name: str, kind: Any, value: str, about: str) -> inspect.Parameter:
    option = typer.Option(_spelled(name), metavar=value, help=about, rich_help_panel=_PANEL)
    annotation: Any = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _spelled(name: str) -> str:
    return "--" + name.replace("_", "-")
