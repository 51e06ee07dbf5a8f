import threading
import time
from types import SimpleNamespace

import pytest

from dashboard.components import Html
from dashboard.session import tasks
from dashboard.session.state import Session
from dashboard.session.tasks import Task
from dashboard.view import Setting, View
from model.errors import Cancelled, SolveError
from tests.dashboard.driving import send, settle, text_of


class Endless:
    """Work that goes on until it is cancelled."""

    def __init__(self):
        self.started, self.cancelled = threading.Event(), threading.Event()

    def __call__(self, job):
        try:
            while True:
                job.progress(1, 4)
                self.started.set()
                time.sleep(0.002)
        except Cancelled:
            self.cancelled.set()
            raise


def test_only_the_newest_result_is_delivered_even_if_an_older_one_finished():
    session, results = Session(), []
    task, finished = Task(session, "work"), threading.Event()
    task.start(
        lambda job: (job.partial("old part"), finished.set()),
        results.append,
        partial=results.append,
    )
    assert finished.wait(30)
    task.start(lambda job: "new", results.append)
    settle(session)
    assert results == ["new"]


def test_partial_results_come_in_order_before_the_result():
    session, results = Session(), []
    Task(session, "work").start(
        lambda job: [job.partial(step) for step in (1, 2)] and 3,
        results.append,
        partial=results.append,
    )
    settle(session)
    assert results == [1, 2, 3]


def test_a_long_job_shows_progress_and_can_be_stopped():
    session, work = Session(), Endless()
    task = Task(session, "work")
    task.start(work, pytest.fail, long=True)
    assert work.started.wait(30)
    session.delivery.flush()
    assert 'value="0.250"' in task.__panel__().markup
    send(task, "stop")
    assert work.cancelled.wait(30)
    assert text_of(task) == "Stopped. Try again"
    assert not session.busy


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([(10, 1)], "Updating… Stop"),
        ([(10, 1), (14, 2)], "about 35 s left"),
        ([(10, 5), (90, 7)], "about 2 min left"),
        ([(10, 1), (500, 9), (510, 1), (512, 6)], "about 5 s left"),
    ],
)
def test_long_work_shows_the_time_left_at_the_pace_of_its_stage(monkeypatch, reports, expected):
    clock, reported, ended = SimpleNamespace(), threading.Event(), threading.Event()
    monkeypatch.setattr(tasks, "time", clock)

    def work(job):
        for second, tenths in reports:
            clock.monotonic = lambda now=second: now
            job.progress(tenths, 10)
        reported.set()
        ended.wait(30)

    session = Session()
    task = Task(session, "work")
    task.start(work, lambda _: None, long=True)
    assert reported.wait(30)
    session.delivery.flush()
    ended.set()
    assert expected in text_of(task)
    assert settle(session) and text_of(task) == ""


def test_one_visitors_work_does_not_show_another_as_busy_and_ends_when_they_leave():
    busy, idle, work = Session(), Session(), Endless()
    busy.solving.start(work, pytest.fail)
    assert work.started.wait(30)
    assert (text_of(busy.solving), text_of(idle.solving)) == ("Updating…", "")
    assert (bool(busy.busy), bool(idle.busy)) == (True, False)
    busy.close()
    assert work.cancelled.wait(30)


@pytest.mark.parametrize(
    ("error", "shown"),
    [(SolveError("no <gap>"), "found: no <gap>."), (OSError("/secret"), "Something went wrong")],
)
def test_an_error_is_shown_in_place_and_only_our_own_are_quoted(error, shown):
    def work(job):
        raise error

    session = Session()
    task = Task(session, "work")
    task.start(work, pytest.fail)
    settle(session)
    assert shown in text_of(task)
    assert "secret" not in text_of(task)


class Counting(View):
    name = "common"
    watches = ("year",)
    needs_outcome = False
    SETTINGS = {"size": Setting(3, low=0, high=6)}  # noqa: RUF012

    def build(self):
        self.refreshed, self.work = [], self.task()
        return Html()

    def refresh(self, changed):
        self.refreshed.append(changed)


def test_a_hidden_view_does_no_work_and_catches_up_once():
    session, work = Session(), Endless()
    view = Counting(session)
    view.show()
    view.work.start(work, pytest.fail)
    assert work.started.wait(30)
    view.hide()
    assert work.cancelled.wait(30)
    session.year, session.year = 2020, 2021
    assert len(view.refreshed) == 1
    view.show()
    assert len(view.refreshed) == 2
    assert "year" in view.refreshed[-1]


def test_a_setting_is_checked_and_kept_in_the_link():
    session = Session(settings={"common.size": "9", "other.size": "9"})
    view = Counting(session)
    view.show()
    assert view.setting("size") == 3
    assert "common.size=9" in session.notices[0]
    view.change_setting("size", 4.0)
    view.change_setting("size", "many")
    assert session.settings == {"other.size": "9", "common.size": "4"}
    assert view.refreshed[1:] == [{"size"}]
    assert "“many” cannot be used: the value must be a whole number from 0 to 6" in text_of(view)
