"""Measures points a slice at a time, so that a page shows them filling in and can be stopped."""

import threading
import time
from collections.abc import Iterable

import streamlit as st
from cachetools import LRUCache

from acb_core.experiments.jobs import Job, seconds_left
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.support.errors import InputError, users_traceback
from acb_core.support.phrases import duration
from acb_core.ui.allowance import LIMITS, TURN, agreed, too_slow
from acb_core.ui.text import literal, show_traceback

FIRST_SLICE_SECONDS, SLICE_SECONDS = 0.15, 0.5
"""The first is short, so that a slider is answered at once."""
UNASKED_SECONDS = 60

_FINISHED: LRUCache[Point, Summary] = LRUCache(5000)
"""Shared by all visitors. Points on an uploaded file never enter it."""
_FINISHED_LOCK = threading.Lock()


def _job(point: Point) -> Job:
    known: LRUCache[Point, Job] = st.session_state.setdefault("jobs", LRUCache(1200))
    if point not in known:
        with _FINISHED_LOCK:
            known[point] = Job(point, _FINISHED.get(point), LIMITS.run_seconds)
    return known[point]


def _step(job: Job) -> None:
    job.step()
    if job.done and job.summary and not job.failure and not job.point.setting.from_file:
        with _FINISHED_LOCK:
            _FINISHED[job.point] = job.summary


class _Pace:
    """How much longer than the work itself a visitor waits, for redraws and for other visitors."""

    def __init__(self) -> None:
        self._worked = self._waited = SLICE_SECONDS
        self._last: tuple[int, float] | None = None

    @property
    def slowdown(self) -> float:
        return self._waited / self._worked

    def note_slice(self, name: int, worked: float) -> None:
        now = time.monotonic()
        if self._last and self._last[0] == name:
            self._worked, self._waited = self._worked + worked, self._waited + now - self._last[1]
        self._last = name, now

    def pause(self) -> None:
        self._last = None


class Work:
    """Making one does a slice of it. Draw its `results`, and end the page with `carry_on`."""

    def __init__(self, points: Iterable[Point], unasked: float = UNASKED_SECONDS) -> None:
        wanted = tuple(dict.fromkeys(points))
        self._jobs, self._name = [_job(point) for point in wanted], hash(wanted)
        self._pace: _Pace = st.session_state.setdefault("pace", _Pace())
        self._left = seconds_left(self._jobs)
        begun = st.session_state.get("begun") == self._name
        if self._left > LIMITS.page_seconds and not begun:
            raise InputError(
                f"This would take about {duration(self._left)}, and the explorer's limit is "
                f"{duration(LIMITS.page_seconds)}: ask for less, or use the acb command."
            )
        with st.container(gap=None):  # always there, so that what follows keeps its place
            allowed = begun or agreed(self._name, self._left, unasked)
            if allowed and st.session_state.get("stopped") != self._name and not self.finished:
                self._work()
            self._running = allowed and self._show_progress()
            if raised := [job.failure for job in self._jobs if users_traceback(job.failure)]:
                show_traceback(raised[0])

    @property
    def results(self) -> dict[Point, Summary]:
        return {job.point: job.summary for job in self._jobs if job.summary}

    @property
    def finished(self) -> bool:
        return all(job.done for job in self._jobs)

    def _show_progress(self) -> bool:
        """Returns whether to go on."""
        with st.container(
            horizontal=True, vertical_alignment="center", height=36, border=False, wrap=False
        ):
            if self.finished:
                st.caption(literal(self._outcome()))
                return False
            stopped = st.session_state.get("stopped") == self._name
            spent = sum(j.seconds for j in self._jobs)
            done = sum(j.done for j in self._jobs)
            st.progress(spent / (spent + self._left))
            left = duration(self._left * self._pace.slowdown)
            st.caption(f"{done} of {len(self._jobs)} points; about {left} left", width="content")
            toggled = {"stopped": None if stopped else self._name}
            label = "Resume" if stopped else "Stop"
            st.button(
                label, type="tertiary", key="stop", on_click=st.session_state.update, kwargs=toggled
            )
        return not stopped

    def _outcome(self) -> str:
        runs = sum(summary.trials for summary in self.results.values())
        failures = [str(job.failure) or too_slow() for job in self._jobs if job.failure]
        missing = f" {len(failures)} points are left out. {failures[0]}" if failures else ""
        return f"Measured {runs:,} runs.{missing}"

    def _work(self) -> None:
        length = (
            SLICE_SECONDS if st.session_state.get("begun") == self._name else FIRST_SLICE_SECONDS
        )
        st.session_state.begun, worked = self._name, 0.0
        if TURN.acquire(timeout=2 * SLICE_SECONDS):
            try:
                start = time.monotonic()
                while worked < length and (waiting := [j for j in self._jobs if not j.done]):
                    _step(min(waiting, key=lambda job: job.rank))
                    worked = time.monotonic() - start
            finally:
                TURN.release()
        self._pace.note_slice(self._name, worked)
        self._left = seconds_left(self._jobs)

    def carry_on(self) -> None:
        """Draw the page again, with another slice of work, unless it is all done."""
        if not self._running:
            self._pace.pause()
            return
        st.session_state.slice_ended = True
        _draw_again()


@st.fragment(run_every=0.05)
def _draw_again() -> None:
    """Lets the script end before it starts over: only then does Streamlit clear what is stale."""
    if not st.session_state.pop("slice_ended", False):
        st.rerun()
