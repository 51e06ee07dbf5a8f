"""`amazon-planner install-stan`."""

import re
import sys
from typing import Annotated

import typer

from amazon_planner.cli.options import Job, command
from model.errors import InputError


@command(without=["cache"])
def install_stan(
    job: Job,
    release: Annotated[
        str | None,
        typer.Option(metavar="X.Y.Z", help="Get this CmdStan, even if another is there."),
    ] = None,
    cores: Annotated[int, typer.Option(min=1, help="Compilers to run at once.")] = 2,
) -> None:
    """Get CmdStan from GitHub unless it is there, and compile the Stan programs.

    With --data, first check that the data has what the Stan engine needs.
    """
    from model.ambiguity import cmdstan

    if release is not None and not re.fullmatch(r"\d+\.\d+\.\d+", release):
        raise InputError(f"release must be a version such as 2.36.0, not {release!r}")
    if job.data is not None:
        from model.ambiguity.baseline import baseline
        from model.sites.own import load_data

        baseline(load_data(job.data))
    if release is None and cmdstan.is_available():
        folder = cmdstan.require_cmdstan()
    else:
        print("Getting and building CmdStan; this takes several minutes.", file=sys.stderr)
        folder = cmdstan.install(release, cores)
    print("Compiling the Stan programs, if that has not been done.", file=sys.stderr)
    programs = {name: str(cmdstan.compiled(name)) for name in cmdstan.PROGRAMS}
    job.show(
        {"cmdstan": str(folder), "programs": programs},
        lambda: print(f"The Stan engine is ready, with the CmdStan in {folder}"),
    )
