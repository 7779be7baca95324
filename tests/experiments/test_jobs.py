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
    assert seconds_left(jobs) == pytest.approx(10 * sum(each.predicted for each in jobs))
    begun.runs, begun.seconds = 4, 4 * 7 * begun.predicted
    expected = 6 * 7 * begun.predicted + 10 * 7 * waiting.predicted + 10 * other.predicted
    assert seconds_left(jobs) == pytest.approx(expected)


def test_every_job_is_sampled_before_any_goes_on():
    jobs = [job(dim, "acb") for dim in (2, 20, 2000)]
    for _ in jobs:
        min(jobs, key=lambda each: each.rank).step()
    assert [each.runs for each in jobs] == [1, 1, 1]
