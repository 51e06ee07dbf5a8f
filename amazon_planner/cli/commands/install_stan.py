"""`amazon-planner install-stan`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from model.messages import Message
from model.scenario import Scenario


@command(without=["cache"])
def install_stan(
    job: Job,
    release: Annotated[
        str | None,
        typer.Option(metavar="X.Y.Z", help="Get this CmdStan, even if another is there."),
    ] = None,
    cores: Annotated[int, typer.Option(min=1, help="Compilers to run at once.")] = 2,
) -> None:
    """Get CmdStan from GitHub unless a recent one is there, and compile the Stan programs.

    With --data, first check that the data has what the Stan engine needs.
    """
    from model.ambiguity import cmdstan

    chosen = os.environ.get("CMDSTAN")  # before cmdstanpy writes there
    if job.data is not None:
        from model.ambiguity.baseline import baseline
        from model.sites.source import sites_for

        baseline(sites_for(Scenario(), job.data))
    if release is None and cmdstan.is_available():
        folder = cmdstan.require_cmdstan()
    else:
        cmdstan.check_installable(release)
        print("Getting and building CmdStan; this takes several minutes.", file=sys.stderr)
        folder = cmdstan.install(release, cores)
    print("Compiling the Stan programs, if that has not been done.", file=sys.stderr)
    programs = {name: str(cmdstan.compiled(name)) for name in cmdstan.PROGRAMS}
    is_hidden = chosen and Path(chosen).resolve() != folder
    job.show(
        {"cmdstan": str(folder), "programs": programs},
        lambda: print(f"The Stan engine is ready, with the CmdStan in {folder}"),
        warnings=[Message("stan.hidden", chosen=chosen, folder=str(folder))] if is_hidden else [],
    )
