"""`amazon-planner export` and `report`: a scenario as a file to take away."""

from pathlib import Path
from typing import Annotated, Any
from urllib.parse import parse_qsl

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath, Json, NoCache, scenario_flags
from amazon_planner.cli.output import print_json, progress_bar
from model.errors import InputError
from model.scenario import Scenario

Name = Annotated[str, typer.Option(metavar="TEXT", help="What to call the scenario.")]
Language = Annotated[str, typer.Option(metavar="en|pt", help="Of the words and numbers.")]
Year = Annotated[
    int | None, typer.Option(help="The year of maps and of tables of places. Default: 2050.")
]
Layer = Annotated[str, typer.Option(metavar="NAME", help="The map's layer: see the layer command.")]
Pins = Annotated[
    list[str] | None,
    typer.Option(
        "--pin",
        metavar="NAME?CHANGES",
        help="A scenario to set beside it, by what it changes from the flags: "
        "'Cautious?transfer=10&xi=1'. May be repeated.",
    ),
]


@app.command()
@scenario_flags()
def export(
    scenario: Scenario,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="Its suffix chooses the format: .csv, .xlsx, .nc, .gpkg, .zip (the authors' "
            "Z, X, U and V), .png, .svg, .pdf, .gif or .html.",
        ),
    ],
    name: Name = "",
    pins: Pins = None,
    language: Language = "en",
    year: Year = None,
    layer: Layer = "farmland",
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="For .csv: years (the default), summary, value, transfer_cost, states, sites, "
            "observed or paths.",
        ),
    ] = None,
    chart: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="For an image: overview (the default), map, farmland, carbon or value.",
        ),
    ] = None,
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Save a scenario as a table, map layers, an image or an animation."""
    view = {"name": name, "language": language, "year": year, "layer": layer}
    _write(scenario, out, pins, data, not no_cache, json, table=table, chart=chart, **view)


@app.command()
@scenario_flags()
def report(
    scenario: Scenario,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The .html file to write.")] = Path(
        "amazon-planner-brief.html"
    ),
    name: Name = "",
    pins: Pins = None,
    language: Language = "en",
    year: Year = None,
    layer: Layer = "farmland",
    data: DataPath = None,
    no_cache: NoCache = False,
    json: Json = False,
) -> None:
    """Write a self-contained HTML brief that prints well."""
    if out.suffix.lower() != ".html":
        raise InputError(f"the brief is an HTML file: end {out} in .html, and print that for a PDF")
    view = {"name": name, "language": language, "year": year, "layer": layer}
    _write(scenario, out, pins, data, not no_cache, json, **view)


def _write(
    scenario: Scenario,
    out: Path,
    pins: list[str] | None,
    data: Path | None,
    cache: bool,
    json: bool,
    **options: Any,
) -> None:
    from model.analysis.outcome import header
    from model.solving import solve
    from reporting.files import export as files

    pinned = _pinned(scenario, pins or [])
    checked = {key: value for key, value in options.items() if key != "name"}
    files.check_path(out)
    files.check_options(out.suffix.lower(), scenario, pins=bool(pinned), **checked)
    with progress_bar("Working") as progress:
        run = solve(scenario, cache, data=data, progress=progress)
        runs = {name: solve(pin, cache, data=data) for name, pin in pinned.items()}
        files.export(run, out, pins=runs, cache=cache, progress=progress, **options)
    if json:
        return print_json(header(run.scenario) | {"path": str(out), "bytes": out.stat().st_size})
    print(f"Wrote {out}")


def _pinned(scenario: Scenario, pins: list[str]) -> dict[str, Scenario]:
    pinned = {}
    for pin in pins:
        name, _, changes = pin.rpartition("?")
        if not name.strip() or "=" not in changes:
            raise InputError(f"--pin takes a name and changes, as in Low?transfer=10, not {pin!r}")
        if name in pinned:
            raise InputError(f"two pins are named {name!r}")
        fields = parse_qsl(changes, keep_blank_values=True)
        pinned[name] = scenario.replace(**{key.replace("-", "_"): text for key, text in fields})
    return pinned
