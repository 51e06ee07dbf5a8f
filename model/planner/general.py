"""Solving with HiGHS or another Pyomo solver, under a time limit that holds.

Solvers overrun their own limits, and building the model is not covered by them. So both happen in
a separate process, which is killed at the deadline.
"""

import importlib.metadata
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from model.arrays import Floats
from model.errors import InputError, Progress, SolveError
from model.planner.accounts import flows, totals
from model.planner.certificate import assess
from model.planner.problem import Plan, Problem, Solution

_WORKER = [sys.executable, "-P", "-m", "model.planner.general_worker"]
_POLL_SECONDS = 0.25
# An interior point leaves dust on every U and V. At most this much is swept away, relative to
# the objective, so that the plan is sparse enough to keep.
_DUST_WORTH = 2e-7
# Solvers that Pyomo runs through the AMPL interface without listing them.
_AMPL_SOLVERS = ("bonmin", "conopt", "copt", "couenne", "knitro", "knitroampl", "minos", "snopt")


@cache
def require_solver(name: str) -> None:
    """Raise an InputError unless Pyomo can run the solver."""
    if name == "highs":
        versions = {importlib.metadata.version(each) for each in ("highspy", "highspy-extras")}
        if len(versions) > 1:
            raise InputError("solver highs needs highspy and highspy-extras at the same version")
        return
    import pyomo.environ as pyo
    from pyomo.common.log import LoggingIntercept

    # Pyomo would take an unknown name for a program on the PATH, and run it.
    if name not in pyo.SolverFactory and name not in _AMPL_SOLVERS:
        raise InputError(f"solver {name!r} is unknown: use fast, highs or a solver of Pyomo's")
    available = False
    with LoggingIntercept(module="pyomo"), suppress(Exception):
        available = pyo.SolverFactory(name).available(exception_flag=False)
    if not available:
        raise InputError(f"solver {name!r} is not installed; fast and highs come with the product")


def solve_certified(
    problem: Problem,
    solver: str,
    time_limit: float,
    reference: Solution,
    progress: Progress | None = None,
) -> Solution:
    """The solver's own plan, made exactly feasible and certified by `reference`'s bound."""
    cleared, abandoned, _ = solve_general(problem, solver, time_limit, progress)

    def worth(plan: Plan) -> float:
        return float(problem.discount @ flows(problem, totals(problem, plan)))

    plan = _feasible(problem, cleared, abandoned, 0.0)
    least = worth(plan) - _DUST_WORTH * abs(reference.objective)
    for dust in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9):
        swept = _feasible(problem, cleared, abandoned, dust)
        if worth(swept) >= least:
            plan = swept
            break
    try:
        return assess(problem, plan, reference.bound, reference.congestion, 0)
    except SolveError as error:
        raise SolveError(f"solver {solver}: {error}") from error


def solve_general(
    problem: Problem,
    solver: str = "highs",
    time_limit: float = 600,
    progress: Progress | None = None,
) -> tuple[Floats, Floats, float]:
    """U, V (nodes × sites, ha) and the objective (US$), as the solver reports them."""
    require_solver(solver)
    try:
        return _solve_in_a_folder(problem, solver, time_limit, progress)
    except OSError as error:
        raise SolveError(f"solver {solver} could not run: {error.strerror or error}") from error


def _solve_in_a_folder(
    problem: Problem, solver: str, time_limit: float, progress: Progress | None
) -> tuple[Floats, Floats, float]:
    with tempfile.TemporaryDirectory(prefix="amazon-planner-") as name:
        folder = Path(name)
        fields = {key: value for key, value in vars(problem).items() if value is not None}
        np.savez(folder / "problem.npz", allow_pickle=False, **fields)
        status = _run_worker(folder, solver, time_limit, progress)
        if (folder / "error.txt").exists():
            reason = " ".join((folder / "error.txt").read_text("utf-8").split())
            raise SolveError(f"solver {solver} failed: {reason[:300]}")
        if status != 0:
            raise SolveError(f"solver {solver} crashed, with exit status {status}")
        with np.load(folder / "answer.npz") as answer:
            return answer["cleared"], answer["abandoned"], float(answer["objective"])


def _run_worker(folder: Path, solver: str, time_limit: float, progress: Progress | None) -> int:
    began = time.monotonic()
    with subprocess.Popen(
        [*_WORKER, str(folder), solver, str(time_limit)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, _import_path()))},
        start_new_session=True,
    ) as worker:
        try:
            while (spent := time.monotonic() - began) < time_limit:
                with suppress(subprocess.TimeoutExpired):
                    return worker.wait(min(_POLL_SECONDS, time_limit - spent))
                if progress is not None:
                    progress(int(spent), max(int(time_limit), 1))
            raise SolveError(
                f"solver {solver} did not finish within its time limit of {time_limit:g} s"
            )
        finally:
            if worker.poll() is None:
                if hasattr(os, "killpg"):  # the solver may be a program that the worker started
                    os.killpg(worker.pid, signal.SIGKILL)
                worker.kill()


def _import_path() -> list[Path | str]:
    return [Path(__file__).parents[2], *filter(None, [os.environ.get("PYTHONPATH")])]


def _feasible(problem: Problem, cleared: Floats, abandoned: Floats, dust: float) -> Plan:
    """Follows the solver's farmland within the bounds and the quota, putting off any move under
    the share `dust` of a site until it has added up."""
    cleared, abandoned = np.maximum(cleared, 0), np.maximum(abandoned, 0)
    least = dust * problem.land
    churn = np.minimum(cleared, abandoned)
    # Churn that does not pay is dust whatever its size; far years hold much of it.
    churn *= churn > least + dust * cleared.sum(axis=1, keepdims=True)
    clearable = 1.0 if problem.protected is None else ~problem.protected
    wanted = np.tile(problem.farmland, (problem.node_count + 1, 1))
    reached = wanted.copy()
    for node, before in enumerate(problem.parent + 1):
        wanted[node + 1] = wanted[before] + cleared[node] - abandoned[node]
        target = wanted[node + 1].clip(0, problem.land)
        target = np.where(
            target < least, 0, np.where(target > problem.land - least, problem.land, target)
        )
        move = target - reached[before]
        move *= (np.abs(move) > least) | (np.abs(wanted[node + 1] - wanted[before]) > least / 10)
        gain, both = np.maximum(move, 0) * clearable, churn[node] * clearable
        total = (gain + both).sum()
        allowed = problem.clearing_quota / total if total > problem.clearing_quota else 1.0
        cleared[node] = allowed * (gain + both)
        abandoned[node] = allowed * both + np.maximum(-move, 0)
        reached[node + 1] = reached[before] + allowed * gain - np.maximum(-move, 0)
    return Plan.from_dense(cleared, abandoned)
