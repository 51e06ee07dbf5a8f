import gc
import threading
import time
import weakref

import pytest

from dashboard.session.jobs import Busy, JobQueue, TimedOut, TooManyJobs
from dashboard.session.settings import Settings
from model.errors import Cancelled, SolveError

PATIENCE = 30


class Endless:
    """Work that reports progress until it is cancelled."""

    def __init__(self):
        self.started, self.stopped = threading.Event(), threading.Event()

    def __call__(self, progress):
        self.started.set()
        try:
            while True:
                progress(0, 1)
                time.sleep(0.002)
        finally:
            self.stopped.set()


@pytest.fixture
def make_queue():
    queues = []

    def make(**settings):
        queues.append(JobQueue(Settings(**settings)))
        return queues[-1]

    yield make
    assert all(queue.drain(PATIENCE) for queue in queues)


def test_a_job_gives_its_result_and_its_progress(make_queue):
    seen = []
    future = make_queue().submit(
        "ana",
        "solve",
        lambda progress: progress(1, 2) or 7,
        on_progress=lambda *at: seen.append(at),
    )
    assert future.result(PATIENCE) == 7
    assert seen == [(1, 2)]


@pytest.mark.parametrize("error", [SolveError("no"), ZeroDivisionError(), SystemExit()])
def test_a_job_that_throws_frees_its_thread(make_queue, error):
    def throw(progress):
        raise error

    queue = make_queue(threads=1)
    assert queue.submit("ana", "solve", throw).exception(PATIENCE) is error
    assert queue.submit("ana", "solve", lambda progress: 1).result(PATIENCE) == 1


def test_a_quick_job_does_not_wait_behind_long_ones(make_queue):
    queue = make_queue()
    long = [queue.submit(n % 3, f"job {n}", Endless(), long=True) for n in range(9)]
    assert queue.submit(0, "solve", lambda progress: "quick").result(PATIENCE) == "quick"
    assert not any(future.done() for future in long)


def test_one_visitor_cannot_hold_every_thread(make_queue):
    queue = make_queue()
    for slot in "abcde":
        queue.submit("ana", slot, Endless(), long=True)
    assert queue.submit("rui", "a", lambda progress: 1, long=True).result(PATIENCE) == 1
    assert queue.counts() == {"running": 2, "waiting": 3, "overdue": 0}


def test_a_newer_job_cancels_the_older_in_its_slot_only(make_queue):
    queue = make_queue(threads=5)
    older = Endless()
    replaced = queue.submit("ana", "solve", older)
    others = [queue.submit("ana", "other", Endless()), queue.submit("rui", "solve", Endless())]
    assert older.started.wait(PATIENCE)
    assert queue.submit("ana", "solve", lambda progress: 2).result(PATIENCE) == 2
    assert isinstance(replaced.exception(0), Cancelled)
    assert older.stopped.wait(PATIENCE)
    assert not any(future.done() for future in others)


def test_a_dragged_slider_is_never_refused_and_skips_stale_work(make_queue):
    queue, gate, ran = make_queue(threads=1, visitor_jobs=1), threading.Event(), []
    queue.submit("ana", "solve", lambda progress: gate.wait(PATIENCE))
    for value in range(100):
        last = queue.submit("ana", "solve", lambda progress, value=value: ran.append(value))
    gate.set()
    last.result(PATIENCE)
    assert ran == [99]


def test_leaving_cancels_running_and_waiting_work(make_queue):
    queue, running, waiting = make_queue(threads=1), Endless(), Endless()
    futures = [queue.submit("ana", "a", running), queue.submit("ana", "b", waiting)]
    staying = queue.submit("rui", "a", lambda progress: 1)
    assert running.started.wait(PATIENCE)
    queue.leave("ana")
    assert staying.result(PATIENCE) == 1
    assert running.stopped.is_set()
    assert not waiting.started.is_set()
    assert all(isinstance(future.exception(0), Cancelled) for future in futures)


def test_cancelling_the_future_stops_the_work(make_queue):
    work = Endless()
    future = make_queue().submit("ana", "a", work)
    assert work.started.wait(PATIENCE)
    future.cancel()
    assert work.stopped.wait(PATIENCE)


def test_the_queue_and_each_share_are_bounded(make_queue):
    queue = make_queue(long_jobs=3, visitor_long_jobs=2, visitor_jobs=3)
    for visitor, slot in [("ana", "a"), ("ana", "b"), ("rui", "a")]:
        assert not queue.submit(visitor, slot, Endless(), long=True).done()
    assert type(queue.submit("ana", "c", Endless(), long=True).exception(0)) is TooManyJobs
    assert type(queue.submit("eva", "a", Endless(), long=True).exception(0)) is Busy
    assert not queue.submit("ana", "quick", Endless()).done()
    assert type(queue.submit("ana", "more", Endless()).exception(0)) is TooManyJobs
    queue.leave("rui")
    assert not queue.submit("eva", "a", Endless(), long=True).done()


def test_a_hung_job_times_out_and_gives_up_its_thread(make_queue):
    queue, gate = make_queue(threads=1), threading.Event()
    hung = queue.submit("ana", "a", lambda progress: gate.wait(), time_limit=0.05)
    behind = queue.submit("rui", "a", lambda progress: 1)
    assert isinstance(hung.exception(PATIENCE), TimedOut)
    assert behind.result(PATIENCE) == 1
    assert queue.counts()["overdue"] == 1
    gate.set()
    assert queue.drain(PATIENCE)
    assert isinstance(hung.exception(0), TimedOut)


def test_a_job_cannot_lengthen_the_hosts_limit(make_queue):
    work = Endless()
    future = make_queue(long_seconds=0.05).submit("ana", "a", work, long=True, time_limit=1e6)
    assert "0.05 s" in str(future.exception(PATIENCE))
    assert work.stopped.wait(PATIENCE)


def test_nothing_of_a_visitor_is_kept(make_queue):
    queue, work = make_queue(), Endless()
    queue.submit("ana", "a", work)
    kept = weakref.ref(work)
    del work
    queue.leave("ana")
    deadline = time.monotonic() + PATIENCE
    while kept() is not None and time.monotonic() < deadline:
        time.sleep(0.02)
        gc.collect()
    assert kept() is None
