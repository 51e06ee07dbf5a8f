"""The planner's problem, its solvers and its results."""
