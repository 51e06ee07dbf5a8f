"""Runs one Pyomo solve in a process of its own: `general_worker FOLDER SOLVER SECONDS PARENT`.

It reads FOLDER/problem.npz, and writes FOLDER/answer.npz or else the reason to FOLDER/error.txt.
"""

import sys
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from model.errors import SolveError
from model.parallel import end_with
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


def main(folder: Path, solver: str, seconds: float, parent: int) -> None:
    end_with(parent)
    with np.load(folder / "problem.npz") as saved:
        fields = {name: each if each.ndim else each.item() for name, each in saved.items()}
    spells, problem = fields.pop("spells", None), Problem(**fields)
    try:
        model = formulate(problem, spells)
        run_solver(model, solver, seconds)
        answer = read_answer(model, problem)
    except Exception as error:  # any solver may be behind this, with any exception
        (folder / "error.txt").write_text(str(error) or type(error).__name__, "utf-8")
    else:
        np.savez(folder / "answer.npz", **answer._asdict())


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]), int(sys.argv[4]))
