from dataclasses import replace

import pytest

from acb_core import Method, Problem
from acb_core.experiments.jobs import Job, finish, seconds_left
from acb_core.experiments.point import Point
from acb_core.experiments.trials import measure
from acb_core.runs.setting import Setting


def job(dim, method="certify", trials=10):
    return Job(Point(Setting(Problem(dim=dim), Method(method)), trials))


def test_the_time_left_follows_the_work_measured_so_far():
    begun, waiting, other = job(10), job(1000), job(10, "acb")
    jobs = [begun, waiting, other]
    assert seconds_left(jobs) == pytest.approx(sum(each.point.seconds for each in jobs))
    begun.runs, begun.seconds = 4, 7 * 0.4 * begun.point.seconds
    expected = 7 * (0.6 * begun.point.seconds + waiting.point.seconds) + other.point.seconds
    assert seconds_left(jobs) == pytest.approx(expected)


def test_quick_jobs_finish_first_and_then_every_slow_one_gets_a_rough_answer():
    jobs = [job(20, "acb-star"), job(2, "acb-star"), job(20, "acb", 200)]
    while not all(each.summary for each in jobs):
        assert jobs[2].done or not (jobs[0].runs or jobs[1].runs)
        min((each for each in jobs if not each.done), key=Job.rank).step()
    assert [each.runs for each in jobs] == [1, 1, 200]


def test_a_hindsight_search_gives_a_rough_answer_that_does_not_change_its_last():
    searching, seen = job(5, "uniform", 20), []
    while not searching.done:
        searching.step()
        seen += [searching.summary.trials] if searching.summary else []
    assert (seen[0], seen[-1]) == (3, 20)
    (whole,) = measure([searching.point])
    assert searching.summary.budget_mean == whole.budget_mean


def test_a_helper_ends_with_what_the_page_would():
    own = job(20, "acb", 300)
    while not own.done:
        own.step()
    assert replace(*finish([own.point]), seconds=0) == replace(own.summary, seconds=0)
