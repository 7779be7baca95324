"""Measures points a slice at a time, so that a page shows them filling in and can be stopped."""

import threading
import time
from collections.abc import Collection, Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import groupby

import streamlit as st
from cachetools import LRUCache

from acb_core.experiments.jobs import Job, seconds_left
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.support.errors import users_traceback
from acb_core.support.phrases import duration
from acb_core.ui.allowance import LIMITS, TURN, too_slow
from acb_core.ui.idle_cores import helpers
from acb_core.ui.text import literal, show_traceback

SLICE_SECONDS = 0.6
_WAIT_SECONDS = 0.01

_FINISHED: LRUCache[Point, Summary] = LRUCache(5000)
"""Shared by all visitors. Points on an uploaded file never enter it."""
_FINISHED_LOCK = threading.Lock()


def _jobs(points: Iterable[Point]) -> list[Job]:
    known: LRUCache[Point, Job] = st.session_state.setdefault("jobs", LRUCache(1200))
    found = []
    for point in points:
        if not (job := known.get(point)):
            job = known[point] = Job(point, LIMITS.run_seconds)
        _catch_up(job)
        found.append(job)
    return found


def _catch_up(job: Job) -> None:
    """A helper or another visitor may have finished it."""
    if not job.done:
        with _FINISHED_LOCK:
            job.summary = _FINISHED.get(job.point, job.summary)


def _keep(point: Point, summary: Summary) -> None:
    if not point.setting.from_file:
        with _FINISHED_LOCK:
            _FINISHED[point] = summary


def _shares(jobs: Sequence[Job]) -> list[list[Point]]:
    """What helpers can do: a row of a map, or one quick point."""
    points = [j.point for j in jobs if j.quick and not (j.done or j.point.setting.from_file)]

    def share(point: Point) -> object:
        problem = point.setting.problem
        return (problem.n_arms, problem.n_groups, point.setting.method) if point.row else point

    return [list(own) for _, own in groupby(points, share)]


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
    """Making one does a slice of it. Draw its `results`, and end the page with `carry_on`.

    New work is first drawn as it stands, so that a slider is answered at once. `landmarks` are the
    points that give a slow curve its rough shape.
    """

    def __init__(self, points: Iterable[Point], landmarks: Collection[Point] = ()) -> None:
        wanted = tuple(dict.fromkeys(points))
        self._jobs, self._name, self._landmarks = _jobs(wanted), hash(wanted), set(landmarks)
        self._pace: _Pace = st.session_state.setdefault("pace", _Pace())
        begun, st.session_state.begun = st.session_state.get("begun"), self._name
        with st.container(gap=None):  # always there, so that what follows keeps its place
            if begun == self._name and not (self._stopped or self._over_the_limit or self.finished):
                self._work()
            self._running = self._show_progress()
            if helpers.cache_info().currsize:  # or starting them would delay the first picture
                helpers().offer(_shares(self._jobs) if self._running else [], _keep)
            if raised := [job.failure for job in self._jobs if users_traceback(job.failure)]:
                show_traceback(raised[0])

    @property
    def results(self) -> dict[Point, Summary]:
        return {job.point: job.summary for job in self._jobs if job.summary}

    @property
    def finished(self) -> bool:
        return all(job.done for job in self._jobs)

    @property
    def _stopped(self) -> bool:
        return bool(st.session_state.get("stopped") == self._name)

    @property
    def _over_the_limit(self) -> bool:
        return sum(job.seconds for job in self._jobs) > LIMITS.page_seconds

    def _show_progress(self) -> bool:
        """Returns whether to go on."""
        with st.container(
            horizontal=True, vertical_alignment="center", height=36, border=False, wrap=False
        ):
            if self.finished:
                st.caption(literal(self._outcome()))
                return False
            if self._over_the_limit:
                limit = duration(LIMITS.page_seconds)
                st.caption(
                    f"It stopped at the explorer's limit of {limit}. The acb command has none."
                )
                return False
            stopped, seconds = self._stopped, seconds_left(self._jobs)
            spent = sum(j.seconds for j in self._jobs)
            done = sum(j.done for j in self._jobs)
            st.progress(spent / (spent + seconds))
            left = duration(seconds * self._pace.slowdown)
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
        worked = 0.0
        if TURN.acquire(timeout=2 * SLICE_SECONDS):
            try:
                start = time.monotonic()
                self._step_until(start + SLICE_SECONDS)
                worked = time.monotonic() - start
            finally:
                TURN.release()
        self._pace.note_slice(self._name, worked)

    def _step_until(self, end: float) -> None:
        def entry(at: int) -> tuple[tuple[int, float], int]:
            return self._jobs[at].rank(self._jobs[at].point in self._landmarks), at

        queue = [entry(at) for at, job in enumerate(self._jobs) if not job.done]
        heapify(queue)
        lent, after_quick = [], False
        while queue:
            job = self._jobs[at := heappop(queue)[1]]
            mid_row = job.point.setting.problem.dim in job.point.row[1:]  # it is measured already
            if time.monotonic() > end and not mid_row:
                return
            if after_quick and not job.quick:
                break  # a slow step must not keep quick results off the screen
            if job.quick and (job.summary or job.point.row) and not helpers().claim(job.point):
                lent.append(job)
                continue
            _catch_up(job)
            if not job.done:
                job.step()
                after_quick = job.quick
            if not job.done:
                heappush(queue, entry(at))
            elif job.summary and not job.failure:
                _keep(job.point, job.summary)
        for job in lent:
            while time.monotonic() < end and not (queue or helpers().claim(job.point)):
                time.sleep(_WAIT_SECONDS)
            _catch_up(job)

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
