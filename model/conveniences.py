"""The one place where imports run upwards: what a result does for a user, such as `run.save`.

Each is imported only when it is used, so the model still loads and solves without the floors above.
"""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from model.planner.run import Run


class Shown:
    """A result that a notebook can show."""


def save_run(run: "Run", path: str | PathLike[str]) -> None:
    from model.storage.netcdf import save

    save(run, path)


def business_as_usual(run: "Run") -> "Run":
    from model.solving import solve

    usual = run.scenario.business_as_usual()
    if usual == run.scenario.reset("regrowth_cutoff"):
        return run
    return solve(usual, run.cache, data=run.sites)


def run_warnings(run: "Run") -> list[str]:
    from model.analysis.warnings import run_warnings

    return run_warnings(run)
