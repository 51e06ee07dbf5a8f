"""The authors' `solve_planner_problem`, without Gurobi. Change one import in their scripts:

from amazon_planner.compat import solve_planner_problem
"""

from model.planner.authors import PlannerSolution, solve_planner_problem

__all__ = ["PlannerSolution", "solve_planner_problem"]
