"""Measures points a slice at a time, so that a page shows them filling in and can be stopped."""

import threading
import time
from collections.abc import Collection, Iterable
from heapq import heapify, heappop, heappush

import streamlit as st
from cachetools import LRUCache

from acb_core.experiments.jobs import Job, Points, in_jobs, seconds_left
from acb_core.experiments.point import Point
from acb_core.experiments.process_pool import ProcessPool
from acb_core.experiments.summary import Summary
from acb_core.support.errors import users_traceback
from acb_core.support.locations import in_classroom
from acb_core.support.phrases import duration
from acb_core.ui.allowance import LIMITS, TURN, too_slow
from acb_core.ui.text import literal, show_traceback

SLICE_SECONDS = 0.6 if in_classroom() else 1.0
"""The work between two pictures. In a classroom, other visitors wait this long for their turn."""
MOST_WORKERS = 3
"""Each is a process of about 100 MB."""

_FINISHED: LRUCache[Points, list[Summary]] = LRUCache(5000, getsizeof=len)
"""Shared by all visitors. Points on an uploaded file never enter it."""
_FINISHED_LOCK = threading.Lock()


def _keep(points: Points, summaries: list[Summary]) -> None:
    if not points[0].setting.from_file:
        with _FINISHED_LOCK:
            _FINISHED[points] = summaries


POOL = ProcessPool(0 if in_classroom() else MOST_WORKERS, _keep)


def _job(points: Points) -> Job:
    """This visitor's job for these points, which goes on from where it was."""
    known: LRUCache[Points, Job] = st.session_state.setdefault(
        "jobs", LRUCache(1200, getsizeof=lambda job: len(job.points))
    )
    if not (job := known.get(points)):
        job = known[points] = Job(*points, patience=LIMITS.run_seconds)
    _catch_up(job)
    return job


def _catch_up(job: Job) -> None:
    """A worker or another visitor may have finished it."""
    if not job.done:
        with _FINISHED_LOCK:
            job.summaries = _FINISHED.get(job.points, job.summaries)


def finished_summaries(points: Iterable[Point]) -> list[Summary]:
    """Of those points that are already measured in full."""
    jobs = [_job((point,)) for point in points]
    return [summary for job in jobs if job.done for summary in job.summaries]


def _can_be_lent(job: Job) -> bool:
    return job.quick and not job.done and not job.point.setting.from_file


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
    """Make one, draw its `results` so far, and end the page with `carry_on`.

    `landmarks` are the points that give a slow curve its rough shape. `row` is the line that
    shows the progress. A page may add small controls to it.
    """

    def __init__(self, points: Iterable[Point], landmarks: Collection[Point] = ()) -> None:
        wanted = tuple(dict.fromkeys(points))
        self._jobs, self._name = list(map(_job, in_jobs(wanted))), hash(wanted)
        self._landmarks = set(landmarks)
        self._pace: _Pace = st.session_state.setdefault("pace", _Pace())
        with st.container(gap=None):  # always there, so that what follows keeps its place
            self.row = st.container(horizontal=True, vertical_alignment="center")
            with self.row:
                self._running = self._show_progress()
            if raised := [job.failure for job in self._jobs if users_traceback(job.failure)]:
                show_traceback(raised[0])
        POOL.offer(job.points for job in self._jobs if self._running and _can_be_lent(job))

    @property
    def results(self) -> dict[Point, Summary]:
        return {
            point: summary
            for job in self._jobs
            for point, summary in zip(job.points, job.summaries, strict=False)
        }

    @property
    def finished(self) -> bool:
        return all(job.done for job in self._jobs)

    def has_finished(self, points: Iterable[Point]) -> bool:
        wanted = set(points)
        return all(job.done for job in self._jobs if job.point in wanted)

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
            spent = sum(job.seconds for job in self._jobs)
            st.progress(spent / (spent + seconds))
            left = duration(seconds * self._pace.slowdown)
            st.caption(f"It needs about {left} more to finish.", width="content")
            toggled = {"stopped": None if stopped else self._name}
            label = "Resume" if stopped else "Stop"
            st.button(
                label, type="tertiary", key="stop", on_click=st.session_state.update, kwargs=toggled
            )
        return not stopped

    def _outcome(self) -> str:
        runs = sum(summary.trials for summary in self.results.values())
        failures = [
            str(job.failure) or too_slow() for job in self._jobs if job.failure for _ in job.points
        ]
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
        while queue and time.monotonic() < end:
            job = self._jobs[at := heappop(queue)[1]]
            if after_quick and not job.quick:
                return  # a slow step must not keep quick results off the screen
            # A point's first batch is small, so it is made here even if a worker has the point.
            if (job.summaries or job.point.row) and not POOL.claim(job.points):
                lent.append(job)
                continue
            _catch_up(job)
            if not job.done:
                job.step()
                after_quick = job.quick
            if not job.done:
                heappush(queue, entry(at))
            elif not job.failure:
                _keep(job.points, job.summaries)
        for job in lent:
            POOL.wait_for(job.points, end - time.monotonic())
            _catch_up(job)

    def carry_on(self) -> None:
        """Do a slice of the work and draw the page again, unless the work is done or stopped."""
        if not self._running:
            self._pace.pause()
            return
        POOL.start()
        self._work()
        if 0 < seconds_left(self._jobs) < SLICE_SECONDS:  # a picture would delay the end
            self._work()
        if self.finished:
            st.rerun()
        st.session_state.slice_ended = True
        _draw_again()


@st.fragment(run_every=0.05)
def _draw_again() -> None:
    """Lets the script end before it starts over: only then does Streamlit clear what is stale."""
    if not st.session_state.pop("slice_ended", False):
        st.rerun()
