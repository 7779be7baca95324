"""Finds the groups with no K. It is told only the least difference that matters, σ and δ."""

from math import log

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Workload
from acb_core.algorithms.discover.groups import Groups, first_count, guess, next_counts, settle
from acb_core.algorithms.discover.intervals import Intervals, Samples
from acb_core.algorithms.events import Bounded
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, BudgetExhaustedError, Purpose
from acb_core.problems.problem import Task
from acb_core.support.arrays import Ints, Mask
from acb_core.support.phrases import counted


def discover(bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None) -> Outcome:
    intervals, n_arms = Intervals(task.n_arms, task.dim, task.sigma, task.delta), task.n_arms
    samples = Samples(np.zeros(n_arms, np.int64), np.zeros((n_arms, 0)), np.zeros(n_arms))
    wanted = np.full(n_arms, first_count(intervals, task.gap))
    groups: Groups | None = None
    while not groups or groups.unsettled.any():
        leading = np.isin(np.arange(n_arms), groups.representatives if groups else [])
        try:
            samples = _pulled(bandit, samples, wanted, leading, "representative")
            samples = _pulled(bandit, samples, wanted, ~leading, "focus" if groups else "survey")
        except BudgetExhaustedError:
            if not groups:
                raise
            unsettled = np.flatnonzero(groups.unsettled)
            reason = f"The cap left {counted(len(unsettled), 'arm')} unsettled."
            return Outcome(
                "budget_exhausted", guess(samples, groups, task.gap)[1], reason, unsettled
            )
        groups = settle(samples, intervals, task.gap, groups)
        if trace:
            reach = np.sqrt(groups.high.min(axis=1))
            representatives = np.array(groups.representatives)
            trace.record(Bounded(representatives, groups.labels, groups.estimates, reach, task.gap))
        wanted = next_counts(samples, groups, task.gap)
    return Outcome("done", groups.labels)


def _pulled(bandit: Bandit, old: Samples, wanted: Ints, among: Mask, purpose: Purpose) -> Samples:
    """The samples after each arm in the mask `among` is pulled up to its `wanted` count."""
    if not len(arms := np.flatnonzero(among & (wanted > old.counts))):
        return old
    means = bandit.reserve(len(arms), old.means)
    more = (wanted - old.counts)[arms]
    fresh, within = bandit.means_and_scatter(arms, more, purpose)
    means = np.pad(means, ((0, 0), (0, fresh.shape[1] - means.shape[1])))
    counts, scatter = old.counts.copy(), old.scatter.copy()
    shift, share = fresh - means[arms], more / wanted[arms]
    scatter[arms] += within + counts[arms] * share * np.vecdot(shift, shift)
    means[arms] += share[:, None] * shift
    counts[arms] = wanted[arms]
    return Samples(counts, means, scatter)


def workload(task: Task) -> Workload:
    rounds, means = 12 + 2 * log(task.n_groups), 4 * task.n_arms + 10 * task.n_groups
    products = 10 * rounds * task.n_arms * task.n_groups
    return Workload(rounds * (10 + 8 * task.n_groups), means, task.n_arms, products)


ALGORITHM = Algorithm(
    name="discover",
    title="Discover",
    summary="This project's method for an unknown K. It is told the least gap that matters.",
    run=discover,
    workload=workload,
    needs_gap=True,
    needs_groups=False,
    pseudocode={
        "pull": "each round, pull the unsettled arms and representatives",
        "join": "  if surely within Δ of a representative, join it",
        "found": "  if surely over Δ/2 from them all, become one",
        "stop": "stop when every arm is settled",
    },
)
