"""ACB under isotropic Gaussian noise, many runs at once.

This is a second implementation. Its runs have the law of those of `algorithms/acb.py`, which is its
oracle in the tests.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, islice
from math import log

import numpy as np

from acb_core.algorithms.adc import MOST_ARMS_AT_ONCE
from acb_core.algorithms.method import Method
from acb_core.experiments.batch.adc import misplaces, right_by_luck
from acb_core.experiments.batch.space import Space
from acb_core.experiments.batch.sri import Search
from acb_core.experiments.summary import Runs
from acb_core.problems.problem import Problem
from acb_core.sizes import plan_for
from acb_core.sizes.plan import Plan
from acb_core.support.threads import one_thread

MOST_RUNS = 1000
MOST_VALUES = 2**21
"""In the kept means of one batch, and in the arms of one run."""
FINEST_GAP = 1e-3
"""As a share of the true gap. Told a finer one, ACB needs more digits than are kept here."""
MOST_PULLS = 2**53

# Seconds on one core, right to a factor of about two.
_PER_GROUP, _PER_TEST, _PER_VALUE, _PER_PRODUCT = 1e-3, 3e-7, 3e-8, 2e-9


def applies(problem: Problem, method: Method) -> bool:
    task = problem.task
    if (
        not method.tags.follows_acb_plan
        or not problem.isotropic_gaussian
        or task.n_groups != problem.n_groups
    ):
        return False
    # This is generous. It only keeps the counts of pulls exact as floats.
    most_pulls = 1e4 * task.noise_ratio * task.dim**0.5 * (task.n_arms + 1e3 / task.balance)
    return (
        task.n_arms * task.n_groups <= MOST_VALUES
        and _kept_values(problem, method) <= MOST_VALUES
        and min(task.gap, 1e3 * task.sigma) >= FINEST_GAP * problem.gap
        and most_pulls < MOST_PULLS
    )


def _copies(method: Method) -> int:
    return 2 if method.sizes == "proof" else 1


def _kept_values(problem: Problem, method: Method) -> int:
    copies, n_groups = _copies(method), problem.n_groups
    return copies * n_groups * min(problem.dim, (1 + copies) * n_groups + 1)


def most_runs(problem: Problem, method: Method) -> int:
    """In one batch."""
    return min(MOST_RUNS, MOST_VALUES // max(_kept_values(problem, method), problem.n_groups**2))


def predicted_seconds(problem: Problem, method: Method) -> tuple[float, float]:
    """For each batch, and for each run."""
    task, values = problem.true_task, _kept_values(problem, method)
    tests = log(task.n_groups) * task.n_groups + 1 / task.balance + 4 * task.n_groups
    each = _PER_TEST + _PER_VALUE * values / task.n_groups + _PER_PRODUCT * values
    runs_to_its_cap = problem.task.gap > problem.gap
    return _PER_GROUP * task.n_groups, tests * each * (20 if runs_to_its_cap else 1)


def plan_of(problem: Problem, method: Method) -> Plan:
    """In units of σ."""
    plan, unit = plan_for(problem.task, str(method.sizes), method.shrink), problem.sigma**2
    stages = tuple(
        replace(stage, threshold=stage.threshold / unit, bias=stage.bias / unit)
        for stage in plan.sri.stages
    )
    return replace(plan, sri=replace(plan.sri, stages=stages))


def run_many(problem: Problem, method: Method, n_runs: int, rng: np.random.Generator) -> Runs:
    return _run_together([problem], [plan_of(problem, method)], method, n_runs, rng)


def run_across(
    problems: Sequence[Problem], method: Method, n_runs: int, rng: np.random.Generator
) -> list[Runs]:
    """So many runs of each of some problems that differ only in d, in as few batches as fit."""
    size = max(min(most_runs(problem, method) for problem in problems) // n_runs, 1)
    pairs, found = [(problem, plan_of(problem, method)) for problem in problems], list[Runs]()
    for _, alike in groupby(pairs, lambda pair: len(pair[1].sri.stages)):
        while some := list(islice(alike, size)):
            own, plans = zip(*some, strict=True)
            found += _run_together(own, plans, method, n_runs, rng).split(len(some))
    return found


def _run_together(
    problems: Sequence[Problem],
    plans: Sequence[Plan],
    method: Method,
    n_runs: int,
    rng: np.random.Generator,
) -> Runs:
    start, problem, adcs = time.perf_counter(), problems[0], [plan.adc for plan in plans]
    cap, copies = min(method.max_budget or MOST_PULLS, MOST_PULLS), adcs[0].copies
    space = Space.joined([Space.of(each, copies, n_runs, rng) for each in problems])
    with one_thread():
        search = Search(space, [plan.sri for plan in plans], cap)
        misplaced = misplaces(space, *adcs)

    left, each = cap - search.budget, copies * space.by_run([adc.arm_pulls for adc in adcs])
    centres = copies * problem.n_groups * space.by_run([adc.centre_pulls for adc in adcs])
    centred = search.complete & (left >= centres)
    # The cap refuses a whole request, and ADC asks for so many arms at a time.
    n_others = problem.n_arms - problem.n_groups + search.taken_again
    affordable = (left - centres) // each
    placed = np.where(affordable >= n_others, n_others, affordable - affordable % MOST_ARMS_AT_ONCE)
    finished = centred & (placed == n_others)
    spent = {
        "representative": search.representative_pulls,
        "test": search.test_pulls,
        "centre": centred * centres,
        "classify": centred * placed * each,
    }
    correct = finished & ~search.took_a_twin & ~misplaced
    if len(doubled := np.flatnonzero(finished & (search.taken_again > 0))):
        correct[doubled] = right_by_luck(
            space.of_runs(doubled), [adcs[run // n_runs] for run in doubled], search.arms[doubled]
        )
    # ACB has no guess until it finishes.
    return Runs(finished, correct, spent, time.perf_counter() - start, exact_guess=correct)
