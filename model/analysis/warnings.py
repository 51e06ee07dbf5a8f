"""What a reader of a result should know, each with what to do about it."""

from model.planner.run import Run


def run_warnings(run: Run) -> list[str]:
    return list(run.sites.warnings)
