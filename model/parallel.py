"""Maps a function over items in this process, on local processes, or on a Dask cluster.

Arguments and results travel by pickle, so workers need no shared disk: let the function compute
with `cache=False`, and let the caller keep what comes back. Local processes are started by loky,
which neither forks nor imports the user's script, so that needs no `__main__` guard.
"""

import itertools
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from model.cluster import dask_pool
from model.errors import Progress, SolveError
from model.messages import Message
from model.validation import checked_integer

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 1024
_HEARTBEAT_SECONDS = 0.2
# Each worker has a core, so libraries must not start threads of their own.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool(Protocol):
    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]: ...

    def result(self, future: Future[Any]) -> Any: ...

    def capacity(self) -> int:
        """How many tasks can run at once."""


@dataclass
class _LocalPool:
    executor: Executor
    count: int

    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]:
        return self.executor.submit(function, item)

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def capacity(self) -> int:
        return self.count


def map_unordered(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Yield (position in `items`, `function(item)`) as each finishes.

    `workers=1` runs in this process, and None takes one process for each core. `scheduler` is a
    Dask scheduler's address, and overrides `workers`. `progress` is also called while waiting, so
    it can cancel at any time. An error, or closing the generator, stops the remaining work.
    """
    todo = list(items)
    count = min(worker_count(workers), len(todo))
    report = progress or (lambda done, total: None)
    if not todo:
        return
    if scheduler is None and count == 1:
        report(0, len(todo))
        for position, item in enumerate(todo):
            yield position, function(item)
            report(position + 1, len(todo))
        return

    with _local_pool(count) if scheduler is None else dask_pool(scheduler) as pool:
        yield from _as_finished(pool, function, todo, report)


def map_ordered(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """All the results of `map_unordered`, in the order of `items`."""
    results = dict(
        map_unordered(function, items, workers=workers, scheduler=scheduler, progress=progress)
    )
    return [results[position] for position in range(len(results))]


def worker_count(workers: int | None) -> int:
    """`workers`, or the cores that this process may use."""
    if workers is not None:
        return checked_integer("workers", workers, 1, MAX_WORKERS)
    import loky

    return loky.cpu_count()


def _as_finished(
    pool: Pool, function: Callable[[Item], Result], items: list[Item], report: Progress
) -> Iterator[tuple[int, Result]]:
    queued = enumerate(items)
    pending: dict[Future[Result], int] = {}
    done = 0
    while done < len(items):
        report(done, len(items))
        # Only a few tasks are out at once, which bounds the memory of a long list.
        for position, item in itertools.islice(queued, max(0, 3 * pool.capacity() - len(pending))):
            pending[pool.submit(function, item)] = position
        for future in wait(pending, _HEARTBEAT_SECONDS, FIRST_COMPLETED).done:
            yield pending.pop(future), pool.result(future)
            done += 1
    report(done, len(items))


@contextmanager
def _local_pool(count: int) -> Iterator[Pool]:
    import loky

    executor = loky.ProcessPoolExecutor(
        count, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    try:
        yield _LocalPool(executor, count)
    except BrokenExecutor as error:
        raise SolveError(Message("workers.died")) from error
    finally:
        executor.shutdown(kill_workers=True)  # without psutil, this hangs where there is no pgrep


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with(parent)


def end_with(pid: int) -> None:
    """End this process once that one has gone.

    It polls: on Windows, a thread that waits on standard input blocks the loading of libraries.
    """
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            other = psutil.Process(pid)
            while other.is_running() and other.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_HEARTBEAT_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
