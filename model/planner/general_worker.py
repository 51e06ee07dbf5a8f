"""Runs one Pyomo solve in a process of its own: `general_worker FOLDER SOLVER SECONDS`.

It reads FOLDER/problem.npz, and writes FOLDER/answer.npz or else the reason to FOLDER/error.txt.
"""

import os
import sys
import threading
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from model.errors import SolveError
from model.planner.formulation import formulate, read_answer
from model.planner.problem import Problem

# HiGHS's default, active-set method does not finish even the coarse grid, so its interior point
# goes first. That one stalls now and then, on small problems.
_HIGHS_ATTEMPTS: tuple[dict[str, str | float], ...] = (
    {"solver": "hipo", "ipm_optimality_tolerance": 1e-10},
    {"solver": "hipo"},
    {},
)


def run_solver(model: pyo.ConcreteModel, solver: str, seconds: float) -> None:
    highs = [options | {"time_limit": seconds} for options in _HIGHS_ATTEMPTS]
    for options in highs if solver == "highs" else [{}]:
        results = pyo.SolverFactory(solver).solve(model, options=options, load_solutions=False)
        if pyo.check_optimal_termination(results):
            model.solutions.load_from(results)
            return
    raise SolveError(f"it ended with the status {results.solver.termination_condition}")


def _leave_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(1)


def main(folder: Path, solver: str, seconds: float) -> None:
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    with np.load(folder / "problem.npz") as saved:
        problem = Problem(**{k: v if v.ndim else v.item() for k, v in saved.items()})
    try:
        model = formulate(problem)
        run_solver(model, solver, seconds)
        cleared, abandoned, objective = read_answer(model, problem)
    except Exception as error:  # any solver may be behind this, with any exception
        (folder / "error.txt").write_text(str(error) or type(error).__name__, "utf-8")
    else:
        np.savez(folder / "answer.npz", cleared=cleared, abandoned=abandoned, objective=objective)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))
