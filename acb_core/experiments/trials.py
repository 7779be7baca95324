"""Measures points here, on local cores, or on a Dask cluster, with the same results."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral

from tqdm import tqdm

from acb_core.algorithms.method import Method
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Record, Summary
from acb_core.problems.parameters import TRIALS
from acb_core.problems.problem import Problem
from acb_core.runs import simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted

Chunk = tuple[Point, range]
Mapper = Callable[[Sequence[Chunk]], Iterable[list[Record]]]

CHUNK_SECONDS = 0.3
CONNECT_SECONDS = 10


def simulate(
    problem: Problem,
    method: Method | None = None,
    trials: int = TRIALS.default,
    seed: int = 0,
    *,
    jobs: int = 1,
    progress: bool = False,
) -> Summary:
    """Measure `method` over independent runs; the first is `run(problem, method, seed)`.

    For uniform sampling without a `max_budget`, it finds the least budget in hindsight.
    """
    point = Point(Setting(problem, method or Method(), seed), trials)
    simulation.warn_if_unsuited(problem, point.setting.method)
    (summary,) = measure([point], jobs=jobs, progress=progress)
    return summary


def measure(
    points: Sequence[Point], *, jobs: int = 1, scheduler: str | None = None, progress: bool = False
) -> Iterator[Summary]:
    """Each point's summary, in order, as soon as it is finished. Its seconds are wall time."""
    chunks = [_chunks(point) for point in points]
    total = sum(point.trials for point in points)
    with (
        _dask(scheduler) if scheduler else _local(jobs) as mapper,
        tqdm(total=total, unit="run", disable=not progress, leave=False, delay=0.5) as bar,
    ):
        start = time.perf_counter()
        results = iter(mapper([chunk for own in chunks for chunk in own]))
        for point, own in zip(points, chunks, strict=True):
            records: list[Record] = []
            for _, indices in own:
                records += next(results)
                bar.update(len(indices))
            began, start = start, time.perf_counter()
            yield replace(Summary.of(records, point.hindsight), seconds=start - began)
        next(results, None)  # lets the pool see that all was consumed


def _chunks(point: Point) -> list[Chunk]:
    size = min(math.ceil(CHUNK_SECONDS / point.seconds_a_run), math.ceil(point.trials / 4))
    size, runs = point.trials if point.hindsight else size, range(point.trials)
    return [(point, runs[start : start + size]) for start in runs[::size]]


def _work(chunk: Chunk) -> list[Record]:
    point, indices = chunk
    return point.records(indices)


def _wake() -> None:
    """Loading this function imports the library in a worker, before the clock starts."""
    time.sleep(0.1)


@contextmanager
def _local(jobs: int) -> Iterator[Mapper]:
    if not isinstance(jobs, Integral) or not (jobs == -1 or jobs >= 1):
        raise InputError(f"The number of jobs must be at least 1, or -1 for all cores, not {jobs}.")
    if jobs == 1:
        yield lambda chunks: map(_work, chunks)
        return
    from joblib import Parallel, cpu_count, delayed

    jobs = cpu_count() if jobs == -1 else min(jobs, 2 * cpu_count())
    with Parallel(jobs, return_as="generator", batch_size=1) as pool:
        list(pool(delayed(_wake)() for _ in range(2 * jobs)))
        yield lambda chunks: pool(delayed(_work)(chunk) for chunk in chunks)


@contextmanager
def _dask(address: str) -> Iterator[Mapper]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask: run pip install "dask[distributed]".') from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quoted(address, 80)}.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * CONNECT_SECONDS)
        except TimeoutError:
            raise InputError("The scheduler has no worker: start one with dask worker.") from None
        yield lambda chunks: (task.result() for task in client.map(_work, chunks, pure=False))
