"""Task: the one way in which the dashboard computes off the event loop."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from markupsafe import Markup

from dashboard.components import Html, controls, note, tag
from dashboard.session.delivery import Delivery
from dashboard.session.jobs import Busy, TimedOut, TooManyJobs, shared_queue
from model.errors import Cancelled, InputError, PlannerError, Progress
from reporting.words import Words

Result = TypeVar("Result")
_SECONDS_BETWEEN_REPORTS = 0.25
_SECONDS_TO_JUDGE = 1.5
_ERROR_WORDS = (
    (TooManyJobs, "error.too_many"),
    (Busy, "error.busy"),
    (TimedOut, "error.timed_out"),
    (InputError, "error.input"),
    (PlannerError, "error.solve"),
)


class Owner(Protocol):
    """What a Task needs of the session that it works for."""

    visitor: str
    delivery: Delivery

    def words(self) -> Words: ...

    def mark_busy(self, task: str, running: bool) -> None: ...


@dataclass(frozen=True)
class Job:
    """What work gets, on its thread. `progress` raises Cancelled once the job is unwanted."""

    progress: Progress
    partial: Callable[[Any], None]


class Task:
    """Runs one job at a time, and delivers only the newest one's result, on the event loop.

    Put it in a layout: it shows the updating mark, the progress, a Stop button and any error.
    """

    def __init__(self, session: Owner, name: str) -> None:
        self.running = False
        self.error: BaseException | None = None
        self._session, self._name = session, name
        self._ticket, self._doing = 0, ""
        self._long = self._stopped = False
        self._fraction: float | None = None
        self._seconds_left: float | None = None
        self._first_report = (0.0, 0.0)  # when, and of what fraction
        self._again: Callable[[], None] = lambda: None
        self._status = Html(on_change=self._pressed, kind="status")

    def __panel__(self) -> Html:
        return self._status

    def start(
        self,
        work: Callable[[Job], Result],
        done: Callable[[Result], None],
        *,
        partial: Callable[[Any], None] | None = None,
        failed: Callable[[BaseException], None] | None = None,
        long: bool = False,
        doing: str = "task.updating",
    ) -> None:
        """`work` must touch no view and no session. `long` is for more than about a second.

        `doing` is the key of what is said meanwhile.
        """
        self._ticket += 1
        ticket, reported = self._ticket, 0.0
        self._again = lambda: self.start(work, done, partial=partial, failed=failed, long=long)
        self._long, self._doing = long, doing
        self._set_state(running=True)

        def deliver(callback: Callable[..., None], *arguments: Any) -> None:
            self._session.delivery.soon(lambda: self._deliver(ticket, callback, arguments))

        def report(steps: int, total: int) -> None:
            nonlocal reported
            if total and time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
                reported = time.monotonic()
                deliver(self._advance, steps / total, reported)

        def share(value: Any) -> None:
            if partial is not None:
                deliver(partial, value)

        def finish(future: Future[Result]) -> None:
            error = future.exception()
            if error is None:
                done(future.result())
            elif failed is not None and not isinstance(error, Cancelled):
                failed(error)
            if ticket == self._ticket:  # `done` may have started the next job
                stopped = isinstance(error, Cancelled)
                self._set_state(error=None if stopped else error, stopped=stopped)

        shared_queue().submit(
            self._session.visitor,
            self._name,
            lambda progress: work(Job(progress, share)),
            long=long,
            on_progress=report,
        ).add_done_callback(lambda future: deliver(finish, future))

    def cancel(self) -> None:
        """Drop the job under way, and clear any message."""
        self._ticket += 1
        shared_queue().cancel(self._session.visitor, self._name)
        self._set_state()

    def fail(self, error: BaseException) -> None:
        """Show an error that was met before any job could start."""
        self.cancel()
        self._set_state(error=error)

    def redraw(self) -> None:
        words = self._session.words()
        again = controls.button("again", words("task.again"), kind="link")
        if self.running:
            bar = self._fraction is not None and tag(
                "progress", value=f"{self._fraction:.3f}", aria_label=words("task.progress")
            )
            left = self._seconds_left is not None and _time_left(words, self._seconds_left)
            stop = self._long and controls.button("stop", words("task.stop"), kind="link")
            kind = "updating" if self._long else "updating floating"
            self._status.write(tag("div", words(self._doing), bar, left, stop, class_=kind))
        elif self.error is not None:
            retry = isinstance(self.error, Busy) and again
            self._status.write(error_note(words, self.error, retry))
        else:
            self._status.write(self._stopped and note(words("task.stopped"), " ", again))

    def _deliver(self, ticket: int, callback: Callable[..., None], arguments: tuple) -> None:
        if ticket != self._ticket:
            return
        try:
            callback(*arguments)
        except Exception as error:
            self.fail(error)
            if not isinstance(error, PlannerError):
                raise

    def _advance(self, fraction: float, now: float) -> None:
        """The time left is at the pace since the first report, or since a new stage began."""
        if self._fraction is None or fraction < self._fraction:
            self._first_report = now, fraction
        spent, done = now - self._first_report[0], fraction - self._first_report[1]
        is_known = spent >= _SECONDS_TO_JUDGE and done > 0
        self._seconds_left = spent * (1 - fraction) / done if is_known else None
        self._fraction = fraction
        self.redraw()

    def _set_state(
        self, running: bool = False, error: BaseException | None = None, stopped: bool = False
    ) -> None:
        self.running, self.error, self._stopped, self._fraction = running, error, stopped, None
        self._seconds_left = None
        self.redraw()
        self._session.mark_busy(self._name, running)

    def _pressed(self, name: str, _: Any) -> None:
        if name == "again":
            self._again()
        elif self.running:
            self.cancel()
            self._set_state(stopped=True)


def _time_left(words: Words, seconds: float) -> Markup:
    if seconds > 90:
        return tag("span", words("task.minutes_left", count=round(seconds / 60)))
    return tag("span", words("task.seconds_left", count=5 * max(1, math.ceil(seconds / 5))))


def error_note(words: Words, error: BaseException, *more: Any) -> Markup:
    """Only our own errors are quoted: any other could hold a path of the server's."""
    key = next((key for kind, key in _ERROR_WORDS if isinstance(error, kind)), "error.unexpected")
    return note(words(key, cause=error), " ", more, kind="error")
