"""The `amazon-planner` command. Each module in `commands` adds its commands to `app`.

Those modules import the model inside their functions, so that `--help` loads nothing heavy.
"""

import importlib
import logging
import pkgutil
import sys
from typing import Annotated

import typer

from amazon_planner.cli import commands
from amazon_planner.cli.console import spell_out_what_cannot_be_printed
from amazon_planner.cli.switches import plain_switches
from model.errors import InputError, PlannerError
from model.version import VERSION

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"amazon-planner {VERSION}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Carbon prices and land use in the Brazilian Amazon."""
    if context.invoked_subcommand is None:
        print(context.get_help())


def load_commands() -> typer.Typer:
    """The program, with every command added."""
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}")
    return app


def run(arguments: list[str]) -> int:
    """Run one command; returns the exit status: 2 for bad input, 1 for a failed solve."""
    program = load_commands()
    try:
        status = program(
            plain_switches(arguments), prog_name="amazon-planner", standalone_mode=False
        )
    except PlannerError as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except (typer.Abort, KeyboardInterrupt):
        return _fail("interrupted", 130)
    except Exception as error:
        # Typer does not export the base class of its usage errors.
        if not hasattr(error, "format_message"):
            raise
        return _fail(error.format_message(), 2)
    return status if isinstance(status, int) else 0


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.split()), file=sys.stderr)
    return status


def main() -> None:
    spell_out_what_cannot_be_printed()
    log = logging.StreamHandler()
    log.setFormatter(logging.Formatter("%(kind)s: %(message)s", defaults={"kind": "warning"}))
    logging.basicConfig(handlers=[log], level=logging.WARNING)
    sys.exit(run(sys.argv[1:]))
