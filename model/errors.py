"""The errors a user can meet. Each message is one line that names the cause."""

from collections.abc import Callable

# Called with (done, total) by long jobs. It may raise Cancelled to stop them.
Progress = Callable[[int, int], None]


class PlannerError(Exception):
    """Base of every error that Amazon Planner raises on purpose."""


class InputError(PlannerError, ValueError):
    """A value, a file or a missing optional part: something the user can put right."""


class SolveError(PlannerError, RuntimeError):
    """A computation did not converge, or its answer could not be certified."""


class Cancelled(PlannerError):
    """A job was stopped because nobody wants its result any more."""
