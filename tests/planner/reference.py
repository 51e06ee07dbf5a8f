"""The Pyomo formulation solved in this process, which is quicker for a small problem."""

from model.planner.formulation import formulate, read_answer
from model.planner.general_worker import run_solver


def reference_objective(problem):
    model = formulate(problem)
    run_solver(model, "highs", 120)
    return read_answer(model, problem)[2]
