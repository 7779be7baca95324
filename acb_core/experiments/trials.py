"""Measures points here, on local cores, or on a Dask cluster, with the same results."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tqdm import tqdm

from acb_core.algorithms.method import MethodLike, as_method
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Runs, Summary
from acb_core.experiments.workers import workers
from acb_core.problems.parameters import SEED, TRIALS, Seed
from acb_core.problems.problem import Problem
from acb_core.runs import simulation
from acb_core.runs.setting import Setting

Chunk = tuple[Point, list[range]]

CHUNK_SECONDS = 0.3


def simulate(
    problem: Problem,
    method: MethodLike = None,
    trials: int = TRIALS.default,
    seed: Seed = 0,
    *,
    jobs: int = 1,
    progress: bool = False,
) -> Summary:
    """Measure `method` over independent runs; the first is `run(problem, method, seed)`.

    For uniform sampling without a `max_budget`, it finds the least budget in hindsight.
    """
    point = Point(Setting(problem, as_method(method), SEED.check(seed)), trials)
    simulation.warn_if_unsuited(problem, point.setting.method)
    (summary,) = measure([point], jobs=jobs, progress=progress)
    return replace(summary, seed=point.setting.seed)


def measure(
    points: Sequence[Point], *, jobs: int = 1, scheduler: str | None = None, progress: bool = False
) -> Iterator[Summary]:
    """Each point's summary, in order, as soon as it is finished. Its seconds are wall time."""
    chunks = [_chunks(point) for point in points]
    total = sum(point.trials for point in points)
    with (
        workers(jobs, scheduler) as mapper,
        tqdm(total=total, unit="run", disable=not progress, leave=False, delay=0.5) as bar,
    ):
        start = time.perf_counter()
        results = iter(mapper(_work, [chunk for own in chunks for chunk in own]))
        for point, own in zip(points, chunks, strict=True):
            parts = []
            for _ in own:
                parts.append(next(results))
                bar.update(len(parts[-1]))
            began, start = start, time.perf_counter()
            yield replace(Summary.of(Runs.joined(parts), point.hindsight), seconds=start - began)
        next(results, None)  # lets the pool see that all was consumed


def _chunks(point: Point) -> list[Chunk]:
    """Each is worth sending to a worker."""
    if point.hindsight:
        return [(point, [range(point.trials)])]
    size = math.ceil(point.trials / max(point.seconds / CHUNK_SECONDS, 1 if point.batched else 4))
    runs = range(point.trials)
    parts = (
        point.batches if point.batched else [runs[start : start + size] for start in runs[::size]]
    )
    together = groupby(parts, lambda part: part.start // size)
    return [(point, list(group)) for _, group in together]


def _work(chunk: Chunk) -> Runs:
    point, parts = chunk
    return Runs.joined([point.records(indices) for indices in parts])
