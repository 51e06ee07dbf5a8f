"""The errors a user can meet. Each message is one line that names the cause."""

from collections.abc import Callable
from typing import Any

from model.messages import Message

# Called with (done, total) by long jobs. It may raise Cancelled to stop them.
Progress = Callable[[int, int], None]


class PlannerError(Exception):
    """Base of every error that Amazon Planner raises on purpose.

    `key` names the cause in every release and language, and `values` holds what it is about.
    """

    @property
    def message(self) -> str:
        return self.args[0] if self.args and isinstance(self.args[0], Message) else str(self)

    @property
    def key(self) -> str | None:
        return getattr(self.message, "key", None)

    @property
    def values(self) -> dict[str, Any]:
        return getattr(self.message, "values", {})


class InputError(PlannerError, ValueError):
    """A value, a file or a missing optional part: something the user can put right."""


class SolveError(PlannerError, RuntimeError):
    """A computation did not converge, or its answer could not be certified."""


class Cancelled(PlannerError):
    """A job was stopped because nobody wants its result any more."""
