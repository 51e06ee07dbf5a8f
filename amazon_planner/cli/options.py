"""What commands share: the scenario's flags, the common options, and the way to show a result."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from amazon_planner.cli import app
from amazon_planner.cli.output import print_json, progress_bar, warn
from amazon_planner.cli.reading import file_flags
from model.parameters import PARAMETERS, TODAY, Kind, Parameter
from model.scenario import DEFAULTS, Scenario
from model.validation import as_text

_Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
_NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]
DataPath = Annotated[
    Path | None,
    typer.Option("--data", metavar="PATH", help="Your own site table, or the authors' folder."),
]
_TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="The most that a Pyomo solver may take.")
]
_Workers = Annotated[
    int | None, typer.Option(min=1, help="Local processes to use. Default: one for each core.")
]
_Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
]

Command = Callable[..., None]
Result = TypeVar("Result")

# For each common option: the name that Typer makes its flag from, its type and its default.
_COMMON = {
    "data": ("data", DataPath, None),
    "time_limit": ("time_limit", _TimeLimit, 600),
    "workers": ("workers", _Workers, None),
    "scheduler": ("scheduler", _Scheduler, None),
    "cache": ("no_cache", _NoCache, False),
    "json": ("json", _Json, False),
}

_TODAY = typer.Option(
    "--today",
    help="Start from today: "
    + " ".join(f"{PARAMETERS[n].flag} {as_text(PARAMETERS[n], v)}" for n, v in TODAY.items())
    + ". Each of those flags overrides it.",
)


@dataclass(frozen=True)
class Job:
    """The common options of one call. `keywords` holds them under the API's own names."""

    keywords: Mapping[str, Any]
    json: bool = False

    @property
    def cache(self) -> bool:
        return self.keywords.get("cache", True)

    @property
    def data(self) -> Any:
        """A path; or the Sites read from it, if flags said how to read it."""
        return self.keywords.get("data")

    def run(
        self, function: Callable[..., Result], /, *given: Any, doing: str = "", **keywords: Any
    ) -> Result:
        """Call `function` with the common options too; with `doing`, under a progress bar."""
        keywords = {**self.keywords, **keywords}
        if not doing:
            return function(*given, **keywords)
        with progress_bar(doing) as progress:
            return function(*given, **keywords, progress=progress)

    def show(
        self,
        result: Any,
        readable: Callable[[], object],
        *,
        extra: Mapping[str, Any] | None = None,
        warnings: Iterable[str] = (),
    ) -> None:
        """Print `result` as JSON, or by calling `readable`, and then its warnings and `warnings`.

        `result` has `to_dict()` and `warnings`, or is that dict itself. `extra` adds to the JSON.
        """
        own = result.get("warnings", ()) if isinstance(result, Mapping) else result.warnings
        every = list(dict.fromkeys([*own, *warnings]))
        if self.json:
            fields = result if isinstance(result, Mapping) else result.to_dict()
            print_json({**fields, **(extra or {}), "warnings": every})
        else:
            readable()
        for warning in every:
            warn(warning)


def command(
    *more: str,
    without: Sequence[str] = (),
    only: Sequence[str] = (),
    name: str | None = None,
    today: bool = False,
) -> Callable[[Command], Command]:
    """Add a command to the program.

    Its argument `job` receives --data, --no-cache and --json as a Job, with `more` ("workers",
    "scheduler", "time_limit") and less `without` ("data", "cache", "json"). If its first argument
    is `scenario`, it gets a flag for each parameter of a Scenario, or for `only` those named. With
    `today`, the scenario starts from today even without --today.
    """
    common = {
        key: spec
        for key, spec in _COMMON.items()
        if key in ("data", "cache", "json", *more) and key not in without
    }

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def with_job(*scenario: Scenario, **arguments: Any) -> None:
            given = {key: arguments.pop(spec[0]) for key, spec in common.items()}
            if "cache" in given:
                given["cache"] = not given["cache"]
            json = given.pop("json", False)
            function(*scenario, job=Job(given, json), **arguments)

        own = inspect.signature(function).parameters
        _sign(
            with_job,
            *(argument for argument in own.values() if argument.name != "job"),
            *(_keyword(*spec) for spec in common.values()),
        )
        whole = (
            _scenario_flags(*only, today=today)(with_job)
            if "scenario" in own
            else file_flags(with_job)
        )
        return app.command(name)(whole)

    return decorate


def _scenario_flags(*only: str, today: bool = False) -> Callable[[Command], Command]:
    """Give a command one flag for each scenario parameter (or for those named).

    The command's first argument, `scenario`, receives the Scenario that they describe.
    """
    names = only or tuple(PARAMETERS)
    has_today = "start_year" in names
    defaults = DEFAULTS | (TODAY if today else {})

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def with_scenario(**arguments: Any) -> None:
            given = {name: value for name in names if (value := arguments.pop(name)) is not None}
            start = TODAY if arguments.pop("today", None) or today else {}
            function(Scenario.from_dict(start | given), **arguments)

        _sign(
            with_scenario,
            *([_argument("today", bool, _TODAY)] if has_today else []),
            *(_flag(PARAMETERS[name], defaults[name]) for name in names),
            *list(inspect.signature(function).parameters.values())[1:],
        )
        return file_flags(with_scenario, today)

    return decorate


def _flag(parameter: Parameter, value: Any) -> inspect.Parameter:
    default = as_text(parameter, value) or "none"
    if parameter.kind is Kind.SWITCH:
        flags = f"{parameter.flag}/--no-{parameter.flag[2:]}"
        option = typer.Option(
            flags, help=f"{parameter.help} (default {default})", show_default=False
        )
        return _argument(parameter.name, bool, option)
    unit = f"{parameter.unit}; " if parameter.unit else ""
    # Taken as text, so that the Scenario alone decides what is valid and how to say so.
    option = typer.Option(
        parameter.flag, metavar="VALUE", help=f"{parameter.help} ({unit}default {default})"
    )
    return _argument(parameter.name, str, option)


def _argument(name: str, kind: Any, option: Any) -> inspect.Parameter:
    return _keyword(name, Annotated[kind | None, option], None)


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, default=default, annotation=annotation)


def _sign(function: Any, *arguments: inspect.Parameter) -> None:
    """Make these the arguments that Typer sees."""
    keywords = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in arguments]
    function.__signature__ = inspect.Signature(keywords)
    function.__annotations__ = {each.name: each.annotation for each in keywords}
