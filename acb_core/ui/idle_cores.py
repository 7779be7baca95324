"""Lends the other cores to a page, when the explorer serves one person."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import cache
from typing import Any

from acb_core.experiments.jobs import finish, serve
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.support.locations import in_classroom

MOST_HELPERS = 3
"""Each is a process of about 100 MB."""

Share = Sequence[Point]


class Helpers:
    """They work through the shares that were offered last, so a slider wastes one share each."""

    def __init__(self, pool: Any, size: int) -> None:
        self._pool, self._free, self._lock = pool, size, threading.RLock()
        self._waiting: list[Share] = []
        self._keep: Callable[[Point, Summary], None] = lambda point, summary: None
        self._taken: set[Point] = set()

    def offer(self, shares: Sequence[Share], keep: Callable[[Point, Summary], None]) -> None:
        """The last share goes first. `keep` is called from another thread."""
        with self._lock:
            self._waiting, self._keep = [s for s in shares if s[0] not in self._taken], keep
            self._hand_out()

    def claim(self, point: Point) -> bool:
        """Whether the page may do this point itself. If so, no helper will begin its share."""
        with self._lock:
            if point in self._taken:
                return False
            self._waiting = [share for share in self._waiting if share[0] is not point]
            return True

    def _hand_out(self) -> None:
        while self._free and self._waiting:
            share, self._free = self._waiting.pop(), self._free - 1
            with suppress(BrokenExecutor, RuntimeError):  # then the page does all the work
                future = self._pool.submit(finish, share)
                self._taken.update(share)
                future.add_done_callback(lambda done, share=share: self._collect(share, done))

    def _collect(self, share: Share, done: "Future[list[Summary]]") -> None:
        failed = done.cancelled() or done.exception()
        with self._lock:
            for point, summary in zip(share, [] if failed else done.result(), strict=False):
                self._keep(point, summary)
            self._taken.difference_update(share)
            self._free += not failed
            self._hand_out()


@cache
def helpers() -> Helpers:
    """The first call starts them. In a classroom there are none."""
    size = 0
    if not in_classroom():
        from joblib import cpu_count
        from joblib.externals.loky import ProcessPoolExecutor

        size = min(cpu_count() - 1, MOST_HELPERS)
    if not size:
        return Helpers(None, 0)
    pool = ProcessPoolExecutor(size, initializer=serve, initargs=(os.getpid(),), timeout=3600)
    pool.submit(finish, [])
    return Helpers(pool, size)
