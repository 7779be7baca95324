"""Measures points in this process, on local cores or on Dask, with the same results."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from tqdm import tqdm

from acb_core.algorithms.method import MethodLike, as_method
from acb_core.experiments.effort import Effort
from acb_core.experiments.measuring import runs_of
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Runs, Summary
from acb_core.experiments.workers import workers
from acb_core.problems.parameters import SEED, TRIALS, Seed
from acb_core.problems.problem import Problem
from acb_core.runs import simulation
from acb_core.runs.setting import Setting

Chunk = tuple[Point, range]

CHUNK_SECONDS = 0.3
"""About how much work a worker is given at a time."""


def simulate(
    problem: Problem,
    method: MethodLike = None,
    trials: int = TRIALS.default,
    seed: Seed = 0,
    *,
    jobs: int = 1,
    progress: bool = False,
) -> Summary:
    """Measure a method's budget and error rate over many independent runs.

    The first run is the one that ``run(problem, method, seed)`` makes. Uniform sampling cannot stop
    by itself. Without a `max_budget`, its budget is the least at which under δ of these same runs
    fail, and that is no guarantee for other runs.

    Parameters
    ----------
    problem : Problem
        The problem to simulate.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    trials : int, default 100
        The number of runs.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    jobs : int, default 1
        The number of processes, or -1 for one per core. It does not change the results.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    Summary
        The mean budget and the error rate, with their confidence intervals.

    Warns
    -----
    GuaranteeWarning
        If the method assumes isotropic Gaussian noise, and the problem has other noise.

    Examples
    --------
    >>> from acb_core import Problem, simulate
    >>> exact = simulate(Problem(), "acb-exact", trials=50)
    >>> proof = simulate(Problem(), "acb-proof", trials=50)
    >>> exact.budget_mean < proof.budget_mean
    True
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
    """Split a point's runs into jobs for the workers. No job splits a batch."""
    if point.hindsight:
        return [(point, range(point.trials))]
    effort = Effort(point)
    size = math.ceil(point.trials / max(effort.seconds / CHUNK_SECONDS, 1 if effort.batched else 4))
    starts = list(range(0, point.trials, size))
    if effort.batched:
        together = groupby(effort.batches, lambda runs: runs.start // size)
        starts = [next(batches).start for _, batches in together]
    return [(point, range(*ends)) for ends in pairwise([*starts, point.trials])]


def _work(chunk: Chunk) -> Runs:
    return runs_of(*chunk)
