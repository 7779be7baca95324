import pytest

from acb_core import Method, Problem
from acb_core.experiments.jobs import Job, seconds_left
from acb_core.experiments.point import Point
from acb_core.runs.setting import Setting


def job(dim, method="certify"):
    return Job(Point(Setting(Problem(dim=dim), Method(method)), 10))


def test_the_time_left_follows_the_work_measured_so_far():
    begun, waiting, other = job(10), job(1000), job(10, "acb")
    jobs = [begun, waiting, other]
    assert seconds_left(jobs) == pytest.approx(sum(each.point.seconds for each in jobs))
    begun.runs, begun.seconds = 4, 7 * 0.4 * begun.point.seconds
    expected = 7 * (0.6 * begun.point.seconds + waiting.point.seconds) + other.point.seconds
    assert seconds_left(jobs) == pytest.approx(expected)


def test_every_job_is_sampled_before_any_goes_on():
    jobs = [job(dim, "acb-star") for dim in (2, 20, 2000)]
    for _ in jobs:
        min(jobs, key=lambda each: each.rank).step()
    assert [each.runs for each in jobs] == [1, 1, 1]
