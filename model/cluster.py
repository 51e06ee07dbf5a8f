"""A Dask cluster as a pool of workers. Dask itself reruns the tasks of a worker that dies."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from model.errors import InputError, SolveError
from model.optional import import_extra
from model.parallel import Pool
from model.version import MODEL_VERSION

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 120.0


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "dask", "a Dask scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    last_seen = time.monotonic()

    def capacity() -> int:
        nonlocal last_seen
        if threads := sum(client.nthreads().values()):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > NO_WORKER_SECONDS:
            raise SolveError(f"the scheduler at {address} has no workers")
        return max(threads, 1)

    with client:
        executor = client.get_executor(pure=False)
        try:
            yield Pool(partial(executor.submit, _on_this_version, MODEL_VERSION), capacity)
        except distributed.KilledWorker as error:
            raise SolveError("a task ended every Dask worker that tried it") from error
        except (distributed.comm.CommClosedError, CancelledError) as error:
            raise SolveError(f"lost the Dask scheduler at {address}") from error


def _on_this_version(version: int, function: Callable[[Any], Any], item: Any) -> Any:
    """Another version's numbers must not reach this one's cache."""
    if version != MODEL_VERSION:
        raise InputError(f"a Dask worker has version {MODEL_VERSION} of the model, not {version}")
    return function(item)
