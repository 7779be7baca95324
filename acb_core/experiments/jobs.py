"""Points that are measured a step at a time, and how long the rest will take."""

import time
from collections.abc import Sequence
from math import inf, log

from acb_core.experiments.point import HINDSIGHT_PASSES, Point
from acb_core.experiments.summary import Summary
from acb_core.support.errors import InputError

SAMPLED_SECONDS = 1.0
"""Every job whose runs are predicted to be this short takes one early, to learn its true pace."""


class Job:
    def __init__(self, point: Point, summary: Summary | None = None, patience: float = inf) -> None:
        self.point, self.summary = point, summary
        self.failure: InputError | TimeoutError | None = None
        self.predicted = point.seconds_a_run
        self.runs, self.seconds = 0, 0.0
        self._steps = point.progressively(patience)
        if self.predicted > patience:
            self.failure = TimeoutError()

    @property
    def done(self) -> bool:
        return bool(self.failure or (self.summary and self.summary.trials == self.point.trials))

    @property
    def runs_left(self) -> int:
        """A hindsight search has no fixed length, but is never less than a pass from its end."""
        trials = self.point.trials
        if self.done:
            return 0
        if self.point.hindsight:
            return max(HINDSIGHT_PASSES * trials - self.runs, trials)
        return trials - self.runs

    @property
    def rank(self) -> float:
        """The lowest goes next: like jobs take turns, and quick ones finish before slow ones."""
        if not self.runs and self.predicted <= SAMPLED_SECONDS:
            return -1 / self.predicted
        pace = self.seconds / self.runs if self.runs else self.predicted
        return (self.seconds + pace) * pace * self.point.trials

    def step(self) -> None:
        start = time.monotonic()
        try:
            self.summary, self.runs = next(self._steps) or self.summary, self.runs + 1
        except (TimeoutError, InputError) as error:
            self.failure = TimeoutError() if isinstance(error, TimeoutError) else error
        self.seconds += time.monotonic() - start


def seconds_left(jobs: Sequence[Job]) -> float:
    """At each job's own measured pace. One that has not begun is taken to stray from its
    prediction as the likest job of its method did.
    """
    begun = [job for job in jobs if job.runs]

    def pace(job: Job) -> float:
        if job.runs:
            return job.seconds / job.runs
        kin = [each for each in begun if each.point.setting.method == job.point.setting.method]
        likest = min(kin, key=lambda each: abs(log(each.predicted / job.predicted)), default=None)
        return job.predicted * (pace(likest) / likest.predicted if likest else 1)

    return sum(job.runs_left * pace(job) for job in jobs if not job.done)
