"""The least budget at which a method that cannot stop by itself meets δ, on the same runs."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

from acb_core.algorithms.method import Method
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Runs
from acb_core.problems.parameters import MOST_PULLS
from acb_core.support.errors import InputError

PASSES = 5
"""About how many times over a search runs its trials."""

MakeRun = Callable[[Method, int], Runs]
"""Makes the point's run of a given number, with a given method."""


def search(point: Point, make_run: MakeRun) -> Iterator[Runs | None]:
    """Bisect for the least pulls per arm at which under δ of the runs fail.

    It yields None after each run, and at the end the runs at that budget.
    """
    problem = point.setting.problem
    task = problem.true_task
    pulls = math.ceil(  # a first guess, of the order that batch clustering needs
        task.noise_ratio * (30 + 4 * task.n_groups * math.sqrt(task.dim / task.n_arms))
    )
    too_few, enough, best = 0, 0, None
    while not best or enough - too_few > max(1, point.precision * enough):
        if pulls * problem.n_arms > MOST_PULLS:
            raise InputError(f"No budget lets {point.setting.method.title} meet δ here.")
        if runs := (yield from _attempt(point, pulls * problem.n_arms, make_run)):
            enough, best = pulls, runs
        else:
            too_few = pulls
        pulls = (too_few + enough) // 2 if best else 2 * pulls
    yield best


def _attempt(point: Point, budget: int, make_run: MakeRun) -> Generator[None, None, Runs | None]:
    """Returns the runs at this budget, or None as soon as too many of them have failed."""
    method = replace(point.setting.method, max_budget=budget)
    runs, errors = [], 0
    for index in range(point.trials):
        runs.append(make_run(method, index))
        yield None
        errors += not runs[-1].correct[0]
        if errors >= point.setting.problem.delta * point.trials * (1 - 1e-12):
            return None
    return Runs.joined(runs)
