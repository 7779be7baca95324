"""Each lesson's run shows what its text says."""

import numpy as np
import pytest

from acb_core import Method, run, simulate
from acb_core.algorithms import events
from acb_core.algorithms.trace import Trace
from acb_core.player.lessons import LESSONS
from acb_core.player.recording import record
from acb_core.runs import simulation
from acb_core.ui.views.run import TALLY_RUNS


def traced(setting):
    trace = Trace(setting.problem.n_arms)
    method = setting.prepared().method
    result, instance = simulation.trial(setting.problem, method, setting.seed, trace=trace)
    return result, instance.truth, [moment.event for moment in trace.moments]


def rejections(happened):
    return [e for e in happened if isinstance(e, events.Tested) and e.distance <= e.threshold]


def accepts(happened):
    return [event for event in happened if isinstance(event, events.Accepted)]


def first_run(setting):
    result, _, happened = traced(setting)
    assert result.correct
    assert set(result.pulls.argsort()[-3:]) == {event.arm for event in accepts(happened)}


def why_acb(setting):
    acb, pairwise, even = (run(setting.problem, name) for name in ("acb", "pairwise", "even"))
    assert (acb.correct, pairwise.correct, even.correct) == (True, True, True)
    assert pairwise.budget > 4 * acb.budget
    assert even.budget < acb.budget


def cheap_rejections(setting):
    _, _, happened = traced(setting)
    rejected, accepted = rejections(happened), accepts(happened)
    stages = {event.stage: event.pulls for event in happened if isinstance(event, events.Tested)}
    costs = np.cumsum(list(stages.values()))
    assert len(rejected) > len(accepted)
    assert np.mean([event.stage == 0 for event in rejected]) > 0.5
    assert np.mean([costs[event.stage] for event in rejected]) < (costs[-1] + accepted[0].pulls) / 5


def rare_group(setting):
    _, truth, happened = traced(setting)
    *_, before, last = accepts(happened)
    assert (truth == truth[last.arm]).sum() == 1
    assert len(rejections(happened[happened.index(before) :])) > len(rejections(happened)) / 2


def plain_distance(setting):
    rejected = rejections(traced(setting)[2])
    assert rejected
    assert all(event.distance + event.bias > 4 and abs(event.distance) < 1 for event in rejected)


def two_dimensions(setting):
    low, high = (run(setting.problem.but(dim=dim)) for dim in (10, 10_000))
    assert (low.correct, high.correct) == (True, True)
    assert low.pulls.min() < high.pulls.min()
    assert sorted(high.labels[high.pulls.argsort()[-3:]]) == [0, 1, 2]
    assert 5 < high.budget / low.budget < 1000**0.5


def dimension(setting):
    means = {
        dim: simulate(setting.problem.but(dim=dim), trials=50).budget_mean
        for dim in (1, 10, 10**4, 10**6)
    }
    assert means[10] < 2 * means[1]
    assert means[10**6] / means[10**4] == pytest.approx(10, rel=0.25)


def promise(setting):
    assert (
        0 < simulate(setting.problem, trials=TALLY_RUNS).error_rate < setting.problem.delta == 0.2
    )


def wrong_gap(setting):
    film, result = record(setting)
    assert result.status == "gave_up"
    assert any(step.mistake and step.probe.rejected for step in film.steps)


def unknown_gap(setting):
    result = run(setting.problem, setting.method)
    assert result.correct
    assert result.estimated_gap == pytest.approx(1, rel=0.2)
    assert 1.5 < result.budget / run(setting.problem).budget < 6


def certifier(setting):
    result = run(setting.problem, setting.method)
    assert result.correct
    assert result.spent["focus"] > 0
    assert result.budget < run(setting.problem, Method()).budget


@pytest.mark.parametrize("name", LESSONS)
def test_the_lesson_shows_what_it_says(name):
    globals()[name.replace("-", "_")](LESSONS[name].setting)


@pytest.mark.parametrize("name", ["first-run", "cheap-rejections", "rare-group", "plain-distance"])
def test_a_lessons_first_rejection_is_of_a_fresh_arm(name):
    steps = record(LESSONS[name].setting)[0].steps
    assert not next(step for step in steps if step.probe and step.probe.rejected).again
