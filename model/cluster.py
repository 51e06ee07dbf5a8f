"""A Dask cluster as a pool of workers. Dask itself reruns the tasks of a worker that dies.

A checkout and an installed copy name these modules differently, and either may be at each end. So
tasks and results travel as bytes, which each end reads under its own names.
"""

import io
import pickle
import pkgutil
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from model.errors import InputError, PlannerError, SolveError
from model.messages import Message
from model.optional import import_extra
from model.version import MODEL_VERSION

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0

_INSTALLED = "amazon_planner."
_PREFIX = _INSTALLED if __name__.startswith(_INSTALLED) else ""


class DaskPool:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor = client.get_executor(pure=False)
        self._last_seen = time.monotonic()

    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]:
        entry = f"{_INSTALLED}{__name__.removeprefix(_PREFIX)}:{run_packed.__name__}"

        def on_worker(version: int, task: bytes) -> bytes:  # local, so it is sent whole
            return pkgutil.resolve_name(entry)(version, task)

        return self._executor.submit(on_worker, MODEL_VERSION, _packed((function, item)))

    def result(self, future: Future[Any]) -> Any:
        result, error = _Reader(io.BytesIO(future.result())).load()
        if error is not None:
            raise error
        return result

    def capacity(self) -> int:
        if threads := sum(self._client.nthreads().values()):
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > NO_WORKER_SECONDS:
            raise SolveError(Message("workers.none", address=self._address))
        return max(threads, 1)


@contextmanager
def dask_pool(address: str) -> Iterator[DaskPool]:
    distributed = import_extra("distributed", "dask", Message("workers.dask"))
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = Message("workers.unreachable", address=address, reason=str(error))
        raise InputError(message) from error
    with client:
        try:
            yield DaskPool(client, address)
        except distributed.KilledWorker as error:
            raise SolveError(Message("workers.all_killed")) from error
        except (distributed.comm.CommClosedError, CancelledError) as error:
            raise SolveError(Message("workers.lost", address=address)) from error


def run_packed(version: int, task: bytes) -> bytes:
    """On a worker: the task's result and its error, one of which is None."""
    try:
        if version != MODEL_VERSION:  # its numbers must not reach the other's cache
            raise InputError(Message("workers.other_version", theirs=MODEL_VERSION, ours=version))
        function, item = _Reader(io.BytesIO(task)).load()
        return _packed((function(item), None))
    except PlannerError as error:
        return _packed((None, error))


def _packed(value: Any) -> bytes:
    import cloudpickle

    return cloudpickle.dumps(value)


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        bare = module.removeprefix(_INSTALLED)
        is_ours = bare.partition(".")[0] in ("model", "reporting")
        return super().find_class(_PREFIX + bare if is_ours else module, name)
