import math
import os
import subprocess
import sys
import time

import psutil
import pytest

from model.errors import Cancelled, InputError, SolveError
from model.parallel import map_ordered, map_unordered
from tests.processes import has_ended, started, wait_until


@pytest.mark.parametrize("workers", [1, 2])
def test_every_item_is_mapped_and_counted(workers):
    seen = []
    results = map_ordered(
        math.factorial, range(20), workers=workers, progress=lambda *at: seen.append(at)
    )
    assert results == [math.factorial(n) for n in range(20)]
    assert (seen[0], seen[-1]) == ((0, 20), (20, 20))
    assert seen == sorted(seen)


def test_no_items_need_no_workers():
    assert map_ordered(abs, [], workers=2) == []


@pytest.mark.parametrize("workers", [0, -1, 1.5, "many"])
def test_a_bad_count_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers"):
        map_ordered(abs, [1], workers=workers)


def test_results_come_as_they_finish_and_cancelling_kills_the_rest():
    def work(seconds):
        time.sleep(seconds)
        return os.getpid()

    def progress(done, total):
        if done:
            raise Cancelled

    results = map_unordered(work, [600, 0, 600], workers=2, progress=progress)
    position, pid = next(results)
    worker = psutil.Process(pid)
    assert position == 1
    with pytest.raises(Cancelled):
        next(results)
    wait_until(lambda: has_ended(worker))


def test_a_workers_error_is_raised_as_it_is():
    with pytest.raises(ValueError, match="negative"):
        map_ordered(math.factorial, [1, -1], workers=2)


def test_a_dead_worker_is_an_error_not_a_hang():
    with pytest.raises(SolveError, match="died"):
        map_ordered(os._exit, [1, 1], workers=2)


def test_a_script_needs_no_main_guard_and_its_workers_die_with_it(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import time\n"
        "from model.parallel import map_unordered\n"
        "def nap(seconds): return time.sleep(seconds) or 'woke'\n"
        "for _, word in map_unordered(nap, [0, 600, 600], workers=2): print(word, flush=True)\n"
    )
    with started(sys.executable, script, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == "woke\n"
        workers = process.children(recursive=True)
        assert len(workers) >= 2
        process.kill()
        wait_until(lambda: all(map(has_ended, workers)))
