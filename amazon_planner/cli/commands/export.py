"""`amazon-planner export` and `report`: a scenario as a file to take away."""

from pathlib import Path
from typing import Annotated, Any
from urllib.parse import parse_qsl

import typer

from amazon_planner.cli.options import Job, command
from amazon_planner.cli.output import progress_bar
from model.errors import InputError
from model.messages import Message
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


@command()
def export(
    scenario: Scenario,
    job: Job,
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
            help="For .csv: years (the default), summary, value, transfer_cost, states, gains, "
            "sites, observed or paths.",
        ),
    ] = None,
    chart: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="For an image: overview (the default), map, farmland, carbon or value.",
        ),
    ] = None,
    plain: Annotated[
        bool,
        typer.Option(
            "--plain",
            help="For .csv: the column names on line 1, and the scenario and credit in columns.",
        ),
    ] = False,
) -> None:
    """Save a scenario as a table, map layers, an image or an animation."""
    view = {"name": name, "language": language, "year": year, "layer": layer}
    _write(scenario, out, pins, job, table=table, chart=chart, plain=plain, **view)


@command()
def report(
    scenario: Scenario,
    job: Job,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The .html file to write.")] = Path(
        "amazon-planner-brief.html"
    ),
    name: Name = "",
    pins: Pins = None,
    language: Language = "en",
    year: Year = None,
    layer: Layer = "farmland",
    offers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Offers in place of the bundled ones.")
    ] = None,
) -> None:
    """Write a self-contained HTML brief that prints well."""
    if out.suffix.lower() != ".html":
        raise InputError(Message("files.brief", path=str(out)))
    view = {"name": name, "language": language, "year": year, "layer": layer}
    _write(scenario, out, pins, job, offers=offers, **view)


def _write(
    scenario: Scenario,
    out: Path,
    pins: list[str] | None,
    job: Job,
    **options: Any,
) -> None:
    from model.analysis.outcome import header
    from model.analysis.warnings import gathered
    from model.solving import solve
    from reporting.files import export as files

    pinned = _pinned(scenario, pins or [])
    checked = {key: value for key, value in options.items() if key not in ("name", "offers")}
    files.check_path(out)
    files.check_options(out.suffix.lower(), scenario, pins=bool(pinned), **checked)
    with progress_bar("Working") as progress:
        run = job.run(solve, scenario, progress=progress)
        runs = {name: job.run(solve, pin) for name, pin in pinned.items()}
        files.export(run, out, pins=runs, cache=job.cache, progress=progress, **options)
    written = header(run.scenario) | {"path": str(out), "bytes": out.stat().st_size}
    named = {options["name"] or Message("files.this_scenario"): run} | runs
    warnings = gathered({name: each.warnings for name, each in named.items()})
    job.show(written, lambda: print(f"Wrote {out}"), warnings=warnings)


def _pinned(scenario: Scenario, pins: list[str]) -> dict[str, Scenario]:
    pinned = {}
    for pin in pins:
        name, _, changes = pin.rpartition("?")
        if not name.strip() or "=" not in changes:
            raise InputError(Message("files.pin", given=pin))
        if name in pinned:
            raise InputError(Message("files.two_pins", name=name))
        fields = parse_qsl(changes, keep_blank_values=True)
        pinned[name] = scenario.replace(**{key.replace("-", "_"): text for key, text in fields})
    return pinned
