"""The queue that runs every visitor's work, on threads, off the event loop.

Quick and long jobs have separate threads, so a slider never waits behind a simulation. A thread
cannot be killed: a job stops when it next calls `progress`. One that passes its time limit without
doing so is answered with an error and gives up its place, though its thread lives on.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from dashboard.session.settings import Settings, host_settings
from model.errors import Cancelled, PlannerError, Progress
from model.messages import Message

Result = TypeVar("Result")
logger = logging.getLogger(__name__)


class Busy(PlannerError):
    """The queue is full, and the job was not accepted."""


class TooManyJobs(Busy):
    """This visitor's share of the queue is full."""


class TimedOut(PlannerError):
    """A job passed its time limit."""


@dataclass(eq=False)
class _Job:
    visitor: Hashable
    slot: str
    work: Callable[[Progress], Any]
    long: bool
    seconds: float
    on_progress: Progress | None
    future: Future[Any]

    def report(self, done: int, total: int) -> None:
        if self.future.done():
            raise Cancelled(Message("page.cancelled"))
        if self.on_progress is not None:
            self.on_progress(done, total)

    def fail(self, error: BaseException) -> None:
        with suppress(InvalidStateError):
            self.future.set_exception(error)


class JobQueue:
    """Safe to call from any thread. Keeps nothing of a visitor once their jobs have ended."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._lock = threading.Condition()
        self._waiting: list[_Job] = []
        self._running: list[_Job] = []
        self._overdue: list[_Job] = []

    def submit(
        self,
        visitor: Hashable,
        slot: str,
        work: Callable[[Progress], Result],
        *,
        long: bool = False,
        on_progress: Progress | None = None,
        time_limit: float | None = None,
    ) -> Future[Result]:
        """Run `work(progress)` in place of the visitor's earlier job in `slot`.

        The future holds the result, or what `work` raised, or Cancelled, TimedOut or Busy.
        `on_progress` is called on the job's thread. `time_limit` can only shorten the host's.
        """
        seconds = self._settings.long_seconds if long else self._settings.quick_seconds
        seconds = min(seconds, time_limit or seconds)
        job = _Job(visitor, slot, work, long, seconds, on_progress, Future())
        self.cancel(visitor, slot)
        with self._lock:
            self._start_waiting()
            refusal = self._refusal(job)
            if refusal is None:
                self._waiting.append(job)
                self._start_waiting()
        if refusal is not None:
            logger.warning("Refused the job %s: %s", slot, refusal)
            job.fail(refusal)
        return job.future

    def cancel(self, visitor: Hashable, slot: str) -> None:
        self._cancel(lambda job: job.visitor == visitor and job.slot == slot)

    def leave(self, visitor: Hashable) -> None:
        """Cancel all of a visitor's work."""
        self._cancel(lambda job: job.visitor == visitor)

    def drain(self, seconds: float) -> bool:
        """Cancel everything and wait for it to stop; returns whether it did in time."""
        self._cancel(lambda job: True)
        with self._lock:
            return self._lock.wait_for(lambda: not (self._running or self._overdue), seconds)

    def counts(self) -> dict[str, int]:
        with self._lock:
            return {
                "running": len(self._running),
                "waiting": len(self._waiting),
                "overdue": len(self._overdue),
            }

    def _cancel(self, chosen: Callable[[_Job], bool]) -> None:
        with self._lock:
            jobs = [job for job in (*self._waiting, *self._running) if chosen(job)]
            self._waiting = [job for job in self._waiting if job not in jobs]
        for job in jobs:  # outside the lock, since a future calls back
            job.fail(Cancelled(Message("page.cancelled")))

    def _refusal(self, job: _Job) -> Busy | None:
        limits = self._settings
        wanted = [each for each in (*self._waiting, *self._running) if not each.future.done()]
        own = [each for each in (*wanted, *self._overdue) if each.visitor == job.visitor]
        if len(own) >= limits.visitor_jobs or (
            job.long and len(_of_kind(own, True)) >= limits.visitor_long_jobs
        ):
            return TooManyJobs(Message("page.too_many"))
        if len(_of_kind(wanted, job.long)) >= (limits.long_jobs if job.long else limits.quick_jobs):
            return Busy(Message("page.busy"))
        return None

    def _start_waiting(self) -> None:
        """Fill the free threads, first from the visitors who have the fewest."""
        self._waiting = [job for job in self._waiting if not job.future.done()]
        threads = self._settings.threads
        for long in (False, True):
            while len(running := _of_kind(self._running, long)) < threads:
                held = Counter(job.visitor for job in running)
                # One thread is always left for somebody else.
                ready = [
                    (held[job.visitor], order, job)
                    for order, job in enumerate(_of_kind(self._waiting, long))
                    if held[job.visitor] < max(1, threads - 1)
                ]
                if not ready:
                    break
                job = min(ready)[-1]
                self._waiting.remove(job)
                self._running.append(job)
                threading.Thread(target=self._run, args=[job], name=job.slot, daemon=True).start()

    def _run(self, job: _Job) -> None:
        alarm = threading.Timer(job.seconds, self._expire, [job])
        alarm.daemon = True
        alarm.start()
        began = time.perf_counter()
        try:
            result = job.work(job.report)
        except BaseException as error:
            self._release(job, alarm)
            if not isinstance(error, PlannerError):
                logger.exception("The job %s failed", job.slot)
            job.fail(error)
        else:
            self._release(job, alarm)
            with suppress(InvalidStateError):
                job.future.set_result(result)
        level = logging.INFO if job.long else logging.DEBUG
        logger.log(level, "The job %s ended after %.2f s", job.slot, time.perf_counter() - began)

    def _release(self, job: _Job, alarm: threading.Timer) -> None:
        alarm.cancel()
        with self._lock:
            (self._running if job in self._running else self._overdue).remove(job)
            self._start_waiting()
            self._lock.notify_all()

    def _expire(self, job: _Job) -> None:
        with self._lock:
            if job not in self._running:
                return
            self._running.remove(job)
            self._overdue.append(job)
            self._start_waiting()
        logger.warning("The job %s passed its limit of %g s", job.slot, job.seconds)
        job.fail(TimedOut(Message("page.timed_out", seconds=job.seconds)))


def _of_kind(jobs: Iterable[_Job], long: bool) -> list[_Job]:
    return [job for job in jobs if job.long == long]


@cache
def shared_queue() -> JobQueue:
    """The one queue of this process."""
    return JobQueue(host_settings())
