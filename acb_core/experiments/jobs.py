"""Points that are measured a step at a time, and how long the rest will take."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from enum import IntEnum, auto
from itertools import chain, groupby
from math import inf, log

from acb_core.experiments import hindsight
from acb_core.experiments.effort import Effort
from acb_core.experiments.measuring import steps
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Runs, Summary
from acb_core.support.errors import InputError, users_traceback

QUICK_SECONDS = 2.0
"""A batched point that is predicted to be this short is finished before any slow one begins."""
ROUGH_RUNS, ROUGH_PRECISION = 3, 0.3
"""Of the quick hindsight search that a page shows until the real one ends."""

Points = tuple[Point, ...]
"""What one job measures: one point, or the cells of a map's row."""


def in_jobs(points: Iterable[Point]) -> list[Points]:
    """The cells of a row, which must be next to each other, go into one job."""

    def owner(point: Point) -> object:
        problem = point.setting.problem
        return (problem.n_arms, problem.n_groups, point.setting.method) if point.row else point

    return [tuple(own) for _, own in groupby(points, owner)]


def _progress(point: Point, patience: float) -> Iterator[tuple[int, Summary | None]]:
    """After each step: the number of runs made so far, and at times their summary."""
    if point.hindsight:
        rough = replace(point, trials=ROUGH_RUNS, precision=ROUGH_PRECISION)
        searches = [rough, point] if point.trials > 4 * ROUGH_RUNS else [point]
        attempts = chain.from_iterable(steps(each, patience=patience) for each in searches)
        for n_runs, found in enumerate(attempts, start=1):
            yield n_runs, Summary.of(found, hindsight=True) if found else None
        return
    parts, n_runs, summarised = [], 0, 0
    for part in filter(None, steps(point, patience=patience)):
        parts.append(part)
        n_runs += len(part)
        if n_runs > 1.1 * summarised or n_runs == point.trials:
            parts, summarised = [Runs.joined(parts)], n_runs
        yield n_runs, Summary.of(parts[0]) if summarised == n_runs else None


class Turn(IntEnum):
    """The kinds of step, in the order in which they are taken."""

    FIRST_BATCH = auto()
    QUICK = auto()
    FIRST_RUN_OF_A_LANDMARK = auto()
    FIRST_RUN = auto()
    FURTHER_RUN = auto()


class Job:
    def __init__(self, *points: Point, patience: float = inf) -> None:
        self.points, self.point = points, points[0]
        """The first point stands for all of them."""
        self.summaries: list[Summary] = []
        self.failure: Exception | None = None
        self.runs, self.seconds = 0, 0.0
        """The runs made so far at each point, and the time that they took."""
        self.effort = Effort(self.point)
        self._middle = Effort(points[len(points) // 2]) if points[1:] else self.effort
        self._predicted = self._seconds_for(self.effort.expected_runs)
        self._steps = zip(*(_progress(point, patience) for point in points), strict=True)
        if self.effort.seconds_a_run > patience:
            self.failure = TimeoutError()

    def _seconds_for(self, n_runs: int) -> float:
        return len(self.points) * self._middle.seconds_for(n_runs)

    @property
    def done(self) -> bool:
        complete = self.summaries and self.summaries[0].trials == self.point.trials
        return bool(self.failure or complete)

    @property
    def predicted_left(self) -> float:
        """A hindsight search has no fixed length, but at least one pass over its runs is left."""
        if self.done:
            return 0
        least = self._seconds_for(self.point.trials) if self.point.hindsight else 0
        return max(self._predicted - self._seconds_for(self.runs), least)

    @property
    def slowness(self) -> float:
        """Its measured time so far, divided by the predicted time."""
        return self.seconds / self._seconds_for(self.runs)

    @property
    def quick(self) -> bool:
        return self.effort.batched and self._predicted <= QUICK_SECONDS * len(self.points)

    def rank(self, landmark: bool = False) -> tuple[Turn, float]:
        """The job with the lowest rank goes next.

        A `landmark` is one of the few points that show a slow curve's shape.
        """
        effort = self.effort
        if effort.batched and not self.summaries:
            return Turn.FIRST_BATCH, 0
        if self.quick:
            return Turn.QUICK, self._predicted
        if not self.summaries:
            n_runs = ROUGH_RUNS * hindsight.PASSES if self.point.hindsight else 1
            turn = Turn.FIRST_RUN_OF_A_LANDMARK if landmark else Turn.FIRST_RUN
            return turn, n_runs * effort.seconds_a_run
        return Turn.FURTHER_RUN, (self.seconds + effort.seconds_a_run) * self._predicted

    def step(self) -> None:
        start = time.monotonic()
        try:
            progress = next(self._steps)
            self.runs = progress[0][0]
            self.summaries = [summary for _, summary in progress if summary] or self.summaries
        except Exception as error:
            if not isinstance(error, InputError | TimeoutError) and not users_traceback(error):
                raise
            self.failure = error.with_traceback(None)  # its frames hold the whole run
        self.seconds += time.monotonic() - start


def seconds_left(jobs: Sequence[Job]) -> float:
    """At each job's measured pace. A job that has not begun is taken to be as much slower than
    predicted as the job of the same method that is nearest to it in size.
    """
    begun: dict[object, dict[int, float]] = {}
    for job in jobs:
        if job.runs:
            begun.setdefault(job.point.setting.method, {})[_size(job)] = job.slowness

    def slowness(job: Job) -> float:
        if job.runs:
            return job.slowness
        by_size = begun.get(job.point.setting.method, {0: 1})
        return by_size[min(by_size, key=lambda size: abs(size - _size(job)))]

    return sum(job.predicted_left * slowness(job) for job in jobs if not job.done)


def _size(job: Job) -> int:
    return round(2 * log(job.effort.seconds_a_run))
