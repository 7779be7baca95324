"""Other processes that finish quick jobs for a page, on cores that would be idle."""

import os
import signal
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial

from acb_core.experiments.jobs import Points
from acb_core.experiments.measuring import runs_of
from acb_core.experiments.summary import Summary
from acb_core.support.watchdog import end_with_parent, lifeline

_IDLE_SECONDS = 3600
"""A worker that has had no job for so long ends. It starts again when it is needed."""


class ProcessPool:
    """Its workers take one job at a time, so a change of settings wastes at most one job for each.

    `keep` is given each result, from another thread.
    """

    def __init__(self, most: int, keep: Callable[[Points, list[Summary]], None]) -> None:
        self._most, self._keep, self._free = most, keep, 0
        self._changed = threading.Condition()
        self._waiting: list[Points] = []
        self._taken: set[Points] = set()

    def start(self) -> None:
        """Each worker takes jobs once it has started. A second call does nothing."""
        with self._changed:
            most, self._most = self._most, 0
            if not most:
                return
            from joblib.externals import loky  # slow to import

            if not (count := min(loky.cpu_count() - 1, most)):
                return
            with suppress(OSError, NotImplementedError):  # some hosts allow no other processes
                self._pool = loky.ProcessPoolExecutor(
                    count, initializer=_set_up, initargs=(lifeline(),), timeout=_IDLE_SECONDS
                )
                for _ in range(count):
                    self._submit(())

    def offer(self, jobs: Iterable[Points]) -> None:
        """These replace the jobs that were offered before. Workers take the last one first."""
        with self._changed:
            self._waiting = [points for points in jobs if points not in self._taken]
            self._hand_out()

    def claim(self, points: Points) -> bool:
        """Whether the caller may do this job itself. If so, no worker will begin it."""
        with self._changed:
            with suppress(ValueError):
                self._waiting.remove(points)
            return points not in self._taken

    def wait_for(self, points: Points, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: points not in self._taken, seconds)

    def _hand_out(self) -> None:
        while self._free and self._waiting:
            self._free -= 1
            self._submit(self._waiting.pop())

    def _submit(self, points: Points) -> None:
        with suppress(BrokenExecutor, RuntimeError, OSError):  # then the page does all the work
            future = self._pool.submit(finish, points)
            self._taken.add(points)
            future.add_done_callback(partial(self._collect, points))

    def _collect(self, points: Points, done: "Future[list[Summary]]") -> None:
        with self._changed:
            if not (done.cancelled() or done.exception()):
                self._free += 1
                if points:
                    self._keep(points, done.result())
            self._taken.discard(points)
            self._hand_out()
            self._changed.notify_all()


def finish(points: Points) -> list[Summary]:
    """For points that run in batches: the summaries that their job would end with."""
    return [Summary.of(runs_of(point)) for point in points]


def _set_up(line: object) -> None:
    """A worker yields the cores to other work, and ends when its parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent
    if hasattr(os, "nice"):
        os.nice(10)
    end_with_parent(line)
