"""Every caption is true of its picture. captions.py has the rule for each sentence."""

from dataclasses import replace

import numpy as np
import pytest

from acb_core import Method, Problem, run
from acb_core.algorithms import uniform
from acb_core.algorithms.algorithm import Tags
from acb_core.algorithms.method import as_method, every_method
from acb_core.player.race import race
from acb_core.player.recording import record
from acb_core.player.rivals import OTHER_DIMS
from acb_core.runs.setting import Setting
from tests.player import captions
from tests.player.captions import check_film, check_race

SMALL = Problem(12, 3, 2)
PROBLEMS = {
    "low dimension": SMALL,
    "high dimension": SMALL.but(dim=10_000),
    "one pull is enough": SMALL.but(dim=1, gap=30),
    "told too few groups": SMALL.but(told_groups=2),
    "told too many groups": SMALL.but(told_groups=4),
    "told too wide a gap": SMALL.but(told_gap=3, delta=0.5),
    "other noise": SMALL.but(noise="bounded", gap=2),
}


def in_pieces(pull, task, rng):
    """A user's function. It calls `pull` so often that the player merges its later calls."""
    pull(range(task.n_arms), 3)
    for arm in rng.integers(task.n_arms, size=320):
        pull(arm)
    return np.arange(task.n_arms) % 5


def runs():
    for method in every_method():
        usual = run(SMALL, method).budget
        for problem in PROBLEMS.values():
            if not method.entry.needs_sigma:  # it draws every single pull, in every column
                problem = problem.but(dim=min(problem.dim, 100))
            # Some would go on for long. Without a cap, "told too wide a gap" shows SRI give up.
            cap = 2 * usual if problem.told_groups else None
            yield Setting(problem, replace(method, max_budget=cap))
        for cap in (1, usual // 2):
            yield Setting(SMALL, replace(method, max_budget=cap))
    for seed in range(6):  # runs that make many mistakes, and rare turns of the search
        yield Setting(SMALL, Method(sizes="proof", shrink=1000), seed)
        yield Setting(SMALL.but(n_groups=6, delta=0.5), Method("acb-star"), seed)
        yield Setting(SMALL.but(n_groups=6), Method("discover"), seed)
    yield Setting(Problem(5, 4, 100, gap=0.2), Method("acb-star", "proof", shrink=1000))
    yield Setting(SMALL, Method(in_pieces))
    yield Setting(SMALL, Method(replace(uniform.ALGORITHM, run=uniform.in_rounds)))
    yield Setting(SMALL, Method(replace(uniform.ALGORITHM, tags=lambda **_: Tags("No promise."))))
    yield Setting(Problem(delta=0.5), Method(), 43)
    yield Setting(Problem(dim=2), Method("discover"))


def races():
    for problem, first, *rivals in [
        (Problem(60, 4, 10_000), "acb", "pairwise"),
        (SMALL.but(gap=30), "boc", "boc-heuristic"),
        (SMALL.but(dim=10_000), "boc", "pairwise"),
        (SMALL, "certify", "boc-heuristic", "discover"),
        (SMALL.but(gap=30), "pairwise", "acb", "boc"),
        (SMALL.but(gap=30), "pairwise", "discover"),
        (SMALL, Method(max_budget=700), "certify", "acb-proof"),
        (SMALL, Method("certify", max_budget=1), "uniform-spectral"),
        (SMALL, "certify", Method("boc", max_budget=100)),
        (SMALL.but(told_groups=2), "acb", "discover", "boc-heuristic"),
        (SMALL.but(delta=0.01), "acb-proof", "uniform-spectral"),
        (SMALL, "pairwise", "uniform-spectral"),
        (Problem(30, 6, 2, layout="close-pair"), "certify", "uniform-spectral"),
        (SMALL.but(gap=30), "pairwise", "uniform-spectral"),
        (SMALL.but(layout="random"), "acb", "dim-10000"),
        (SMALL.but(layout="paired"), "even", "dim-1", "pairwise"),
    ]:
        yield (
            Setting(problem, as_method(first)),
            [OTHER_DIMS.get(each) or as_method(each) for each in rivals],
        )


def unused(rules):
    return {rule for rule in rules if not captions.USED[rule]}


def test_every_caption_of_a_run():
    captions.USED.clear()
    for setting in runs():
        check_film(setting, *record(setting))
    assert not unused(captions.OF_A_RUN)


def test_every_caption_of_a_race(monkeypatch):
    captions.USED.clear()
    for setting, rivals in races():
        check_race(setting, rivals, race(setting, rivals))
    monkeypatch.setattr("acb_core.player.race.HINDSIGHT_SECONDS", 0)  # as on a large problem
    setting, rivals = Setting(Problem.from_data("iris"), Method("certify")), [Method("uniform")]
    check_race(setting, rivals, race(setting, rivals))
    assert not unused(captions.OF_A_RACE)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("nearest to A", "nearest to B", "not true"),
        ("after ", "after 1", "not true"),
        ("so it joins", "and so it joins", "No rule"),
    ],
)
def test_a_false_or_unknown_caption_is_caught(old, new, fault):
    setting = Setting(SMALL, Method())
    film, result = record(setting)
    for step in film.steps:
        step.text = step.text.replace(old, new)
    with pytest.raises(AssertionError, match=fault):
        check_film(setting, film, result)
