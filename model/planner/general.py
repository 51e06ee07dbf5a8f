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

from model.arrays import Ints
from model.errors import InputError, Progress, SolveError
from model.messages import Message
from model.paths import import_path
from model.planner.accounts import flows, totals
from model.planner.certificate import assess
from model.planner.mending import feasible_flows, feasible_moves, promising_spells
from model.planner.moves import Answer, every_spell
from model.planner.problem import Plan, Problem, Solution

_WORKER = [sys.executable, "-P", "-m", f"{__package__}.general_worker"]
_POLL_SECONDS = 0.25
# An interior point leaves dust on every U and V. At most this much is swept away, relative to
# the objective, so that the plan is sparse enough to keep.
_DUST_WORTH = 2e-7
# A larger problem is given only the spells that come close. The bound still covers them all.
_MOST_SPELLS = 30_000
# Solvers that Pyomo runs through the AMPL interface without listing them.
_AMPL_SOLVERS = ("bonmin", "conopt", "copt", "couenne", "knitro", "knitroampl", "minos", "snopt")


@cache
def require_solver(name: str) -> None:
    """Raise an InputError unless Pyomo can run the solver."""
    if name == "highs":
        versions = {importlib.metadata.version(each) for each in ("highspy", "highspy-extras")}
        if len(versions) > 1:
            raise InputError(Message("solver.highs_versions"))
        return
    import pyomo.environ as pyo
    from pyomo.common.log import LoggingIntercept

    # Pyomo would take an unknown name for a program on the PATH, and run it.
    if name not in pyo.SolverFactory and name not in _AMPL_SOLVERS:
        raise InputError(Message("solver.unknown", name=name))
    available = False
    with LoggingIntercept(module="pyomo"), suppress(Exception):
        available = pyo.SolverFactory(name).available(exception_flag=False)
    if not available:
        raise InputError(Message("solver.not_installed", name=name))


def solve_certified(
    problem: Problem,
    solver: str,
    time_limit: float,
    reference: Solution,
    progress: Progress | None = None,
) -> Solution:
    """The solver's own plan, made exactly feasible and certified by `reference`'s bound."""
    spells = _spells(problem, reference)
    cleared, abandoned, _, moves = solve_general(problem, solver, time_limit, progress, spells)

    def feasible(dust: float) -> Plan:
        if spells is None:
            return feasible_flows(problem, cleared, abandoned, dust)
        return feasible_moves(problem, moves, dust)

    def worth(plan: Plan) -> float:
        return float(problem.discount @ flows(problem, totals(problem, plan)))

    plan = feasible(0.0)
    least = worth(plan) - _DUST_WORTH * abs(reference.objective)
    for dust in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9):
        swept = feasible(dust)
        if worth(swept) >= least:
            plan = swept
            break
    try:
        return assess(problem, plan, reference.bound, reference.congestion, 0)
    except SolveError as error:
        raise SolveError(Message("solver.said", name=solver, cause=error.message)) from error


def _spells(problem: Problem, reference: Solution) -> Ints | None:
    if not problem.needs_spells:
        return None
    if problem.site_count * problem.node_count**2 / 2 <= _MOST_SPELLS:
        return every_spell(problem)
    return promising_spells(problem, reference)


def solve_general(
    problem: Problem,
    solver: str = "highs",
    time_limit: float = 600,
    progress: Progress | None = None,
    spells: Ints | None = None,
) -> Answer:
    """The answer as the solver reports it. `spells` is as `formulate` takes it."""
    require_solver(solver)
    try:
        return _solve_in_a_folder(problem, spells, solver, time_limit, progress)
    except OSError as error:
        reason = str(error.strerror or error)
        raise SolveError(Message("solver.could_not_run", name=solver, reason=reason)) from error


def _solve_in_a_folder(
    problem: Problem, spells: Ints | None, solver: str, time_limit: float, progress: Progress | None
) -> Answer:
    with tempfile.TemporaryDirectory(prefix="amazon-planner-") as name:
        folder = Path(name)
        given = vars(problem) | {"spells": spells}
        fields = {key: value for key, value in given.items() if value is not None}
        np.savez(folder / "problem.npz", allow_pickle=False, **fields)
        status = _run_worker(folder, solver, time_limit, progress)
        if (folder / "error.txt").exists():
            reason = " ".join((folder / "error.txt").read_text("utf-8").split())
            raise SolveError(Message("solver.failed", name=solver, reason=reason[:300]))
        if status != 0:
            raise SolveError(Message("solver.crashed", name=solver, status=status))
        with np.load(folder / "answer.npz") as answer:
            return Answer(**answer)._replace(objective=float(answer["objective"]))


def _run_worker(folder: Path, solver: str, time_limit: float, progress: Progress | None) -> int:
    began = time.monotonic()
    with subprocess.Popen(
        [*_WORKER, str(folder), solver, str(time_limit), str(os.getpid())],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": import_path()},
        start_new_session=True,
    ) as worker:
        try:
            while (spent := time.monotonic() - began) < time_limit:
                with suppress(subprocess.TimeoutExpired):
                    return worker.wait(min(_POLL_SECONDS, time_limit - spent))
                if progress is not None:
                    progress(int(spent), max(int(time_limit), 1))
            raise SolveError(Message("solver.out_of_time", name=solver, seconds=time_limit))
        finally:
            if worker.poll() is None:
                if hasattr(os, "killpg"):  # the solver may be a program that the worker started
                    os.killpg(worker.pid, signal.SIGKILL)
                worker.kill()
