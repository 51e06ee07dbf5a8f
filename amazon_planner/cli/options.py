"""The flags that commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError
from model.parameters import PARAMETERS, Kind, Parameter
from model.scenario import DEFAULTS, Scenario
from model.validation import as_text

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]
DataPath = Annotated[
    Path | None,
    typer.Option("--data", metavar="PATH", help="Your own site table, or the authors' folder."),
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="The most that a Pyomo solver may take.")
]
Workers = Annotated[
    int | None, typer.Option(min=1, help="Local processes to use. Default: one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
]

Command = Callable[..., None]

# Flag, the field it fills, the fields it cannot be combined with, and its help.
_PATH_FILES = {
    "cattle_price_file": (
        "cattle_price",
        ("cattle_price",),
        "A table of cattle prices by year, in place of --cattle-price.",
    ),
    "transfer_file": (
        "transfer_table",
        ("transfer", "transfer_table"),
        "A table of transfers by year, in place of --transfer.",
    ),
}


def scenario_flags(*only: str) -> Callable[[Command], Command]:
    """Give a command one flag for each scenario parameter (or for those named).

    The command's first argument, `scenario`, receives the Scenario that they describe.
    """
    names = only or tuple(PARAMETERS)
    files = {name: spec for name, spec in _PATH_FILES.items() if spec[0] in names}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_scenario(**arguments: Any) -> None:
            given = {name: value for name in names if (value := arguments.pop(name)) is not None}
            for name, (field, rivals, _) in files.items():
                if (path := arguments.pop(name)) is not None:
                    given[field] = _read_path(field, path, [r for r in rivals if r in given])
            command(Scenario.from_dict(given), **arguments)

        own = list(inspect.signature(command).parameters.values())[1:]
        arguments = [
            *(_flag(PARAMETERS[name]) for name in names),
            *(
                _argument(name, Path, typer.Option(metavar="FILE", help=spec[2]))
                for name, spec in files.items()
            ),
            *(argument.replace(kind=inspect.Parameter.KEYWORD_ONLY) for argument in own),
        ]
        with_scenario.__signature__ = inspect.Signature(arguments)  # type: ignore[attr-defined]
        with_scenario.__annotations__ = {each.name: each.annotation for each in arguments}
        return with_scenario

    return decorate


def _read_path(field: str, path: Path, rivals: list[str]) -> Any:
    if rivals:
        raise InputError(f"give either {PARAMETERS[rivals[0]].flag} or the file {path}, not both")
    from model.sites import series

    if field == "cattle_price":
        return series.load_cattle_price_path(path)
    return series.load_transfer_table(path)


def _flag(parameter: Parameter) -> inspect.Parameter:
    if parameter.kind is Kind.SWITCH:
        return _argument(parameter.name, bool, typer.Option(parameter.flag, help=parameter.help))
    default = as_text(parameter, DEFAULTS[parameter.name]) or "none"
    unit = f"{parameter.unit}; " if parameter.unit else ""
    # Taken as text, so that the Scenario alone decides what is valid and how to say so.
    option = typer.Option(
        parameter.flag, metavar="VALUE", help=f"{parameter.help} ({unit}default {default})"
    )
    return _argument(parameter.name, str, option)


def _argument(name: str, kind: Any, option: Any) -> inspect.Parameter:
    annotation: Any = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
