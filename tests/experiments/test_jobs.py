import queue
from dataclasses import replace

import pytest

from acb_core import Method, Problem
from acb_core.experiments.jobs import Job, in_jobs, seconds_left
from acb_core.experiments.maps import Grid, points_of
from acb_core.experiments.point import Point
from acb_core.experiments.process_pool import ProcessPool
from acb_core.experiments.trials import measure
from acb_core.problems.parameters import GROUPS
from acb_core.runs.setting import Setting


def job(dim, method="certify", trials=10):
    return Job(Point(Setting(Problem(dim=dim), Method(method)), trials))


def test_the_time_left_follows_the_work_measured_so_far():
    begun, waiting, other = job(10), job(1000), job(10, "acb")
    jobs = [begun, waiting, other]
    assert seconds_left(jobs) == pytest.approx(sum(each.effort.seconds for each in jobs))
    begun.runs, begun.seconds = 4, 7 * 0.4 * begun.effort.seconds
    expected = 7 * (0.6 * begun.effort.seconds + waiting.effort.seconds) + other.effort.seconds
    assert seconds_left(jobs) == pytest.approx(expected)


def test_quick_jobs_finish_first_and_then_every_slow_one_gets_a_rough_answer():
    jobs = [job(20, "acb-star"), job(2, "acb-star"), job(20, "acb", 200)]
    while not all(each.summaries for each in jobs):
        assert jobs[2].done or not (jobs[0].runs or jobs[1].runs)
        min((each for each in jobs if not each.done), key=Job.rank).step()
    assert [each.runs for each in jobs] == [1, 1, 200]


def test_a_hindsight_search_gives_a_rough_answer_that_does_not_change_its_last():
    searching, seen = job(5, "uniform", 20), []
    while not searching.done:
        searching.step()
        seen += [summary.trials for summary in searching.summaries]
    assert (seen[0], seen[-1]) == (3, 20)
    (whole,) = measure([searching.point])
    assert searching.summaries[0].budget_mean == whole.budget_mean


def test_a_worker_ends_with_what_the_page_would_for_a_point_and_for_a_row(monkeypatch):
    monkeypatch.setattr("joblib.externals.loky.cpu_count", lambda: 2)
    grid = Grid.around(Setting(Problem(), Method()), GROUPS, (2, 3))
    wanted = in_jobs([job(20, "acb", 300).point, *points_of(grid, Method(), 10).values()])
    assert list(map(len, wanted)) == [1, 3, 3]
    kept = queue.Queue()
    pool = ProcessPool(1, lambda *result: kept.put(result))
    pool.offer(wanted)
    assert pool.claim(wanted[1])
    pool.start()
    found = dict(kept.get(timeout=60) for _ in range(2))
    assert set(found) == {wanted[0], wanted[2]}
    for points, summaries in found.items():
        own = Job(*points)
        while not own.done:
            own.step()
        assert [replace(s, seconds=0) for s in summaries] == [
            replace(s, seconds=0) for s in own.summaries
        ]
