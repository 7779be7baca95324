"""Where work runs: in this process, on local cores, or on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from numbers import Integral
from typing import Any

from acb_core.experiments.parcels import pack, work_on
from acb_core.support.errors import InputError, users_traceback
from acb_core.support.phrases import quoted
from acb_core.support.watchdog import end_with_parent, lifeline

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""Like `map`: lazy, and in order."""

CONNECT_SECONDS = 10.0
FIRST_WORKER_SECONDS = 30.0
LOST_WORKER_SECONDS = 15.0
"""How long to wait after the last worker is gone. Dask may restart one in that time."""


class WorkersLostError(InputError):
    """The processes that did the work are gone."""

    def __init__(self, cause: str, advice: str = ": run it again.") -> None:
        super().__init__(cause + advice)
        self.cause = cause


def workers(jobs: int, scheduler: str | None) -> AbstractContextManager[Mapper]:
    return _dask(scheduler) if scheduler else _local(jobs)


def _wake() -> None:
    """Loading this function imports the library in a worker, before the clock starts."""
    time.sleep(0.1)


@contextmanager
def _local(jobs: int) -> Iterator[Mapper]:
    if not isinstance(jobs, Integral) or not (jobs == -1 or jobs >= 1):
        raise InputError(f"The number of jobs must be at least 1, or -1 for all cores, not {jobs}.")
    if jobs == 1:
        yield map
        return
    from joblib import Parallel, cpu_count, delayed

    jobs = cpu_count() if jobs == -1 else min(jobs, 2 * cpu_count())
    try:
        watched = {"initializer": end_with_parent, "initargs": (lifeline(),)}
        with Parallel(jobs, return_as="generator", batch_size=1, **watched) as pool:
            list(pool(delayed(_wake)() for _ in range(2 * jobs)))
            yield lambda work, items: pool(delayed(work_on)(pack(work, item)) for item in items)
    except BrokenExecutor:
        cause = "A worker process was killed, perhaps because memory ran out"
        raise WorkersLostError(cause) from None


@contextmanager
def _dask(address: str) -> Iterator[Mapper]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask: run pip install "dask[distributed]".') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quoted(address, 80)}.") from None
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise InputError("The scheduler has no worker: start one with dask worker.") from None
    else:
        yield partial(_on_dask, client)
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT_SECONDS / 5)


def _on_dask(client: Any, work: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    parcels = [pack(work, item, with_users_modules=True) for item in items]
    return (_awaited(client, task) for task in client.map(work_on, parcels, pure=False))


def _awaited(client: Any, task: Any) -> Any:
    """A task's result. Dask itself would wait for ever for a worker to come."""
    from distributed import KilledWorker

    last_seen = time.monotonic()
    try:
        while time.monotonic() - last_seen < LOST_WORKER_SECONDS:
            if task.status == "error" and users_traceback(task.exception()):
                break
            with suppress(TimeoutError):
                return task.result(timeout=1 if not task.done() else CONNECT_SECONDS)
            if not client.scheduler:
                raise ConnectionError
            if client.sync(client.scheduler.ncores, callback_timeout=CONNECT_SECONDS):
                last_seen = time.monotonic()
    except KilledWorker:
        raise WorkersLostError(
            "Dask's workers keep dying, perhaps because memory ran out"
        ) from None
    except (OSError, CancelledError) as error:
        if users_traceback(error):
            raise
        raise WorkersLostError("The Dask scheduler was lost") from None
    if task.status == "error":
        raise task.exception()
    raise WorkersLostError("The last Dask worker is gone")
