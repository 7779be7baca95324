"""The baseline: pull all arms equally, then group the means. It cannot tell when to stop."""

import numpy as np

from acb_core.algorithms.algorithm import MOST_ROUNDS, Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.clustering.kmeans import RESTARTS, kmeans_plus_plus
from acb_core.algorithms.clustering.spectral import Cloud, Grouping
from acb_core.algorithms.events import Clustered, Sampled
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, BudgetExhaustedError
from acb_core.problems import parameters
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats


def uniform(
    bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None, clusterer: str
) -> Outcome:
    pulls = bandit.remaining // task.n_arms
    if not pulls:
        raise BudgetExhaustedError
    means = bandit.means(np.arange(task.n_arms), pulls, "survey")
    grouping = _grouped(means, pulls, task.n_groups, clusterer, rng)
    if trace:
        for arm in range(task.n_arms):
            trace.record(Sampled(arm, pulls))
        trace.record(Clustered(grouping.labels, grouping.distances))
    return Outcome("done", grouping.labels)


def in_rounds(
    bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace, clusterer: str
) -> Outcome:
    """The same pulls a few at a time, with a guess after each round, for a race to show."""
    everyone, most = np.arange(task.n_arms), bandit.remaining // task.n_arms
    if not most:
        raise BudgetExhaustedError
    totals, pulls = np.zeros((task.n_arms, bandit.width)), 0
    for target in np.unique(np.geomspace(1, most, MOST_ROUNDS).round().astype(int)).tolist():
        totals = bandit.reserve(task.n_arms, totals)
        totals += (target - pulls) * bandit.means(everyone, target - pulls, "survey")
        pulls = target
        grouping = _grouped(totals / pulls, pulls, task.n_groups, clusterer, rng)
        trace.record(Clustered(grouping.labels, grouping.distances))
    return Outcome("done", grouping.labels)


def _grouped(
    means: Floats, pulls: int, n_groups: int, clusterer: str, rng: np.random.Generator
) -> Grouping:
    cloud = Cloud(means - means.mean(axis=0), np.full(len(means), float(pulls)), n_groups)
    if clusterer in RESTARTS:
        return cloud.group(kmeans_plus_plus(means, n_groups, RESTARTS[clusterer], rng))
    grouping = cloud.spectral()
    return cloud.refine(grouping, cloud.noise_within(grouping), steps=10)


def tags(clusterer: str) -> Tags:
    return Tags(
        no_guarantee="Uniform sampling cannot tell whether it is right.", pulls_equally=True
    )


def workload(task: Task, clusterer: str) -> Workload:
    passes = 10 * RESTARTS.get(clusterer, 2)
    return Workload(6 * passes, task.n_arms, task.n_arms, passes * task.n_arms * task.n_groups)


ALGORITHM = Algorithm(
    name="uniform",
    title="Uniform",
    summary="The baseline. It pulls all arms equally, and has no guarantee.",
    run=uniform,
    workload=workload,
    tags=tags,
    options=(parameters.CLUSTERER,),
    stops_itself=False,
    in_rounds=in_rounds,
    pseudocode={
        "share": "T ← the budget divided by the number of arms",
        "sample": "pull each arm T times",
        "cluster": "group the N means with the batch clusterer",
    },
)
