"""The Pyomo formulation solved in this process, which is quicker for a small problem."""

from model.planner.formulation import formulate, read_answer
from model.planner.general_worker import run_solver
from model.planner.moves import every_spell


def reference_objective(problem):
    model = formulate(problem, every_spell(problem) if problem.physical else None)
    run_solver(model, "highs", 120)
    return read_answer(model, problem).objective
