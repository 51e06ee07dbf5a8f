"""amazon-planner serve"""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from amazon_planner.cli import app
from amazon_planner.cli.options import DataPath


def _option(variable: str, metavar: str, text: str, **limits: Any) -> Any:
    return typer.Option(envvar=f"AMAZON_PLANNER_{variable}", metavar=metavar, help=text, **limits)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def serve(
    context: typer.Context,
    port: Annotated[int, _option("PORT", "PORT", "The port.", min=1, max=65535)] = 5006,
    address: Annotated[
        str, _option("ADDRESS", "ADDRESS", "Where to listen; 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    prefix: Annotated[str, _option("PREFIX", "PATH", "Serve under a path, such as /amazon.")] = "",
    allow_websocket_origin: Annotated[
        list[str] | None,
        _option("ORIGIN", "HOST[:PORT]", "The host in visitors' address bars. May be repeated."),
    ] = None,
    num_procs: Annotated[
        int, _option("PROCESSES", "N", "Server processes; 0 is one for each core.", min=0, max=256)
    ] = 1,
    uploads: Annotated[
        bool | None,
        typer.Option("--uploads/--no-uploads", help="Whether visitors may upload their own data."),
    ] = None,
    show: Annotated[bool, typer.Option("--show", help="Open the page in a browser.")] = False,
    data: DataPath = None,
    offers: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own offers, in place of the bundled ones."),
    ] = None,
) -> None:
    """Serve the dashboard.

    Any other option goes to `panel serve`, such as --basic-auth, --oauth-provider, --use-xheaders
    or --log-level.
    """
    # Visitors' jobs are the parallel work, and a process must not have threads when it forks.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    from dashboard.hosting.network import Endpoint
    from dashboard.session import settings

    endpoint = Endpoint(address, port, prefix, tuple(allow_websocket_origin or ()))
    settings.override(data=data, offers=offers, uploads=uploads)

    from dashboard.hosting import server

    server.serve(endpoint, num_procs, context.args, show=show)
