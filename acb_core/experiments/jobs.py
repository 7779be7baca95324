"""Points that are measured a step at a time, and how long the rest will take."""

import os
import signal
import threading
import time
from collections.abc import Sequence
from math import inf, log

from acb_core.experiments.point import HINDSIGHT_PASSES, ROUGH_RUNS, Point
from acb_core.experiments.summary import Runs, Summary
from acb_core.support.errors import InputError, users_traceback

QUICK_SECONDS = 2.0
"""A job that is predicted to be this short is finished before any slow one begins."""


class Job:
    def __init__(self, point: Point, patience: float = inf) -> None:
        self.point = point
        self.summary: Summary | None = None
        self.failure: Exception | None = None
        self.runs, self.seconds = 0, 0.0
        self._predicted = point.seconds
        self._steps = point.progressively(patience)
        if point.seconds_a_run > patience:
            self.failure = TimeoutError()

    @property
    def done(self) -> bool:
        return bool(self.failure or (self.summary and self.summary.trials == self.point.trials))

    @property
    def predicted_left(self) -> float:
        """A hindsight search has no fixed length, but is never less than a pass from its end."""
        point = self.point
        least = point.seconds_for(point.trials) if point.hindsight else 0
        return 0 if self.done else max(self._predicted - point.seconds_for(self.runs), least)

    @property
    def stray(self) -> float:
        """Its measured time so far, over the predicted."""
        return self.seconds / self.point.seconds_for(self.runs)

    @property
    def quick(self) -> bool:
        return self.point.batched and self._predicted <= QUICK_SECONDS

    def rank(self, landmark: bool = False) -> tuple[int, float]:
        """The lowest goes next. Quick jobs come before slow ones, and a rough answer before a fine
        one. Of the slow jobs, a `landmark` gets its rough answer first. Like jobs then take turns.
        """
        point = self.point
        if point.row or (point.batched and not self.summary):
            return 0, 0
        if self.quick:
            return 1, self._predicted
        if not self.summary:
            rough = point.seconds_a_run * (ROUGH_RUNS * HINDSIGHT_PASSES if point.hindsight else 1)
            return 2 if landmark else 3, rough
        return 4, (self.seconds + point.seconds_a_run) * self._predicted

    def step(self) -> None:
        start = time.monotonic()
        try:
            self.runs, summary = next(self._steps)
            self.summary = summary or self.summary
        except Exception as error:
            if not isinstance(error, InputError | TimeoutError) and not users_traceback(error):
                raise
            self.failure = error.with_traceback(None)  # its frames hold the whole run
        self.seconds += time.monotonic() - start


def seconds_left(jobs: Sequence[Job]) -> float:
    """At each job's own measured pace. One that has not begun is taken to stray from its
    prediction as the likest job of its method did.
    """
    begun: dict[object, dict[int, float]] = {}
    for job in jobs:
        if job.runs and not job.point.row:  # one cell is charged for its whole row
            begun.setdefault(job.point.setting.method, {})[_size(job)] = job.stray

    def stray(job: Job) -> float:
        kin = begun.get(job.point.setting.method, {0: 1})
        return job.stray if job.runs else kin[min(kin, key=lambda size: abs(size - _size(job)))]

    return sum(job.predicted_left * stray(job) for job in jobs if not job.done)


def _size(job: Job) -> int:
    return round(2 * log(job.point.seconds_a_run))


def finish(points: Sequence[Point]) -> list[Summary]:
    """For points that run in batches: what their jobs end with."""
    return [Summary.of(Runs.joined(list(map(p.records, p.batches)))) for p in points]


def serve(parent: int) -> None:
    """Prepares a helper process. It yields the cores to other work, and ends with its parent."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=watch, daemon=True).start()
