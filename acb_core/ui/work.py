"""Measures points a slice at a time, so that a page shows them filling in and can be stopped."""

import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import streamlit as st
from cachetools import LRUCache

from acb_core.experiments.point import HINDSIGHT_PASSES, Point
from acb_core.experiments.summary import Summary
from acb_core.support.errors import InputError
from acb_core.support.phrases import duration
from acb_core.ui.allowance import LIMITS, TURN, agreed, too_slow
from acb_core.ui.text import literal

SLICE_SECONDS = 0.5
UNASKED_SECONDS = 60

_FINISHED: LRUCache[Point, Summary] = LRUCache(2000)
"""Shared by all visitors. Points on an uploaded file never enter it."""
_FINISHED_LOCK = threading.Lock()


@dataclass
class _Job:
    point: Point
    steps: Iterator[Summary | None]
    summary: Summary | None = None
    runs: int = 0
    seconds: float = 0
    cost: float = 0
    """The seconds predicted for the whole job."""
    failure: str = ""

    @classmethod
    def begin(cls, point: Point) -> "_Job":
        with _FINISHED_LOCK:
            job = cls(point, point.progressively(LIMITS.run_seconds), _FINISHED.get(point))
        job.cost = point.seconds
        job.failure = too_slow() if point.seconds_a_run > LIMITS.run_seconds else ""
        return job

    @property
    def done(self) -> bool:
        return bool(self.failure or (self.summary and self.summary.trials == self.point.trials))

    @property
    def share(self) -> float:
        expected = self.point.trials * (HINDSIGHT_PASSES if self.point.hindsight else 1)
        return 1 if self.done else min(self.runs / expected, 0.95)

    @property
    def rank(self) -> float:
        """The lowest goes next: like jobs take turns, and quick ones finish before slow ones."""
        return (self.seconds + self.cost / self.point.trials) * self.cost

    def step(self) -> None:
        start = time.monotonic()
        try:
            self.summary, self.runs = next(self.steps) or self.summary, self.runs + 1
        except TimeoutError:
            self.failure = too_slow()
        except InputError as error:
            self.failure = str(error)
        self.seconds += time.monotonic() - start
        if self.done and self.summary and not self.failure and not self.point.setting.from_file:
            with _FINISHED_LOCK:
                _FINISHED[self.point] = self.summary


class Work:
    """Make one, draw its `results`, and call `carry_on` last of all on the page."""

    def __init__(self, points: Iterable[Point], unasked: float = UNASKED_SECONDS) -> None:
        known: LRUCache[Point, _Job] = st.session_state.setdefault("jobs", LRUCache(800))
        wanted = tuple(dict.fromkeys(points))
        self._jobs = [
            known.get(point) or known.setdefault(point, _Job.begin(point)) for point in wanted
        ]
        self._name = hash(wanted)
        left = sum(job.cost * (1 - job.share) for job in self._jobs)
        if left > LIMITS.page_seconds:
            raise InputError(
                f"This would take about {duration(left)}, and the explorer's limit is "
                f"{duration(LIMITS.page_seconds)}: ask for less, or use the acb command."
            )
        with st.container(gap=None):  # always there, so that what follows keeps its place
            self._running = agreed(self._name, left, unasked) and self._show_progress()

    @property
    def results(self) -> dict[Point, Summary]:
        return {job.point: job.summary for job in self._jobs if job.summary}

    @property
    def finished(self) -> bool:
        return all(job.done for job in self._jobs)

    def _show_progress(self) -> bool:
        """Returns whether to go on."""
        stopped = st.session_state.get("stopped") == self._name
        done = sum(job.cost * job.share for job in self._jobs)
        with st.container(
            horizontal=True, vertical_alignment="center", height=36, border=False, wrap=False
        ):
            if self.finished:
                runs = sum(summary.trials for summary in self.results.values())
                failures = [job.failure for job in self._jobs if job.failure]
                missing = f" {len(failures)} points are left out. {failures[0]}" if failures else ""
                st.caption(literal(f"Measured {runs:,} runs.{missing}"))
                return False
            st.progress(min(done / sum(job.cost for job in self._jobs), 1.0))
            toggled = {"stopped": None if stopped else self._name}
            label = "Resume" if stopped else "Stop"
            st.button(
                label, type="tertiary", key="stop", on_click=st.session_state.update, kwargs=toggled
            )
        return not stopped

    def carry_on(self) -> None:
        """Work for a slice, then draw the page again."""
        if not self._running:
            return
        if TURN.acquire(timeout=2 * SLICE_SECONDS):
            try:
                end = time.monotonic() + SLICE_SECONDS
                while time.monotonic() < end and (
                    waiting := [job for job in self._jobs if not job.done]
                ):
                    min(waiting, key=lambda job: job.rank).step()
            finally:
                TURN.release()
        st.session_state.slice_ended = True
        _draw_again()


@st.fragment(run_every=0.05)
def _draw_again() -> None:
    """Lets the script end before it starts over: only then does Streamlit clear what is stale."""
    if not st.session_state.pop("slice_ended", False):
        st.rerun()
