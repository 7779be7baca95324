"""Makes a point's runs. Pages, commands and workers all measure through `steps`."""

import math
import time
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments import batch, hindsight
from acb_core.experiments.effort import Effort
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Runs
from acb_core.problems.problem import Problem
from acb_core.runs import simulation


def steps(
    point: Point, share: range | None = None, patience: float = math.inf
) -> Iterator[Runs | None]:
    """Yields the new runs after each run or batch. A run past `patience` seconds times out.

    `share` picks some of the runs, for one worker: a batch belongs to the share that it starts in.
    A hindsight search cannot be shared. It yields None until its last step, which gives all runs.
    """
    share = range(point.trials) if share is None else share
    effort = Effort(point)
    if point.hindsight:
        yield from hindsight.search(point, partial(_one_run, point, patience=patience))
    elif point.row:
        yield _cell_of_a_row(point)
    elif effort.batched:
        yield from (_one_batch(point, runs) for runs in effort.batches if runs.start in share)
    else:
        yield from (_one_run(point, point.setting.method, index, patience) for index in share)


def runs_of(point: Point, share: range | None = None) -> Runs:
    """All the steps, without a pause."""
    return Runs.joined([runs for runs in steps(point, share) if runs])


def _one_run(point: Point, method: Method, index: int, patience: float = math.inf) -> Runs:
    start, setting = time.perf_counter(), point.setting
    result, instance = simulation.trial(
        setting.problem, method, setting.seed, index, seconds=patience
    )
    return Runs.one(result, time.perf_counter() - start, instance.truth)


def _one_batch(point: Point, indices: range) -> Runs:
    """The point's first run is made by itself, so that it is the one that `run` makes."""
    setting = point.setting
    parts = [_one_run(point, setting.method, 0)] if indices.start == 0 else []
    wanted = min(indices.stop, point.trials) - indices.start
    if wanted > len(parts):
        stream = np.random.SeedSequence(setting.seed, spawn_key=(0, 3, indices.start))
        rng, size = np.random.default_rng(stream), len(indices) - len(parts)
        parts.append(batch.run_many(setting.problem, setting.method, size, rng))
    return Runs.joined(parts).first(wanted)


def _cell_of_a_row(point: Point) -> Runs:
    setting = point.setting
    first = setting.problem.but(dim=point.row[0])
    cells = _whole_row(first, setting.method, setting.seed, point.row, point.trials)
    return cells[point.row.index(setting.problem.dim)]


@lru_cache(maxsize=32)
def _whole_row(
    first: Problem, method: Method, seed: int, dims: tuple[int, ...], trials: int
) -> list[Runs]:
    """The first cell to ask measures its whole row. SFC64 is NumPy's fastest generator."""
    key = 0, 4, first.n_arms, first.n_groups
    rng = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
    return batch.run_across([first.but(dim=dim) for dim in dims], method, trials, rng)
